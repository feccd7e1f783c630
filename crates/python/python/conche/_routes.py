"""Tours of several vehicles."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import SupportsIndex, cast

from . import _native, _pandas
from ._array import Array, labels_of
from ._dispatch import travel
from ._native import Constraint, Expr, IntVar
from ._types import Matrix


@dataclass(frozen=True, eq=False)
class Routes:
    """The routes of some vehicles. `Model.dispatch` or `Model.routes` makes them, and `Solution.timetable` reads them.

    Each method gives an expression, which adds nothing to the model until it is used there. A solution has its value
    either way. Stops count from 0 in the order that they were given, and so do vehicles, fleet by fleet.
    """

    successors: Array[IntVar]
    """The successor of each node of one circuit. The stops have their own numbers, and the other nodes are depots."""
    _handle: _native.Routes = field(repr=False)
    # The labels that data from pandas has given the places, if any has.
    _labels: list[_pandas.Labels] = field(default_factory=lambda: [None], repr=False)

    def cost(self, costs: Matrix) -> Expr:
        """The sum of `costs[from][to]` over the legs driven. A vehicle that stays at the depot costs nothing."""
        with on_places(self, costs) as handle:
            return handle.cost(travel(costs, "costs"))

    def vehicles_used(self) -> Expr:
        """The number of vehicles that leave the depot."""
        return self._handle.vehicles_used()

    def total_cost(self) -> Expr:
        """The whole cost of a dispatch: vehicles, distances, durations, lateness, and the prizes that are lost."""
        return self._handle.total_cost()

    @property
    def vehicle_count(self) -> int:
        """The number of vehicles, used or not."""
        return self._handle.vehicles()

    def is_used(self, vehicle: SupportsIndex) -> Constraint:
        """That a vehicle visits a stop."""
        return cast(Constraint, self._handle.part("is_used", vehicle, 0))

    def distance_of(self, vehicle: SupportsIndex) -> Expr:
        """How far a vehicle drives."""
        return self._handle.part("distance_of", vehicle, 0)

    def duration_of(self, vehicle: SupportsIndex) -> Expr:
        """The time from a vehicle's departure to its return, waits included. It is 0 for one that is not used."""
        return self._handle.part("duration_of", vehicle, 0)

    def departure_of(self, vehicle: SupportsIndex) -> Expr:
        """When a vehicle leaves."""
        return self._handle.part("departure_of", vehicle, 0)

    def return_of(self, vehicle: SupportsIndex) -> Expr:
        """When a vehicle is at its end."""
        return self._handle.part("return_of", vehicle, 0)

    def is_visited(self, stop: SupportsIndex) -> Constraint:
        """That a stop is not left out."""
        return cast(Constraint, self._handle.part("is_visited", stop, 0))

    def vehicle_of(self, stop: SupportsIndex) -> Expr:
        """The vehicle of a stop, or -1 if it is left out."""
        return self._handle.part("vehicle_of", stop, 0)

    def successor_of(self, stop: SupportsIndex) -> Expr:
        """The stop that comes next. After the last of a route it is the number of a depot, which no stop has."""
        return self._handle.part("successor_of", stop, 0)

    def position_of(self, stop: SupportsIndex) -> Expr:
        """How many stops its vehicle visits before a stop, or -1 if that is left out."""
        return self._handle.part("position_of", stop, 0)

    def time_of(self, stop: SupportsIndex) -> Expr:
        """When the service at a stop begins. For one that is left out, that is when its first window opens."""
        return self._handle.part("time_of", stop, 0)

    def load_of(self, stop: SupportsIndex, kind: SupportsIndex = 0) -> Expr:
        """How much of one kind of load the vehicle has when it leaves a stop, or 0 if that is left out."""
        return self._handle.part("load_of", stop, kind)


def handle_of(routes: Routes) -> _native.Routes:
    if not isinstance(routes, Routes):
        raise TypeError(f"expected Routes, but got {routes!r}")
    return routes._handle


@contextmanager
def on_places(routes: Routes, *tables: object) -> Iterator[_native.Routes]:
    """The handle for a call with data on each place, which must have the places in the order of all earlier data."""
    handle, labels = handle_of(routes), routes._labels[0]
    for table in tables:
        labels = _pandas.shared(labels, labels_of(table, 0))
    _pandas.check_numbered(labels)
    yield handle
    routes._labels[0] = labels
