"""Constraints on a part of a graph."""

from collections.abc import Iterable
from typing import SupportsIndex

from ._arguments import check_parallel, numbered, ordered, ordered_rows
from ._native import Constraint, ModelError, constraint
from ._types import Matrix, Operand


class Graph:
    """A graph, of which variables choose a part. A node or an edge is chosen if its variable is true, or positive.

    `ends` has the two nodes of each edge, which count from 0. Loops and parallel edges are allowed. With `weights` and
    a `total`, the weights of the chosen edges add up to that.
    """

    def __init__(
        self,
        ends: Matrix,
        nodes: Iterable[Operand],
        edges: Iterable[Operand],
        *,
        directed: bool = False,
        weights: Iterable[SupportsIndex] | None = None,
        total: Operand | None = None,
    ) -> None:
        if (weights is None) != (total is None):
            raise ModelError("give a graph both `weights` and a `total`, or neither")
        check_parallel(ends, edges, weights)
        pairs, amounts = [list(pair) for pair in ordered_rows(ends)], [] if weights is None else list(ordered(weights))
        self._fields = (pairs, list(numbered(nodes)), list(ordered(edges)), directed, amounts, total)


def _shaped(name: str, graph: Graph, *nodes: Operand | None) -> Constraint:
    if not isinstance(graph, Graph):
        raise TypeError(f"expected a Graph, but got {graph!r}")
    return constraint(name, *graph._fields, *nodes)


def subgraph(graph: Graph) -> Constraint:
    """The ends of each chosen edge are chosen. Every other constraint on a graph includes this."""
    return _shaped("subgraph", graph)


def acyclic(graph: Graph) -> Constraint:
    """The chosen edges form no cycle."""
    return _shaped("acyclic", graph)


def connected(graph: Graph, root: Operand | None = None) -> Constraint:
    """Some chosen node, which is `root` if that is given, reaches all the others by chosen edges."""
    return _shaped("connected", graph, root)


def tree(graph: Graph, root: Operand | None = None) -> Constraint:
    """The chosen part is `connected`, with no edge to spare. With weights, that is a Steiner tree."""
    return _shaped("tree", graph, root)


def path(graph: Graph, source: Operand, target: Operand) -> Constraint:
    """The chosen part is a simple path from `source` to `target`."""
    return _shaped("path", graph, source, target)
