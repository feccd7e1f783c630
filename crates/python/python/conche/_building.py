"""Adding variables and constraints, which a `Model` and a `Solver` both do."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, SupportsIndex, overload

from . import _dispatch
from ._arguments import leaves, located, numbered, ordered, ordered_rows, rows
from ._array import Array, One
from ._declaring import Declaring
from ._dispatch import Fleet, Shipment, Stop
from ._native import Constraint, Expr, IntVar, ModelError, RealExpr, RealVar, expression
from ._plant import Calendar, Machine, Neighbors, calendar_of
from ._routes import Routes, on_places
from ._scheduling import Alternatives, Interval, handles_of
from ._types import Condition, Matrix, Number, Operand


def _rule(leaf: Any) -> Any:
    return leaf.constraint if isinstance(leaf, Machine) else leaf


class Building(Declaring):
    def post(self, *constraints: Condition | Machine | Iterable[Any], name: str = "") -> None:
        """Requires constraints, each of which may also be a list or an array of them. After an error, none is posted.

        Errors and conflicts call each by the `name`, or else by its text. The name of an item of an array goes on with
        its place or its labels, as in `rest[Ann][Mon]`, and that of an item of a list with its place and its text.
        """
        if len(constraints) == 1 and isinstance(constraints[0], Constraint):
            self._problem.post(constraints, name, None)
        elif name:
            items = [item for each in constraints for item in located(each)]
            self._problem.post([_rule(item[0]) for item in items], name, [item[1:] for item in items])
        else:
            self._problem.post(map(_rule, leaves(constraints)), name, None)

    @overload
    def define(self, name: str, value: Operand) -> IntVar: ...
    @overload
    def define(self, name: str, value: RealExpr | float) -> RealVar: ...
    def define(self, name: str, value: Number) -> IntVar | RealVar:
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

    def circuit_on_arcs(self, name: str, arcs: Iterable[Iterable[Expr | SupportsIndex]]) -> Array[IntVar, One]:
        """Requires that the arcs `(tail, head, is_taken)` whose Booleans are true form one cycle.

        A node is left out if a loop at it is taken, or if no arc names it. It gives the successor of each node.
        """
        return Array(self._problem.circuit_on_arcs(name, rows(arcs)))
