"""What a solve gives back."""

import enum
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, SupportsIndex, overload

from . import _native
from ._arguments import flat, ordered_rows
from ._array import Array
from ._iterables import check_unused, is_collection
from ._native import Constraint, Expr
from ._plant import Calendar, Machine, Replan, calendar_of
from ._routes import Routes, handle_of, on_places
from ._scheduling import Alternatives, Interval
from ._timetable import Timetable, timetable_of
from ._types import Condition


class Status(enum.Enum):
    """How a search ended."""

    COMPLETE = "Complete"
    """It is proved that there is no further solution: the last is optimal, or all have been listed."""
    SATISFIED = "Satisfied"
    """There is a solution, and the search was not asked for more, or is within its gap."""
    INFEASIBLE = "Infeasible"
    """It is proved that there is no solution."""
    LIMIT_REACHED = "LimitReached"
    """The time ran out. The solution, if there is one, is the best so far."""
    INTERRUPTED = "Interrupted"
    """Ctrl-C or `Solver.stop` ended the search. The solution, if there is one, is the best so far."""
    OUT_OF_MEMORY = "OutOfMemory"
    """The process reached the memory limit. The solution, if there is one, is the best so far."""
    UNBOUNDED = "Unbounded"
    """It is proved that the objective has no bound."""
    UNKNOWN = "Unknown"
    """The search ended without a proof, since it met the range of the integers."""


class Solution:
    """The values of the variables in one solution. Index it with a variable, or with any expression."""

    __slots__ = ("_values",)
    # Otherwise Python would iterate by indexing with 0, 1, 2 and so on, for ever.
    __iter__ = None

    def __init__(self, values: _native.Solution) -> None:
        self._values = values

    @overload
    def __getitem__(self, key: Constraint) -> bool: ...
    @overload
    def __getitem__(self, key: Expr | int) -> int: ...
    @overload
    def __getitem__(self, key: Mapping[Any, Any]) -> dict[Any, Any]: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, key: Iterable[Any]) -> list[Any]: ...
    def __getitem__(self, key: Any) -> Any:
        """The value of an expression. An array or a list gives a list of values, and a dict gives a dict."""
        if isinstance(key, Expr) or not is_collection(key):
            return self._values.value(key)
        if isinstance(key, Mapping):
            return {name: self[item] for name, item in key.items()}
        check_unused(key)
        # A `DataFrame` iterates over its labels.
        items = Array(key) if hasattr(key, "__array__") else key
        return [self[item] for item in items]

    def tours(self, routes: Routes) -> list[list[int]]:
        """The stops that each vehicle visits, in order. The vehicles that stay at home are left out."""
        return self._values.tours(handle_of(routes))

    def timetable(self, routes: Routes) -> Timetable:
        """What each vehicle does, with its times and loads. It prints as a table for each."""
        return timetable_of(*self._values.timetable(handle_of(routes)))

    def map(self, routes: Routes, positions: Iterable[Iterable[float]]) -> str:
        """A map of the routes in SVG. `positions` has a pair for each place: how far east and how far north it is."""
        with on_places(routes, positions) as handle:
            return self._values.map(handle, [tuple(pair) for pair in ordered_rows(positions)])

    def gantt(
        self,
        rows: Mapping[Any, Machine | Iterable[Interval]],
        *,
        closed: Calendar | Mapping[Any, Calendar] | None = None,
    ) -> str:
        """A Gantt chart in SVG. `rows` gives the intervals of each row, by its name. Absent intervals are left out.

        A row that is a machine shows its setups. `closed` is shaded: one calendar, or one for each of some rows.
        """
        if not isinstance(rows, Mapping):
            raise TypeError(f"expected a dict from the name of each row to its intervals, but got {rows!r}")
        shaded = closed if isinstance(closed, Mapping) else dict.fromkeys(() if closed is None else rows, closed)
        if unknown := [name for name in shaded if name not in rows]:
            raise KeyError(f"`closed` has a calendar for {unknown[0]!r}, which is no row")
        machines = {name: row if isinstance(row, Machine) else Machine(list(flat(row))) for name, row in rows.items()}
        calendars = {name: [calendar_of(calendar)] for name, calendar in shaded.items()}
        return self._values.gantt([(str(name), row._handle, calendars.get(name, [])) for name, row in machines.items()])

    def replan(
        self,
        now: SupportsIndex,
        tasks: Iterable[Interval | Alternatives],
        *,
        restart: Iterable[Interval | Alternatives] = (),
    ) -> Replan:
        """This plan of `tasks`, as the start for another that is made at the time `now`.

        Those in `restart` begin anew even if they have begun, as when their machine breaks.
        """
        return Replan(self._values, now, tasks, restart)

    @property
    def objective(self) -> int | None:
        """The value of the objective, if there is one."""
        return self._values.objective()

    @property
    def bound(self) -> int | None:
        """A value that the objective was proved not to beat, when this solution was found."""
        return self._values.bound()

    @property
    def time(self) -> float:
        """The seconds that the search had run when it found this solution."""
        return self._values.time()

    def __str__(self) -> str:
        return str(self._values)

    def __repr__(self) -> str:
        return f"Solution({self})"


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """The end of a search. It is true if it has a solution, and `answer[x]` is then `answer.solution[x]`."""

    status: Status
    solution: Solution | None
    """The last solution, which with an objective is the best."""
    bound: int | None
    """A value that the objective is proved not to beat."""
    failed_assumptions: tuple[Condition, ...]
    """If there is no solution, assumptions that are together enough for that. They need not be minimal."""
    statistics: Mapping[str, int]
    """The solutions, nodes, failures, restarts and propagations. A `Solver` counts them over all its searches."""
    _history: _native.History = field(default_factory=_native.History)

    __iter__ = None

    @property
    def objective(self) -> int | None:
        """The value of the objective in the solution, if there are both."""
        return None if self.solution is None else self.solution.objective

    def techniques(self) -> str:
        """A table of each technique's share of the work in this search, and of what it gained."""
        return self._history.table()

    def plot(self) -> str:
        """A plot in SVG of the best value and the bound against time, which marks the technique of each solution."""
        return self._history.plot()

    def __bool__(self) -> bool:
        return self.solution is not None

    def __getitem__(self, key: Any) -> Any:
        if self.solution is None:
            raise LookupError(f"there is no solution to read: the status is {self.status.name}")
        return self.solution[key]

    def __str__(self) -> str:
        objective = "" if self.objective is None else f", objective {self.objective}"
        values = "" if self.solution is None else str(self.solution)
        return f"{self.status.name}{objective}" + (values and f": {values}")

    def __repr__(self) -> str:
        return f"Answer({self})"


@dataclass(frozen=True, eq=False)
class Conflict:
    """Constraints and assumptions that cannot all hold, given the domains of the variables."""

    constraints: tuple[str, ...]
    """The name of each constraint, or its text if it has none, in the order that they were posted."""
    assumptions: tuple[Condition, ...]
    is_minimal: bool
    """Whether it is proved that none can be left out. It is, unless the time ran out or the search was stopped."""

    def __str__(self) -> str:
        return "\n".join([*self.constraints, *(f"assuming {assumption}" for assumption in self.assumptions)])
