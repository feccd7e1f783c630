"""A planner's words: machines with setups, calendars, batches, and planning again."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import SupportsIndex

from . import _native
from ._arguments import check_parallel, flat, ordered, ordered_rows, rows, square
from ._array import Array
from ._native import Constraint, Expr, IntVar, ModelError, constraint
from ._scheduling import Alternatives, Interval, Task, fields_of, handles_of
from ._types import Matrix, Operand


class Calendar:
    """Periods `(start, end)` in which no work is done, each up to and not including its end.

    They may come in any order, and those that overlap or touch are one. `None` is an open end.
    """

    def __init__(self, periods: Iterable[Iterable[SupportsIndex | None]]) -> None:
        self._handle = _native.Calendar(rows(periods))

    @property
    def periods(self) -> list[tuple[int | None, int | None]]:
        """Its periods, ascending and apart."""
        return self._handle.periods()

    def __reduce__(self) -> tuple[type[Calendar], tuple[object]]:
        return Calendar, (self.periods,)

    def __repr__(self) -> str:
        return f"Calendar({self.periods})"


def calendar_of(value: object) -> _native.Calendar:
    if not isinstance(value, Calendar):
        raise TypeError(f"expected a Calendar, but got {value!r}")
    return value._handle


class Machine:
    """Intervals that run one at a time. It does nothing until it is posted.

    With `families` and `setups`, at least `setups[a][b]` lies between an interval of family `a` and the next, of family
    `b`. With `between_all_pairs`, that holds between an interval and every later one.
    """

    def __init__(
        self,
        intervals: Iterable[Interval],
        families: Iterable[SupportsIndex] | None = None,
        setups: Matrix | None = None,
        *,
        between_all_pairs: bool = False,
        name: str = "machine",
    ) -> None:
        if (families is None) != (setups is None):
            raise ModelError(f"{name}: give both `families` and `setups`, or neither")
        check_parallel(intervals, families)
        self.name = name
        self.intervals = tuple(ordered(intervals))
        self._setups = None
        if families is not None and setups is not None:
            self._setups = list(ordered(families)), [list(row) for row in square(setups)]
        self._is_between_all_pairs = between_all_pairs
        self._make_handle()

    def _make_handle(self) -> None:
        self._handle = _native.Machine(handles_of(self.intervals), self._setups, self._is_between_all_pairs)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_handle"}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._make_handle()

    @property
    def constraint(self) -> Constraint:
        """What posting it requires."""
        return self._handle.constraint(self.name)

    def total_setup_time(self) -> Expr:
        """The sum of the setup times between neighbours."""
        return self._handle.total_setup_time(self.name)

    def total_setup_cost(self, costs: Matrix) -> Expr:
        """The sum of `costs[a][b]` over the neighbours, by their families."""
        return self._handle.total_setup_cost(self.name, square(costs))

    def __repr__(self) -> str:
        return f"Machine({self.name!r}, {len(self.intervals)} intervals)"


@dataclass(frozen=True, eq=False)
class Neighbors:
    """The order of a machine's intervals, by their places. The number of intervals stands for "none"."""

    next: Array[IntVar]
    """The interval after each. That of an absent one is itself."""
    previous: Array[IntVar]
    """The interval before each. That of an absent one is itself."""
    first: IntVar
    last: IntVar


class Replan:
    """An earlier plan, seen from a time at which it must be made again. `Solution.replan` makes one."""

    def __init__(
        self,
        solution: _native.Solution,
        now: SupportsIndex,
        tasks: Iterable[Interval | Alternatives],
        restart: Iterable[Interval | Alternatives],
    ) -> None:
        def split(task: Interval | Alternatives) -> tuple[_native.Interval, IntVar | None]:
            interval, choice = (task.interval, task.choice) if isinstance(task, Alternatives) else (task, None)
            return handles_of([interval])[0], choice

        restarted = [split(task)[0] for task in flat(restart)]
        self._handle = _native.Replan(solution, now, map(split, flat(tasks)), restarted)
        self._solution = solution

    def keeps_past(self) -> Constraint:
        """The constraint that each task which has begun stays as it was, and that no other starts before now."""
        return self._handle.keeps_past()

    def moved(self) -> Expr:
        """How many of the planned tasks start at another time, or are dropped."""
        return self._handle.moved()

    def reassigned(self) -> Expr:
        """How many of them take another option."""
        return self._handle.reassigned()

    def shift(self) -> Expr:
        """The sum of the distances by which they move. One that is dropped counts as 0."""
        return self._handle.shift()

    def hints(self) -> list[tuple[IntVar, int]]:
        """The earlier starts and choices, for `Model.hint`."""
        return self._handle.hints(self._solution)


def avoid(tasks: Iterable[Interval | Task], calendar: Calendar) -> Constraint:
    """No present task overlaps a period of `calendar`. One of length 0 may be anywhere."""
    return constraint("avoid", map(fields_of, flat(tasks)), calendar_of(calendar))


def cumulative_over(tasks: Iterable[Interval | Task], shifts: Iterable[Iterable[SupportsIndex]]) -> Constraint:
    """Like `cumulative`, where each of `shifts` is `(start, end, amount)` and adds to the capacity for that period.

    The capacity is 0 outside them all. A negative amount takes some away, but no more than there is.
    """
    return constraint("cumulative_over", map(fields_of, flat(tasks)), rows(shifts))


def batches(
    tasks: Iterable[Interval | Task], capacity: Operand, families: Iterable[SupportsIndex] | None = None
) -> Constraint:
    """A `cumulative` on which tasks that overlap start and end together, and have the same entry of `families`."""
    check_parallel(tasks, families)
    chosen = [fields_of(task) for task in (flat(tasks) if families is None else ordered(tasks))]
    return constraint("batches", chosen, [0] * len(chosen) if families is None else ordered(families), capacity)


def piecewise(x: Operand, first_slope: SupportsIndex, breakpoints: Iterable[Iterable[SupportsIndex]]) -> Expr:
    """A continuous, piecewise linear function of `x`. It has `first_slope` up to the first breakpoint, and is 0 there.

    Each of `breakpoints` is a value of `x` and the slope from there on, and they ascend.
    """
    return _native.expression("piecewise", x, first_slope, ordered_rows(breakpoints))
