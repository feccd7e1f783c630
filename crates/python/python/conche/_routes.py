"""Tours of several vehicles."""

from dataclasses import dataclass, field

from . import _native
from ._array import Array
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

    def cost(self, costs: Matrix) -> Expr:
        """The sum of `costs[from][to]` over the legs driven. A vehicle that stays at the depot costs nothing."""
        return self._handle.cost(costs)

    def vehicles_used(self) -> Expr:
        """The number of vehicles that leave the depot."""
        return self._handle.vehicles_used()


def handle_of(routes: Routes) -> _native.Routes:
    if not isinstance(routes, Routes):
        raise TypeError(f"expected Routes, but got {routes!r}")
    return routes._handle
