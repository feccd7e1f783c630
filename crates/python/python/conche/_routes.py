"""Tours of several vehicles."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from . import _native, _pandas
from ._arguments import square
from ._array import Array, labels_of
from ._native import Expr, IntVar
from ._types import Matrix


@dataclass(frozen=True, eq=False)
class Routes:
    """Tours of identical vehicles, which leave from place 0 and between them visit each other place once.

    `Model.routes` makes them, and `Solution.tours` reads them.
    """

    successors: Array[IntVar]
    """The successor of each node of one circuit. The first nodes are the places, and the rest copy the depot."""
    _handle: _native.Routes = field(repr=False)
    # The labels that data from pandas has given the places, if any has.
    _labels: list[_pandas.Labels] = field(default_factory=lambda: [None], repr=False)

    def cost(self, costs: Matrix) -> Expr:
        """The sum of `costs[from][to]` over the legs driven. A vehicle that stays at the depot costs nothing."""
        with on_places(self, costs) as handle:
            return handle.cost(square(costs))

    def vehicles_used(self) -> Expr:
        """The number of vehicles that leave the depot."""
        return self._handle.vehicles_used()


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
