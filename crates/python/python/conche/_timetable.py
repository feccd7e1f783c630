"""A plan as a driver reads it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Visit:
    """A vehicle at a stop or at a depot."""

    stop: int | None
    """The number of the stop, unless it is a depot."""
    name: str
    place: int
    time: int | None
    """When its service begins, if the routes have times."""
    load: list[int]
    """What the vehicle carries afterwards, of each kind."""


@dataclass(frozen=True)
class Trip:
    """The route of one vehicle."""

    vehicle: int
    fleet: int
    start: Visit
    visits: list[Visit]
    end: Visit | None
    """It has none if it ends at its last stop."""
    distance: int | None


@dataclass(frozen=True)
class Timetable:
    """What each vehicle does in a solution. It prints as a table for each one."""

    trips: list[Trip]
    """One for each vehicle that is used."""
    left_out: list[Visit]
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(self._text)


def timetable_of(trips: list[Any], left_out: list[Any], text: str) -> Timetable:
    read = [
        Trip(vehicle, fleet, Visit(*start), [Visit(*visit) for visit in visits], end and Visit(*end), distance)
        for vehicle, fleet, start, visits, end, distance in trips
    ]
    return Timetable(read, [Visit(*visit) for visit in left_out], text)
