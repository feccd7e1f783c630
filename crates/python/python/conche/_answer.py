"""What a solve gives back."""

from __future__ import annotations

import enum
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, SupportsIndex, TypeAlias, overload

from . import _native, _pandas
from ._arguments import flat, ordered_rows
from ._array import Array, One, Two
from ._iterables import check_unused, is_collection
from ._native import BoolVar, Constraint, Expr, IntVar, RealExpr, RealVar
from ._plant import Calendar, Machine, Replan, calendar_of
from ._routes import Routes, handle_of, on_places
from ._scheduling import Alternatives, Interval
from ._sets import SetVar
from ._showing import Picture, Text
from ._timetable import Timetable, timetable_of
from ._types import Condition

Variable: TypeAlias = IntVar | BoolVar | RealVar | SetVar

MOST_SHOWN = 50
"""A solution prints so many of its variables."""


def variables_of(objects: Iterable[Any]) -> list[Variable]:
    return [SetVar(each) if isinstance(each, _native.Set) else each for each in objects]


class Status(enum.Enum):
    """How a search ended."""

    COMPLETE = "Complete"
    """It is proved that there is no further solution: the last is optimal, or all have been listed."""
    SATISFIED = "Satisfied"
    """There is a solution, and the search was not asked for more, or is within its gap."""
    INFEASIBLE = "Infeasible"
    """It is proved that there is no solution."""
    LIMIT_REACHED = "LimitReached"
    """A limit was reached. The solution, if there is one, is the best so far."""
    INTERRUPTED = "Interrupted"
    """Ctrl-C or `Solver.stop` ended the search. The solution, if there is one, is the best so far."""
    OUT_OF_MEMORY = "OutOfMemory"
    """The process reached the memory limit. The solution, if there is one, is the best so far."""
    UNBOUNDED = "Unbounded"
    """It is proved that the objective has no bound."""
    UNKNOWN = "Unknown"
    """The search ended without a proof, since it met the range of the integers."""


def _text(value: Any) -> str:
    if isinstance(value, set):
        return "{" + ", ".join(map(str, sorted(value)[:MOST_SHOWN])) + (", ...}" if len(value) > MOST_SHOWN else "}")
    return str(int(value) if isinstance(value, bool) else value)


class Values:
    """What gives the values of variables by indexing."""

    __slots__ = ()

    def _solution(self) -> _native.Solution:
        raise NotImplementedError

    @overload
    def __getitem__(self, key: Constraint) -> bool: ...
    @overload
    def __getitem__(self, key: Expr | int) -> int: ...
    @overload
    def __getitem__(self, key: RealExpr) -> float: ...
    @overload
    def __getitem__(self, key: SetVar) -> set[int]: ...
    @overload
    def __getitem__(self, key: Array[Constraint, One]) -> list[bool]: ...
    @overload
    def __getitem__(self, key: Array[Expr, One]) -> list[int]: ...
    @overload
    def __getitem__(self, key: Array[RealExpr, One]) -> list[float]: ...
    @overload
    def __getitem__(self, key: Array[Constraint, Two]) -> list[list[bool]]: ...
    @overload
    def __getitem__(self, key: Array[Expr, Two]) -> list[list[int]]: ...
    @overload
    def __getitem__(self, key: Array[RealExpr, Two]) -> list[list[float]]: ...
    @overload
    def __getitem__(self, key: Mapping[Any, Any]) -> dict[Any, Any]: ...
    @overload
    def __getitem__(self, key: list[Any] | tuple[Any, ...]) -> list[Any]: ...
    @overload
    def __getitem__(self, key: Iterable[Any]) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        """The value of an expression. An array or a list gives a list of values, and a dict gives a dict.

        What has the labels of pandas gives a `Series` or a `DataFrame` with those.
        """
        if isinstance(key, SetVar):
            return set(self._solution().elements(key._handle))
        if isinstance(key, Expr) or not is_collection(key):
            return self._solution().value(key)
        if isinstance(key, Mapping):
            return {name: self[item] for name, item in key.items()}
        check_unused(key)
        items = Array(key) if hasattr(key, "__array__") else key
        if isinstance(items, Array) and items._is_labelled:
            table = _pandas.table([self[item] for item in items._items], items.shape, items._labels)
            return table.rename(key.name) if hasattr(key, "name") and len(items.shape) == 1 else table
        return [self[item] for item in items]

    def __iter__(self) -> Iterator[tuple[Variable, Any]]:
        """Each output that has a name, with its value, in the order that they were made."""
        return ((variable, self[variable]) for variable in variables_of(self._solution().named(2**32)[0]))


class Solution(Values):
    """The values of the variables in one solution. Index it with a variable, or with any expression.

    Iterating gives each variable with its value.
    """

    __slots__ = ("_values",)

    def __init__(self, values: _native.Solution) -> None:
        self._values = values

    def _solution(self) -> _native.Solution:
        return self._values

    def save(self, path: str | PathLike[str]) -> None:
        """Writes it to a JSON file, which `Model.load_solution` reads."""
        self._values.save(path)

    def interval(self, real: RealVar) -> tuple[float, float]:
        """The narrow interval around the value of a real, which propagation cannot refute."""
        return self._values.interval(real)

    def tours(self, routes: Routes) -> list[list[int]]:
        """The stops that each vehicle visits, in order. The vehicles that stay at home are left out."""
        return self._values.tours(handle_of(routes))

    def timetable(self, routes: Routes) -> Timetable:
        """What each vehicle does, with its times and loads. It prints as a table for each."""
        return timetable_of(*self._values.timetable(handle_of(routes)))

    def map(self, routes: Routes, positions: Iterable[Iterable[float]]) -> Picture:
        """A map of the routes in SVG. `positions` has a pair for each place: how far east and how far north it is."""
        with on_places(routes, positions) as handle:
            return Picture(self._values.map(handle, [tuple(pair) for pair in ordered_rows(positions)]))

    def gantt(
        self,
        rows: Mapping[Any, Machine | Iterable[Interval]],
        *,
        closed: Calendar | Mapping[Any, Calendar] | None = None,
    ) -> Picture:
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
        drawn = [(str(name), row._handle, calendars.get(name, [])) for name, row in machines.items()]
        return Picture(self._values.gantt(drawn))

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
    def objective(self) -> int | float | None:
        """The value of the objective, if there is one. It is a float if that is a real or has decimals."""
        return self._values.objective()

    @property
    def bound(self) -> int | float | None:
        """A value that the objective was proved not to beat, when this solution was found."""
        return self._values.bound()

    @property
    def time(self) -> float:
        """The seconds that the search had run when it found this solution."""
        return self._values.time()

    def __str__(self) -> str:
        shown, count = self._values.named(MOST_SHOWN)
        rest = f", and {count - len(shown)} more" if count > len(shown) else ""
        return ", ".join(f"{variable.name} = {_text(self[variable])}" for variable in variables_of(shown)) + rest

    def __repr__(self) -> str:
        return f"Solution({self})"


@dataclass(frozen=True, eq=False, repr=False)
class Outcome(Values):
    """The end of a search that may have found one solution."""

    status: Status
    solution: Solution | None

    def _solution(self) -> _native.Solution:
        if self.solution is None:
            raise LookupError(f"there is no solution to read: the status is {self.status.name}")
        return self.solution._values

    def __bool__(self) -> bool:
        return self.solution is not None


@dataclass(frozen=True)
class _Rendered:
    """What is left of a history in a pickle."""

    text: str
    picture: str

    def table(self) -> str:
        return self.text

    def plot(self) -> str:
        return self.picture


@dataclass(frozen=True, eq=False, repr=False)
class Answer(Outcome):
    """The end of a search. It is true if it has a `solution`, and `answer[x]` is then `answer.solution[x]`.

    That is the last solution, which with an objective is the best.
    """

    bound: int | float | None
    """A value that the objective is proved not to beat."""
    failed_assumptions: tuple[Condition, ...]
    """If there is no solution, assumptions that are together enough for that. They need not be minimal."""
    statistics: Mapping[str, int]
    """The solutions, nodes, failures, restarts and propagations. A `Solver` counts them over all its searches."""
    _history: _native.History | _Rendered = field(default_factory=_native.History)
    _tree: str | None = None

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_history": _Rendered(self._history.table(), self._history.plot())}

    @property
    def objective(self) -> int | float | None:
        """The value of the objective in the solution, if there are both."""
        return None if self.solution is None else self.solution.objective

    def techniques(self) -> Text:
        """A table of each technique's share of the work in this search, and of what it gained."""
        return Text(self._history.table())

    def plot(self) -> Picture:
        """A plot in SVG of the best value and the bound against time, which marks the technique of each solution."""
        return Picture(self._history.plot())

    def tree(self) -> Picture:
        """The first nodes of the search tree in SVG, which `Search(tree=count)` has one thread record."""
        if self._tree is None:
            raise LookupError("no tree was recorded: solve on one thread, with search=conche.Search(tree=2000)")
        return Picture(self._tree)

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

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(str(self))


@dataclass(frozen=True, eq=False, repr=False)
class Compromise(Outcome):
    """Rules to give up, and a `solution` that keeps all the others. It is read like an `Answer`.

    The status is `INFEASIBLE` if giving up all the rules is not enough.
    """

    given_up: tuple[str, ...]
    """The name of each, in the order that they were posted."""

    @property
    def cost(self) -> int | None:
        """What they cost together."""
        return None if self.solution is None else int(self.solution.objective or 0)

    def __str__(self) -> str:
        heading = self.status.name if self.cost is None else f"{self.status.name}, at a cost of {self.cost}"
        return "\n  give up ".join([heading, *self.given_up])

    def __repr__(self) -> str:
        return f"Compromise({self})"


@dataclass(frozen=True, eq=False)
class Results:
    """Several `solutions`, with how their search ended. It is indexed and iterated like a list of them."""

    status: Status
    solutions: tuple[Solution, ...]

    def __len__(self) -> int:
        return len(self.solutions)

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __getitem__(self, place: int) -> Solution:
        return self.solutions[place]

    def __repr__(self) -> str:
        return f"Results({self.status.name}, {len(self)} solutions)"
