"""A dispatcher's problem as data: fleets, stops and shipments."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, fields
from types import SimpleNamespace
from typing import Any, SupportsIndex, TypeAlias

from . import _native, _numpy, _pandas
from ._arguments import flat, numbered, ordered, ordered_rows, square
from ._array import labels_of
from ._iterables import is_collection
from ._native import ModelError
from ._types import Matrix

Load: TypeAlias = SupportsIndex | Iterable[SupportsIndex]
"""An amount, or one for each kind of load. Kinds that are left out at the end count as 0."""

Window: TypeAlias = Iterable[SupportsIndex | None]
"""`(opens, closes)`, where `None` never closes."""


@dataclass(frozen=True, eq=False)
class Fleet:
    """`count` vehicles that are all alike, and start at the place `depot`. One that visits no stop costs nothing."""

    count: SupportsIndex
    depot: SupportsIndex = 0
    _: KW_ONLY
    name: str = ""
    end: SupportsIndex | None = None
    """The place at which they end, if that is not their depot."""
    is_open: bool = False
    """Whether they end at their last stop."""
    capacity: Load | None = None
    """The most that one of them carries at a time, of every kind. Without it, they carry anything."""
    shift: Window | None = None
    """When they may leave, and must be back. They may leave late. Without it, they can leave from 0 on."""
    max_duration: SupportsIndex | None = None
    max_distance: SupportsIndex | None = None
    fixed_cost: SupportsIndex = 0
    distance_cost: SupportsIndex = 1
    """The cost of a unit of distance."""
    duration_cost: SupportsIndex = 0
    """The cost of a unit of time between departure and return."""
    distances: Matrix | None = None
    """Distances of their own."""
    durations: Matrix | None = None


@dataclass(frozen=True, eq=False)
class Stop:
    """One visit that is to be made, at a row of the matrices. Several stops may share a place."""

    place: SupportsIndex
    _: KW_ONLY
    name: str = ""
    delivery: Load = ()
    """What is brought to it from the depot."""
    pickup: Load = ()
    """What is taken from it to the end of the route."""
    service: SupportsIndex = 0
    """How long the vehicle stays."""
    window: Window | None = None
    """When its service may begin. A vehicle that is early waits."""
    windows: Iterable[Window] = ()
    """Several such windows, in any order."""
    lateness_cost: SupportsIndex | None = None
    """It makes the last window soft: service may begin after that closes, at this cost for each unit of time."""
    prize: SupportsIndex | None = None
    """It lets the stop be left out, at this cost."""
    only: Iterable[SupportsIndex] | None = None
    """The numbers of the fleets that may visit it."""


@dataclass(frozen=True, eq=False)
class Shipment:
    """A load that one vehicle takes from one stop to another, by their numbers. A stop is in at most one shipment."""

    pickup: SupportsIndex
    delivery: SupportsIndex
    load: Load = ()


def travel(matrix: Matrix, what: str) -> _native.Travel:
    """A square matrix. An array of integers goes over row by row as bytes, with no Python object for an entry."""
    _pandas.shared(labels_of(matrix, 0), labels_of(matrix, 1))
    rows = _numpy.integer_rows(matrix) if hasattr(matrix, "__array__") else None
    return _native.Travel(square(matrix) if rows is None else rows, what)


class _Matrices:
    """Reads each matrix once, however many fleets name it."""

    def __init__(self) -> None:
        self._known: list[tuple[Matrix, _native.Travel]] = []
        self.labels: _pandas.Labels = None

    def read(self, matrix: Matrix | None, what: str) -> _native.Travel | None:
        if matrix is None:
            return None
        for source, known in self._known:
            if source is matrix:
                return known
        self.labels = _pandas.shared(self.labels, labels_of(matrix, 0))
        _pandas.check_numbered(self.labels)
        self._known.append((matrix, travel(matrix, what)))
        return self._known[-1][1]


def _load(load: Any) -> Iterable[Any] | None:
    if load is None:
        return None
    return ordered(load) if is_collection(load) else [load]


def _each(items: Iterable[Any], kind: type) -> Iterator[SimpleNamespace]:
    for item in numbered(items):
        if not isinstance(item, kind):
            raise TypeError(f"expected a {kind.__name__}, but got {item!r}")
        yield SimpleNamespace(**{field.name: getattr(item, field.name) for field in fields(item)})  # type: ignore[arg-type]


def parts(
    distances: Matrix,
    durations: Matrix | None,
    fleets: Iterable[Fleet],
    stops: Iterable[Stop],
    shipments: Iterable[Shipment],
) -> tuple[tuple[Any, ...], _pandas.Labels]:
    """A dispatch as the native module reads it, and the labels of its places."""
    matrices = _Matrices()
    shared = matrices.read(distances, "distances"), matrices.read(durations, "durations")
    own_fleets, own_stops = list(_each(fleets, Fleet)), list(_each(stops, Stop))
    own_shipments = list(_each(shipments, Shipment))
    for fleet in own_fleets:
        if fleet.is_open and fleet.end is not None:
            raise ModelError("a fleet has an end or is open, and not both")
        fleet.capacity = _load(fleet.capacity)
        fleet.shift = None if fleet.shift is None else ordered(fleet.shift)
        fleet.distances = matrices.read(fleet.distances, "distances of a fleet")
        fleet.durations = matrices.read(fleet.durations, "durations of a fleet")
    for stop in own_stops:
        stop.delivery, stop.pickup = _load(stop.delivery), _load(stop.pickup)
        stop.windows = [*ordered_rows(stop.windows), *([] if stop.window is None else [ordered(stop.window)])]
        stop.only = None if stop.only is None else flat(stop.only)
    for shipment in own_shipments:
        shipment.load = _load(shipment.load)
    return (*shared, own_fleets, own_stops, own_shipments), matrices.labels
