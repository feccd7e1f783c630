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

from . import math
from ._answer import Answer, Compromise, Conflict, Results, Solution, Status
from ._array import Array
from ._constraints import (
    all_different,
    all_of,
    among,
    any_of,
    arg_max,
    arg_min,
    assignment,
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
from ._graphs import Graph, acyclic, connected, path, subgraph, tree
from ._model import Model, Solver
from ._native import MAX_VALUE, VERSION, BoolVar, Constraint, Expr, IntVar, ModelError, RealExpr, RealVar
from ._plant import Calendar, Machine, Neighbors, Replan, avoid, batches, cumulative_over, piecewise
from ._routes import Routes
from ._scheduling import Alternatives, Interval, Task, cumulative, disjunctive, disjunctive_with_setups, reservoir
from ._search import Solutions
from ._sets import (
    SetVar,
    all_disjoint,
    difference,
    intersection,
    partition,
    set_channel,
    set_element,
    set_max,
    set_min,
    set_sum,
    symmetric_difference,
    union,
)
from ._showing import Picture
from ._strategies import Maximize, Minimize, Restarts, Search
from ._timetable import Timetable, Trip, Visit

__version__ = VERSION

__all__ = [
    "MAX_VALUE",
    "Alternatives",
    "Answer",
    "Array",
    "BoolVar",
    "Calendar",
    "Compromise",
    "Conflict",
    "Constraint",
    "Expr",
    "Fleet",
    "Graph",
    "IntVar",
    "Interval",
    "Machine",
    "Maximize",
    "Minimize",
    "Model",
    "ModelError",
    "Neighbors",
    "Picture",
    "RealExpr",
    "RealVar",
    "Replan",
    "Restarts",
    "Results",
    "Routes",
    "Search",
    "SetVar",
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
    "acyclic",
    "all_different",
    "all_disjoint",
    "all_of",
    "among",
    "any_of",
    "arg_max",
    "arg_min",
    "assignment",
    "avoid",
    "batches",
    "bin_packing",
    "circuit",
    "connected",
    "count",
    "cumulative",
    "cumulative_over",
    "difference",
    "diffn",
    "disjunctive",
    "disjunctive_with_setups",
    "element",
    "forbidden",
    "global_cardinality",
    "if_else",
    "increasing",
    "intersection",
    "inverse",
    "lex_less",
    "math",
    "max",
    "min",
    "n_value",
    "odd",
    "partition",
    "path",
    "piecewise",
    "power",
    "quotient",
    "regular",
    "remainder",
    "reservoir",
    "set_channel",
    "set_element",
    "set_max",
    "set_min",
    "set_sum",
    "subcircuit",
    "subgraph",
    "sum",
    "symmetric_difference",
    "table",
    "tree",
    "union",
    "value_precede_chain",
]
