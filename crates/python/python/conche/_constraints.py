"""Constraints beyond comparisons. Wherever one takes a variable, it also takes an integer or an expression."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, SupportsIndex

from . import _pandas
from ._arguments import check_not_inverted, check_parallel, conditions, flat, members, numbered, ordered, ordered_rows
from ._arguments import rows as rows_of
from ._array import labels_of
from ._native import Constraint, constraint
from ._types import Condition, Matrix, Operand


def all_of(parts: Iterable[Condition]) -> Constraint:
    """Each of `parts` holds. With none, that is true."""
    return constraint("all_of", conditions(parts))


def any_of(parts: Iterable[Condition]) -> Constraint:
    """At least one of `parts` holds. With none, that is false."""
    return constraint("any_of", conditions(parts))


def odd(xs: Iterable[Operand]) -> Constraint:
    """An odd number of `xs` are positive. On constraints, this is their exclusive or."""
    parts = list(flat(xs))
    if any(isinstance(part, Constraint) for part in parts):
        for part in parts:
            check_not_inverted(part)
    return constraint("odd", parts)


def power(base: Operand, exponent: Operand, result: Operand) -> Constraint:
    """`base ** exponent == result`, where the exponent may be a variable. A negative one rounds towards zero."""
    return constraint("power", base, exponent, result)


def all_different(xs: Iterable[Operand], *, ignoring: Iterable[SupportsIndex] = ()) -> Constraint:
    """No two of `xs` are equal, unless their value is among `ignoring`."""
    return constraint("all_different", flat(xs), ignoring)


def inverse(f: Iterable[Operand], g: Iterable[Operand]) -> Constraint:
    """`f` and `g` are permutations that undo each other: `f[i] == j` exactly when `g[j] == i`."""
    return constraint("inverse", numbered(f), numbered(g))


def n_value(xs: Iterable[Operand], count: Operand) -> Constraint:
    """`xs` take exactly `count` distinct values."""
    return constraint("n_value", flat(xs), count)


def among(xs: Iterable[Operand], values: Iterable[SupportsIndex], count: Operand) -> Constraint:
    """Exactly `count` of `xs` take one of `values`."""
    return constraint("among", flat(xs), values, count)


def global_cardinality(xs: Iterable[Operand], counts: Mapping[int, Operand], *, closed: bool = False) -> Constraint:
    """Each key of `counts` occurs in `xs` as often as it says. If `closed`, no other value occurs."""
    if not isinstance(counts, Mapping):
        raise TypeError(f"the counts must be a dict from each value to its count, and not {counts!r}")
    return constraint("global_cardinality", flat(xs), counts.keys(), counts.values(), closed)


def assignment(xs: Iterable[Operand], weights: Matrix, total: Operand) -> Constraint:
    """`xs` are different columns of `weights`, and `total` is the sum of each `weights[i][xs[i]]`."""
    check_parallel(xs, weights)
    _pandas.check_numbered(labels_of(weights, 1))
    return constraint("assignment", ordered(xs), ordered_rows(weights), total)


def arg_min(xs: Iterable[Operand], index: Operand) -> Constraint:
    """`index` is the first place of the least of `xs`."""
    return constraint("arg_min", numbered(xs), index)


def arg_max(xs: Iterable[Operand], index: Operand) -> Constraint:
    """`index` is the first place of the greatest of `xs`."""
    return constraint("arg_max", numbered(xs), index)


def increasing(xs: Iterable[Operand], *, strict: bool = False) -> Constraint:
    """Each of `xs` is at most the next, or if `strict` less than it."""
    return constraint("strictly_increasing" if strict else "increasing", ordered(xs))


def lex_less(xs: Iterable[Operand], ys: Iterable[Operand], *, or_equal: bool = False) -> Constraint:
    """`xs < ys`, or if `or_equal` `xs <= ys`, as Python compares lists."""
    return constraint("lex_less_eq" if or_equal else "lex_less", ordered(xs), ordered(ys))


def value_precede_chain(values: Iterable[SupportsIndex], xs: Iterable[Operand]) -> Constraint:
    """Wherever one of `values` occurs in `xs`, the one before it in `values` has occurred earlier."""
    return constraint("value_precede_chain", ordered(values), ordered(xs))


def table(
    xs: Iterable[Operand], rows: Matrix, *, algorithm: Literal["auto", "compact_table", "ac4"] = "auto"
) -> Constraint:
    """`xs` are one of `rows`."""
    _pandas.shared(labels_of(xs, 0), labels_of(rows, 1))
    return constraint("table", ordered(xs), rows_of(rows), algorithm)


def forbidden(xs: Iterable[Operand], rows: Matrix) -> Constraint:
    """`xs` are none of `rows`. It prunes more than a negated `table`."""
    _pandas.shared(labels_of(xs, 0), labels_of(rows, 1))
    return constraint("forbidden", ordered(xs), rows_of(rows))


def regular(
    xs: Iterable[Operand],
    transitions: Iterable[Iterable[Any]],
    start: Hashable,
    accepting: Iterable[Hashable],
    *,
    total: Operand | None = None,
) -> Constraint:
    """An automaton that reads `xs` can go from `start` to one of the `accepting` states.

    A transition is `(state, value, next_state)`, and a state is anything that can be the key of a dict. The automaton
    may be nondeterministic. With a `total`, it may not, and each transition has a fourth item: its cost, which the
    run adds up to that.
    """
    numbers = {start: 0}

    def number(state: Hashable) -> int:
        return numbers.setdefault(state, len(numbers))

    if total is None:
        steps = [(number(source), value, number(target), 0) for source, value, target in rows_of(transitions)]
    else:
        steps = [(number(source), value, number(target), cost) for source, value, target, cost in rows_of(transitions)]
    if isinstance(accepting, tuple) and accepting in numbers and any(part not in numbers for part in accepting):
        raise TypeError(f"expected a collection of accepting states, but got the state {accepting}. Write a list")
    ends = [number(state) for state in members(accepting)]
    return constraint("regular", ordered(xs), len(numbers), ends, steps, total)


def circuit(successors: Iterable[Operand]) -> Constraint:
    """Going from each node `i` to `successors[i]` visits every node before it returns."""
    return constraint("circuit", numbered(successors))


def subcircuit(successors: Iterable[Operand]) -> Constraint:
    """The nodes that are not their own successors form one cycle. There may be none."""
    return constraint("subcircuit", numbered(successors))


def bin_packing(bins: Iterable[Operand], weights: Iterable[SupportsIndex], loads: Iterable[Operand]) -> Constraint:
    """Item `i` weighs `weights[i]` and is in bin `bins[i]`, and `loads[b]` is the weight of the items in bin `b`."""
    check_parallel(bins, weights)
    return constraint("bin_packing", ordered(bins), ordered(weights), numbered(loads))


def diffn(rectangles: Iterable[Iterable[Operand]], *, strict: bool = False) -> Constraint:
    """No two rectangles `(x, y, width, height)` overlap. One with a side of 0 may be inside another, unless `strict`.

    A fifth item is a constraint, without which the rectangle takes no room. That does not go with `strict`.
    """
    return constraint("diffn", rows_of(rectangles), strict)
