"""A constraint programming solver. Describe a problem as a `Model`, and solve it.

>>> import conche
>>> model = conche.Model()
>>> x, y = model.int("x", 0, 9), model.int("y", 0, 9)
>>> model.post(2 * x + 3 * y <= 20, x != y)
>>> model.maximize(3 * x + 5 * y)
>>> print(model.solve())
COMPLETE, objective 33: x = 1, y = 6

`import conche.cpmpy` makes it a solver of CPMpy.
"""

from ._answer import Answer, Conflict, Solution, Status
from ._array import Array
from ._constraints import (
    all_different,
    all_of,
    among,
    any_of,
    bin_packing,
    circuit,
    diffn,
    forbidden,
    global_cardinality,
    increasing,
    inverse,
    lex_less,
    n_value,
    odd,
    power,
    regular,
    subcircuit,
    table,
    value_precede_chain,
)
from ._dispatch import Fleet, Shipment, Stop
from ._expressions import count, element, if_else, max, min, quotient, remainder, sum
from ._model import Model, Solver
from ._native import MAX_VALUE, VERSION, BoolVar, Constraint, Expr, IntVar, ModelError
from ._plant import Calendar, Machine, Neighbors, Replan, avoid, batches, cumulative_over, piecewise
from ._routes import Routes
from ._scheduling import Alternatives, Interval, Task, cumulative, disjunctive, disjunctive_with_setups, reservoir
from ._search import Solutions
from ._timetable import Timetable, Trip, Visit

__version__ = VERSION

__all__ = [
    "MAX_VALUE",
    "Alternatives",
    "Answer",
    "Array",
    "BoolVar",
    "Calendar",
    "Conflict",
    "Constraint",
    "Expr",
    "Fleet",
    "IntVar",
    "Interval",
    "Machine",
    "Model",
    "ModelError",
    "Neighbors",
    "Replan",
    "Routes",
    "Shipment",
    "Solution",
    "Solutions",
    "Solver",
    "Status",
    "Stop",
    "Task",
    "Timetable",
    "Trip",
    "Visit",
    "all_different",
    "all_of",
    "among",
    "any_of",
    "avoid",
    "batches",
    "bin_packing",
    "circuit",
    "count",
    "cumulative",
    "cumulative_over",
    "diffn",
    "disjunctive",
    "disjunctive_with_setups",
    "element",
    "forbidden",
    "global_cardinality",
    "if_else",
    "increasing",
    "inverse",
    "lex_less",
    "max",
    "min",
    "n_value",
    "odd",
    "piecewise",
    "power",
    "quotient",
    "regular",
    "remainder",
    "reservoir",
    "subcircuit",
    "sum",
    "table",
    "value_precede_chain",
]
