"""Intervals of time, and the resources that they share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import SupportsIndex

from . import _native
from ._arguments import check_not_inverted, check_parallel, flat, ordered, square
from ._native import BoolVar, Constraint, Expr, IntVar, ModelError, constraint, expression
from ._types import Condition, Matrix, Operand


class _NoNumber:
    """Python would call it unequal to any number, and `post(task != 0)` would then post `True`."""

    def __eq__(self, other: object) -> bool:
        if isinstance(other, SupportsIndex):
            kind = type(self).__name__
            raise TypeError(f"the {kind} is no number. Compare a part of it, such as its start or its choice")
        return self is other

    __hash__ = object.__hash__


@dataclass(frozen=True, eq=False)
class Task(_NoNumber):
    """A use of a resource from `start` up to, and not including, `start + length`, made of any expressions.

    A resource keeps the length and the demand from being negative, even where the task is absent.
    """

    start: Operand
    length: Operand
    demand: Operand = 1
    is_present: Condition = True


@dataclass(frozen=True, eq=False)
class Interval(_NoNumber):
    """Something that runs from its `start` up to, and not including, its `end`. `Model.interval` makes one.

    An absent interval binds nothing, so its start may take any value.
    """

    start: IntVar
    length: Expr
    _handle: _native.Interval = field(repr=False)
    _conditions: tuple[Constraint, ...] = field(default=(), repr=False)

    @property
    def end(self) -> Expr:
        """Its start plus its length."""
        return self.start + self.length

    @property
    def is_present(self) -> Constraint:
        """The constraint that it takes place."""
        return constraint("all_of", self._conditions)

    def only_if(self, condition: BoolVar) -> Interval:
        """The same interval, but present only when `condition` is true too."""
        return replace(self, _handle=self._handle.only_if(condition), _conditions=(*self._conditions, condition))

    def before(self, later: Interval, delay: Operand = 0, *, max_delay: Operand | None = None) -> Constraint:
        """The constraint that `later` starts from `delay` to `max_delay` after its end, if both are present."""
        conditions, end = self._conditions + _interval(later)._conditions, self.end
        orders = [end + delay <= later.start] + ([] if max_delay is None else [later.start <= end + max_delay])
        if conditions:
            orders = [constraint("any_of", [*(~condition for condition in conditions), order]) for order in orders]
        return orders[0] if max_delay is None else constraint("each_of", orders)

    def lateness(self, due: Operand) -> Expr:
        """By how much it ends after `due`. That is 0 if it is in time, or absent."""
        return self._unless_absent(expression("max", (self.end - due, 0)))

    def earliness(self, due: Operand) -> Expr:
        """By how much it ends before `due`. That is 0 if it does not, or is absent."""
        return self._unless_absent(expression("max", (due - self.end, 0)))

    def _unless_absent(self, value: Expr) -> Expr:
        return value * self.is_present if self._conditions else value

    def demand(self, amount: Operand) -> Task:
        """The task that uses this much of a `cumulative` resource during the interval."""
        return Task(self.start, self.length, amount, self.is_present if self._conditions else True)


@dataclass(frozen=True, eq=False)
class Alternatives(_NoNumber):
    """A task that is done in exactly one of several ways. `Model.alternatives` makes one."""

    interval: Interval
    """The task, whichever way it is done. Precedences belong on this."""
    choice: IntVar
    """The place of the chosen option."""
    options: tuple[Interval, ...]
    """An interval for each way, which is present if it is chosen. Resources take these."""

    def only_if(self, condition: BoolVar) -> Alternatives:
        """The same task, but done only when `condition` is true too."""
        options = tuple(option.only_if(condition) for option in self.options)
        return Alternatives(self.interval.only_if(condition), self.choice, options)


def _interval(value: object) -> Interval:
    if not isinstance(value, Interval):
        raise TypeError(f"expected an Interval, but got {value!r}")
    return value


def handles_of(intervals: Iterable[Interval]) -> list[_native.Interval]:
    return [_interval(each)._handle for each in flat(intervals)]


def fields_of(task: Interval | Task) -> tuple[Operand, ...]:
    if not isinstance(task, Interval | Task):
        raise TypeError(f"expected an Interval or a Task, but got {task!r}")
    task = task.demand(1) if isinstance(task, Interval) else task
    check_not_inverted(task.is_present)
    return task.start, task.length, task.demand, task.is_present


def disjunctive(tasks: Iterable[Interval | Task], *, strict: bool = False) -> Constraint:
    """No two present tasks overlap. One of length 0 may be inside another, unless `strict`."""
    return constraint("disjunctive", map(fields_of, flat(tasks)), strict)


def disjunctive_with_setups(intervals: Iterable[Interval], setups: Matrix) -> Constraint:
    """No two present intervals overlap, and if `i` runs before `j` there is at least `setups[i][j]` between them.

    That holds for every pair, and not only for neighbours.
    """
    check_parallel(intervals, setups)
    chosen = [_interval(each) for each in ordered(intervals)]
    return constraint("disjunctive_with_setups", [each.start for each in chosen], handles_of(chosen), square(setups))


def cumulative(tasks: Iterable[Interval | Task], capacity: Operand) -> Constraint:
    """At all times, the demands of the running tasks add up to at most `capacity`. An interval demands 1."""
    return constraint("cumulative", map(fields_of, flat(tasks)), capacity)


def reservoir(
    times: Iterable[Operand],
    changes: Iterable[SupportsIndex],
    lowest: SupportsIndex | None,
    highest: SupportsIndex | None,
    *,
    initial: SupportsIndex = 0,
    only_if: Iterable[BoolVar | None] | None = None,
) -> Constraint:
    """A level starts at `initial`, rises by `changes[i]` at `times[i]`, and stays from `lowest` to `highest`.

    The changes of one time happen together, and the times must have bounds. `only_if` has a Boolean for each change
    that need not happen, and `None` for each other.
    """
    check_parallel(times, changes, only_if)
    moments, amounts = list(ordered(times)), list(ordered(changes))
    conditions = [None] * len(moments) if only_if is None else list(ordered(only_if))
    if not len(moments) == len(amounts) == len(conditions):
        raise ModelError(
            f"`reservoir` has {len(moments)} times, {len(amounts)} changes and {len(conditions)} conditions"
        )
    return constraint("reservoir", initial, moments, amounts, conditions, lowest, highest)
