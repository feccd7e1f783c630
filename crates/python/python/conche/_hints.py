"""Hints that add up. The solver takes all of its hints at once, so they are kept here until a search starts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ._answer import Solution
from ._arguments import rows
from ._native import Problem
from ._sets import SetVar
from ._types import Operand

Hint = tuple[Operand, int]


def _on_integers(pairs: Iterable[Any]) -> Iterator[Any]:
    """The value of a set is one for each of its possible elements."""
    for pair in pairs:
        if isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[0], SetVar):
            elements = set(pair[1])
            yield from ((member, element in elements) for element, member in pair[0]._handle.members())
        else:
            yield pair


class Hints:
    """The latest value for each variable or expression."""

    def __init__(self) -> None:
        # By the index of the variable, since `b` and `~b` are one variable and two objects.
        self._on_variables: dict[int, Hint] = {}
        self._on_expressions: dict[Operand, Hint] = {}
        self._is_changed = False

    def add(self, problem: Problem, hints: Solution | Mapping[Any, Any] | Iterable[Any]) -> None:
        """Adds all of `hints`, or after an error none."""
        if isinstance(hints, Solution):
            pairs: Iterable[Any] = hints._values.pairs()
        else:
            pairs = hints.items() if isinstance(hints, Mapping) else rows(hints)
        checked = problem.check_hints(_on_integers(pairs))
        if isinstance(hints, Solution):
            # A solution gives every expression a value too.
            self._on_expressions.clear()
        for expr, value, index in checked:
            if index is None:
                self._on_expressions[expr] = expr, value
            else:
                self._on_variables[index] = expr, value
        self._is_changed = True

    def clear(self) -> None:
        self._on_variables, self._on_expressions, self._is_changed = {}, {}, True

    def copy(self) -> Hints:
        other = Hints()
        other._on_variables, other._on_expressions = dict(self._on_variables), dict(self._on_expressions)
        other._is_changed = self._is_changed
        return other

    def hand_to(self, problem: Problem) -> None:
        """Brings the problem's hints up to date."""
        if self._is_changed:
            problem.set_hints([*self._on_variables.values(), *self._on_expressions.values()])
            self._is_changed = False
