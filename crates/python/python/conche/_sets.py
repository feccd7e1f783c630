"""Set variables, and the constraints on them. Wherever one takes a set variable, it also takes a constant set."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NoReturn, SupportsIndex, TypeAlias

from . import _native
from ._arguments import flat, numbered
from ._native import Constraint, IntVar, constraint
from ._types import Operand


class SetVar:
    """A variable whose value is a set of integers. `Model.set` makes one.

    `==`, `!=`, `<=`, `<`, `>=` and `>` give constraints, which mean what they do on Python's sets.
    """

    def __init__(self, handle: _native.Set) -> None:
        self._handle = handle

    @property
    def name(self) -> str:
        """Its name, or `_` and its number if it has none."""
        return self._handle.name

    @property
    def elements(self) -> list[int]:
        """The elements that it may have, ascending."""
        return [element for element, _ in self._handle.members()]

    @property
    def size(self) -> IntVar:
        """Its number of elements."""
        return self._handle.size()

    def contains(self, element: Operand) -> Constraint:
        """The constraint that `element` is in it."""
        return constraint("contains", self._handle, element)

    def isdisjoint(self, other: Set) -> Constraint:
        """The constraint that the two have no element in common."""
        return self.shares_at_most(other, 0)

    def shares_at_most(self, other: Set, limit: SupportsIndex) -> Constraint:
        """The constraint that the two have at most `limit` elements in common."""
        return constraint("shares_at_most", self._handle, _term(other), limit)

    def precedes(self, other: Set) -> Constraint:
        """The constraint that `sorted(self) < sorted(other)`, which is for breaking symmetry."""
        return constraint("precedes", self._handle, _term(other))

    def __eq__(self, other: Set) -> Constraint:  # type: ignore[override]
        if isinstance(other, SetVar) and hash(self) == hash(other):
            return self.size == other.size
        return constraint("set_equal", self._handle, _term(other))

    def __ne__(self, other: Set) -> Constraint:  # type: ignore[override]
        return ~constraint("set_equal", self._handle, _term(other))

    def __le__(self, other: Set) -> Constraint:
        return constraint("subset", self._handle, _term(other))

    def __ge__(self, other: Set) -> Constraint:
        return constraint("subset", _term(other), self._handle)

    def __lt__(self, other: Set) -> Constraint:
        other = _reusable(other)
        return (self <= other) & (self != other)

    def __gt__(self, other: Set) -> Constraint:
        other = _reusable(other)
        return (self >= other) & (self != other)

    def __hash__(self) -> int:
        return hash((SetVar, self.size))

    def __contains__(self, element: object) -> NoReturn:
        raise TypeError(f"`{self}` has no value until the model is solved. Write {self}.contains(x) for x in {self}")

    def __bool__(self) -> NoReturn:
        raise TypeError(f"`{self}` has no value until the model is solved. Write {self}.size > 0")

    def __repr__(self) -> str:
        return self.name


Set: TypeAlias = SetVar | Iterable[SupportsIndex]


def _term(value: Any) -> Any:
    return value._handle if isinstance(value, SetVar) else value


def _reusable(value: Set) -> Set:
    return value if isinstance(value, SetVar | range) else list(value)


def union(a: Set, b: Set, result: Set) -> Constraint:
    """`a | b == result`"""
    return constraint("union", _term(a), _term(b), _term(result))


def intersection(a: Set, b: Set, result: Set) -> Constraint:
    """`a & b == result`"""
    return constraint("intersection", _term(a), _term(b), _term(result))


def difference(a: Set, b: Set, result: Set) -> Constraint:
    """`a - b == result`"""
    return constraint("difference", _term(a), _term(b), _term(result))


def symmetric_difference(a: Set, b: Set, result: Set) -> Constraint:
    """`a ^ b == result`"""
    return constraint("symmetric_difference", _term(a), _term(b), _term(result))


def all_disjoint(sets: Iterable[Set]) -> Constraint:
    """No element is in two of `sets`."""
    return constraint("all_disjoint", map(_term, flat(sets)))


def partition(parts: Iterable[Set], whole: Set) -> Constraint:
    """`parts` are disjoint, and their union is `whole`. A part may be empty."""
    return constraint("partition", map(_term, flat(parts)), _term(whole))


def set_element(index: Operand, sets: Iterable[Set], result: Set) -> Constraint:
    """`sets[index] == result`. It is false where the index is negative or too large."""
    return constraint("set_element", index, map(_term, numbered(sets)), _term(result))


def set_min(elements: Set, least: Operand) -> Constraint:
    """`min(elements) == least`. It is false if there are none."""
    return constraint("set_min", _term(elements), least)


def set_max(elements: Set, greatest: Operand) -> Constraint:
    """`max(elements) == greatest`. It is false if there are none."""
    return constraint("set_max", _term(elements), greatest)


def set_sum(elements: Set, weights: Mapping[int, SupportsIndex], total: Operand) -> Constraint:
    """The `weights` of the elements add up to `total`. An element that is no key of them weighs 0."""
    if not hasattr(weights, "items"):
        raise TypeError(f"the weights must be a dict from each element to its weight, and not {weights!r}")
    return constraint("set_sum", _term(elements), weights.items(), total)


def set_channel(xs: Iterable[Operand], sets: Iterable[Set]) -> Constraint:
    """`xs[i] == j` exactly when `i` is in `sets[j]`."""
    return constraint("set_channel", numbered(xs), map(_term, numbered(sets)))
