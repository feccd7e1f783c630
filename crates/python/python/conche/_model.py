"""Models, and solvers that can be changed between solves."""

from __future__ import annotations

import builtins
import contextlib
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, SupportsIndex

from . import _dispatch, _search
from ._answer import Answer, Conflict, Solution
from ._arguments import leaves, numbered, ordered, ordered_rows
from ._array import Array, checked_shape
from ._dispatch import Fleet, Shipment, Stop
from ._hints import Hints
from ._native import BoolVar, Constraint, Expr, IntVar, ModelError, Problem, expression
from ._plant import Calendar, Machine, Neighbors, calendar_of
from ._routes import Routes, on_places
from ._scheduling import Alternatives, Interval, handles_of
from ._search import Solutions
from ._types import Condition, Matrix, Operand


class _Modelling:
    """What a `Model` and a `Solver` have in common."""

    _problem: Problem
    _hints: Hints

    def _for_search(self) -> Problem:
        raise NotImplementedError

    def post(self, *constraints: Condition | Machine | Iterable[Any], name: str = "") -> None:
        """Requires constraints, each of which may also be a list or an array of them. After an error, none is posted.

        Errors and conflicts call each by the `name`, or else by its text.
        """
        is_single = len(constraints) == 1 and isinstance(constraints[0], Constraint)
        each = (leaf.constraint if isinstance(leaf, Machine) else leaf for leaf in leaves(constraints))
        self._problem.post(constraints if is_single else each, name)

    def define(self, name: str, value: Operand) -> IntVar:
        """Makes a variable that equals `value`. Solutions in which `value` is undefined are ruled out."""
        return self._problem.define(name, value)

    def interval(
        self,
        name: str,
        earliest: SupportsIndex | None,
        latest: SupportsIndex | None,
        length: Operand,
        *,
        breaks: Calendar | None = None,
    ) -> Interval:
        """Makes an interval that starts from `earliest` to `latest`. Its length is an expression of at least 0.

        With `breaks`, that is its work. It starts in no break, and its length includes those that it pauses over.
        """
        if breaks is not None:
            return self.alternatives(name, earliest, latest, [length], breaks=breaks).interval
        return Interval(*self._problem.interval(name, earliest, latest, length))

    def alternatives(
        self,
        name: str,
        earliest: SupportsIndex | None,
        latest: SupportsIndex | None,
        lengths: Iterable[Operand],
        *,
        breaks: Calendar | Iterable[Calendar] | None = None,
    ) -> Alternatives:
        """Makes a task that starts from `earliest` to `latest`, with an option for each of `lengths`.

        It pauses over `breaks`, which is one calendar, or one for each option.
        """
        sizes, calendars = [expression("sum", [size]) for size in numbered(lengths)], None
        if breaks is not None:
            each = [breaks] * len(sizes) if isinstance(breaks, Calendar) else numbered(breaks)
            calendars = [calendar_of(calendar) for calendar in each]
            if len(calendars) != len(sizes):
                raise ModelError(f"interval {name}: it has {len(sizes)} lengths but {len(calendars)} calendars")
        start, choice, length, whole, ways = self._problem.alternatives(name, earliest, latest, sizes, calendars)
        options = (Interval(start, size, way, (chosen,) if len(ways) > 1 else ()) for way, size, chosen in ways)
        return Alternatives(Interval(start, length, whole), choice, tuple(options))

    def span(self, name: str, parts: Iterable[Interval]) -> Interval:
        """Makes the interval from the first start to the last end of the present `parts`. It is absent if all are."""
        start, length, handle, conditions = self._problem.span(name, handles_of(parts))
        return Interval(start, length, handle, tuple(conditions))

    def neighbors(self, machine: Machine) -> Neighbors:
        """Makes variables for the order of the intervals of `machine`, which follow from their times."""
        if not isinstance(machine, Machine):
            raise TypeError(f"expected a Machine, but got {machine!r}")
        after, before, first, last = self._problem.neighbors(machine.name, machine._handle)
        return Neighbors(Array(after), Array(before), first, last)

    def dispatch(
        self,
        name: str,
        distances: Matrix,
        fleets: Iterable[Fleet],
        stops: Iterable[Stop],
        shipments: Iterable[Shipment] = (),
        *,
        durations: Matrix | None = None,
    ) -> Routes:
        """Makes the routes of `fleets` through `stops`. The usual objective is their `total_cost()`.

        `distances[from][to]` goes by places. The routes have times if anything here speaks of time, and a leg then
        takes its distance, unless there are `durations`.
        """
        parts, labels = _dispatch.parts(distances, durations, fleets, stops, shipments)
        handle, successors = self._problem.dispatch(name, parts)
        return Routes(Array(successors), handle, [labels])

    def routes(self, name: str, places: SupportsIndex, vehicles: SupportsIndex) -> Routes:
        """Makes the routes of at most `vehicles` through `places`, of which the first is the depot."""
        handle, successors = self._problem.routes(name, places, vehicles)
        return Routes(Array(successors), handle)

    def route_capacity(
        self, name: str, routes: Routes, capacity: SupportsIndex, demands: Iterable[SupportsIndex]
    ) -> None:
        """Requires that the places of each vehicle demand at most `capacity`. The depot's demand is ignored."""
        with on_places(routes, demands) as handle:
            self._problem.route_capacity(name, handle, capacity, ordered(demands))

    def route_times(
        self, name: str, routes: Routes, windows: Iterable[Iterable[SupportsIndex | None]], travel: Matrix
    ) -> Array[IntVar]:
        """Makes a variable for the time at which each place is served, which is within its window `(opens, closes)`.

        A leg takes `travel[from][to]`, with the service at `from`, and a vehicle may wait. The vehicles leave when the
        depot opens, and are back when it closes. A window whose end is `None` never closes.
        """
        with on_places(routes, windows, travel) as handle:
            matrix = _dispatch.travel(travel, "travel times")
            return Array(self._problem.route_times(name, handle, ordered_rows(windows), matrix))

    def minimize(self, objective: Operand) -> None:
        """Asks for the solution with the least `objective`, in place of any earlier objective."""
        self._problem.set_objective(objective, False)

    def maximize(self, objective: Operand) -> None:
        """Asks for the solution with the greatest `objective`, in place of any earlier objective."""
        self._problem.set_objective(objective, True)

    def hint(self, hints: Solution | Mapping[Any, SupportsIndex] | Iterable[tuple[Expr, SupportsIndex]]) -> None:
        """Adds values to try first: a solution, a dict, or pairs of a variable and a value.

        Earlier hints stay, except those for the same variables.
        """
        self._hints.add(self._problem, hints)

    def clear_hints(self) -> None:
        """Takes back all the hints."""
        self._hints.clear()

    def solve(
        self,
        *,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        threads: int = 1,
        assumptions: Iterable[Condition] = (),
        relative_gap: float | None = None,
        on_solution: Callable[[Solution], object] | None = None,
    ) -> Answer:
        """Finds one solution, or with an objective the best. Ctrl-C ends the search, and keeps the best so far.

        Args:
            time_limit: The seconds that the call may take.
            memory_limit: The megabytes that the whole process may have, including Python's own.
            threads: How many solvers work together. The runs of more than one do not repeat.
            assumptions: Constraints for this call alone. The answer tells which are to blame if there is no solution.
            relative_gap: The search is content once no solution can be better by more than this fraction.
            on_solution: It is called on this thread with each better solution. It returns `True` to end the search,
                and otherwise `None` or `False`.
        """
        if on_solution is not None and not callable(on_solution):
            raise TypeError(f"on_solution must be a function of a solution, and not {on_solution!r}")
        assumed, limits = tuple(leaves([assumptions])), (time_limit, memory_limit, relative_gap)
        job = self._for_search().start("solve", on_solution is not None, assumed, limits, threads)
        return _search.solve(Solutions(job, assumed), on_solution)

    def solutions(
        self,
        *,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        threads: int = 1,
        assumptions: Iterable[Condition] = (),
    ) -> Solutions:
        """Every solution, each once, or with an objective ever better ones. The arguments are those of `solve`.

        The iterator's `close` tells whether it ended with a proof or at a limit.
        """
        assumed, limits = tuple(leaves([assumptions])), (time_limit, memory_limit, None)
        return Solutions(self._for_search().start("list", True, assumed, limits, threads), assumed)

    def minimal_conflict(
        self, *, time_limit: float | None = None, assumptions: Iterable[Condition] = ()
    ) -> Conflict | None:
        """Constraints and assumptions that cannot all hold, none of which can be left out. `None` if all can hold.

        Raises:
            TimeoutError: The time ran out before there was a solution or any conflict.
        """
        assumed, limits = tuple(leaves([assumptions])), (time_limit, None, None)
        return _search.conflict(self._for_search().start("conflict", False, assumed, limits, 1), assumed)

    # These come last, since they hide the built-in types of the same names.

    def ints(
        self,
        name: str,
        shape: SupportsIndex | Sequence[SupportsIndex],
        lower: SupportsIndex | None = None,
        upper: SupportsIndex | None = None,
        *,
        values: Iterable[SupportsIndex] | None = None,
        output: builtins.bool = True,
    ) -> Array[IntVar]:
        """Makes an array of integer variables, named `name[0]` or `name[0][0]` and so on. The rest is as in `int`."""
        sizes = checked_shape(shape)
        return Array._of(sizes, self._problem.ints(name, sizes, lower, upper, values, output))

    def bools(
        self, name: str, shape: SupportsIndex | Sequence[SupportsIndex], *, output: builtins.bool = True
    ) -> Array[BoolVar]:
        """Makes an array of Boolean variables, named as in `ints`."""
        sizes = checked_shape(shape)
        return Array._of(sizes, self._problem.bools(name, sizes, output))

    def int(
        self,
        name: str,
        lower: SupportsIndex | None = None,
        upper: SupportsIndex | None = None,
        *,
        values: Iterable[SupportsIndex] | None = None,
        output: builtins.bool = True,
    ) -> IntVar:
        """Makes an integer variable from `lower` to `upper`, both included, or with these `values`.

        A bound of `None` is no bound. A variable that is no `output` only has to have some value: solutions do not
        show it, and do not differ on it.
        """
        return self._problem.ints(name, (), lower, upper, values, output)[0]

    def bool(self, name: str, *, output: builtins.bool = True) -> BoolVar:
        """Makes a Boolean variable."""
        return self._problem.bools(name, (), output)[0]


class Model(_Modelling):
    """A problem: variables, constraints and perhaps an objective. It prints as it was written.

    Each solve starts afresh. To keep what one solve has learnt for the next, use a `solver`.
    """

    def __init__(self) -> None:
        self._problem, self._hints, self._goal = Problem(), Hints(), ""

    def _for_search(self) -> Problem:
        self._hints.hand_to(self._problem)
        return self._problem.copy(0, is_single_use=True)

    def minimize(self, objective: Operand) -> None:
        super().minimize(objective)
        self._goal = f"minimize {objective}"

    def maximize(self, objective: Operand) -> None:
        super().maximize(objective)
        self._goal = f"maximize {objective}"

    def solver(self, *, seed: int = 0) -> Solver:
        """A solver for the model as it stands. One `seed` on one thread always gives the same search."""
        return Solver(self, seed=seed)

    def copy(self) -> Model:
        """A model that can be changed apart from this one, and that takes the variables which this one has now."""
        other = Model()
        other._problem, other._goal = self._problem.copy(0, is_single_use=False), self._goal
        other._hints = self._hints.copy()
        return other

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Model:
        return self.copy()

    def __str__(self) -> str:
        return (self._problem.text() + self._goal).rstrip("\n")

    def __repr__(self) -> str:
        lines = str(self).splitlines()
        shown = lines if len(lines) <= 30 else [*lines[:20], f"... and {len(lines) - 25} more lines", *lines[-5:]]
        return "\n  ".join(["<conche.Model", *shown]) + ">"


class Solver(_Modelling):
    """A copy of a model that keeps what it has learnt from one solve to the next. It is built and solved like a model.

    It runs one search at a time: changing it, or starting another search, ends the one before.
    """

    def __init__(self, model: Model, *, seed: int = 0) -> None:
        if not isinstance(model, Model):
            raise TypeError(f"expected a Model, but got {model!r}")
        if not 0 <= operator.index(seed) < 2**64:
            raise ValueError(f"the seed must be from 0 to 2**64 - 1, but is {seed}")
        self._problem = model._problem.copy(seed, is_single_use=False)
        self._hints = model._hints.copy()

    def _for_search(self) -> Problem:
        self._hints.hand_to(self._problem)
        return self._problem

    @contextlib.contextmanager
    def scope(self) -> Iterator[None]:
        """A `with` block whose constraints are taken back at its end. Variables, hints and the objective stay."""
        self._problem.push()
        try:
            yield
        finally:
            self._problem.pop()

    def clear_objective(self) -> None:
        """Makes later solves take any solution."""
        self._problem.clear_objective()

    def stop(self) -> None:
        """Ends the current search, if there is one. Any thread may call it."""
        self._problem.interrupt()
