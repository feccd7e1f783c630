"""Conche as a solver of CPMpy. Importing this module registers it under the name `conche`.

>>> import cpmpy as cp
>>> import conche.cpmpy
>>> xs = cp.intvar(1, 3, shape=3)
>>> cp.Model(cp.AllDifferent(xs)).solveAll(solver="conche")
6
"""

try:
    from cpmpy.solvers.utils import SolverLookup
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "conche.cpmpy needs CPMpy, which `pip install cpmpy` installs", name=error.name
    ) from error

from ._solver import CPM_conche

__all__ = ["CPM_conche"]

# CPMpy has no call to register a solver. Every search by name goes through this method.
_others = SolverLookup.base_solvers
SolverLookup.base_solvers = classmethod(
    lambda _: [*(entry for entry in _others() if entry[0] != "conche"), ("conche", CPM_conche)]
)
