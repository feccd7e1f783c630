"""From CPMpy's expressions to ours. Both are trees, so nothing has to be flattened."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.utils import get_bounds
from cpmpy.expressions.variables import _NumVarImpl

import conche
from conche import Constraint

from ._globals import RULES, compare, truth

_OPERATORS: dict[str, Callable[..., Any]] = {
    "==": partial(compare, operator.eq),
    "!=": partial(compare, operator.ne),
    "<=": partial(compare, operator.le),
    "<": partial(compare, operator.lt),
    ">=": partial(compare, operator.ge),
    ">": partial(compare, operator.gt),
    "and": lambda *parts: conche.all_of(map(truth, parts)),
    "or": lambda *parts: conche.any_of(map(truth, parts)),
    "not": lambda part: ~truth(part),
    "->": lambda premise, conclusion: truth(premise).implies(truth(conclusion)),
    "-": operator.neg,
    "sub": operator.sub,
    "sum": lambda *xs: conche.sum(xs),
    "wsum": lambda weights, xs: conche.sum(map(operator.mul, weights, xs)),
}

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "among": lambda xs, values: conche.sum(conche.sum([x]).is_in(values) for x in xs),
    "count": conche.count,
    "div": conche.quotient,
    "element": lambda xs, index: conche.element(index, xs),
    "max": lambda *xs: conche.max(xs),
    "min": lambda *xs: conche.min(xs),
    "mod": conche.remainder,
    "mul": operator.mul,
    "pow": operator.pow,
}

SUPPORTED = frozenset({*RULES, *_FUNCTIONS, "gcc", "mdd", "regular", "reservoir_optional", "nvalue", "nvalue_except"})
"""CPMpy decomposes the rest, such as `allequal` and `nd_element`, into what we would make of them."""


class Translation:
    """Translates expressions that are defined everywhere, and whose globals are all supported.

    The `definitions` are of the hidden variables that it has made. They must hold too, and rule nothing out.
    """

    def __init__(self, solver: conche.Solver, variable: Callable[[Any], Any]) -> None:
        self.definitions: list[Constraint] = []
        self._solver, self._variable = solver, variable
        # Each entry keeps its expression alive, so that no other gets the same id.
        self._known: dict[int, tuple[Expression, Any]] = {}

    def constraints(self, expr: Any) -> list[Constraint]:
        """Constraints that together say what `expr` does."""
        if isinstance(expr, DirectConstraint):
            raise NotSupportedError("Conche has no direct constraints; post to the solver's native_model instead")
        return self._global(expr) if self._is_global(expr) else [truth(self.value(expr))]

    def value(self, expr: Any) -> Any:
        """An expression, a constraint, a constant, or a list of them."""
        if isinstance(expr, _NumVarImpl):
            return self._variable(expr)
        if isinstance(expr, BoolVal):
            return bool(expr.value())
        if isinstance(expr, Expression):
            if id(expr) not in self._known:
                self._known[id(expr)] = expr, self._compound(expr)
            return self._known[id(expr)][1]
        if isinstance(expr, numpy.ndarray | numpy.generic):
            return self.value(expr.tolist()) if expr.dtype == object else expr.tolist()
        return [self.value(item) for item in expr] if isinstance(expr, list | tuple) else expr

    @staticmethod
    def _is_global(expr: Any) -> bool:
        return (
            isinstance(expr, Expression)
            and not isinstance(expr, _NumVarImpl)
            and expr.is_bool()
            and expr.name in SUPPORTED
        )

    def _compound(self, expr: Any) -> Any:
        if self._is_global(expr):
            return conche.all_of(self._global(expr))
        args = self.value(expr.args)
        if expr.name == "nvalue":
            return self._n_value(args)
        if expr.name == "nvalue_except":
            return self._n_value([*args[0], args[1]]) - 1
        apply = _OPERATORS.get(expr.name) or _FUNCTIONS.get(expr.name)
        if apply is None:
            raise NotSupportedError(f"Conche cannot translate {expr}")
        return apply(*args)

    def _global(self, expr: Any) -> list[Constraint]:
        args = self.value(expr.args)
        match expr.name:
            case "gcc":
                # A value may be listed twice, and then has two equal counts.
                counts = dict(zip(args[1], args[2], strict=True))
                pairs = zip(args[1], args[2], strict=True)
                repeats = [
                    truth(compare(operator.eq, count, counts[value]))
                    for value, count in pairs
                    if count is not counts[value]
                ]
                return [conche.global_cardinality(args[0], counts, closed=expr.closed), *repeats]
            case "regular":
                steps = [(state, value, target) for (state, value), target in expr.trans_dict.items()]
                return [conche.regular(args[0], steps, args[2], args[3])]
            case "mdd":
                steps = [(state, *step) for state, steps in expr.mapping.items() for step in steps.items()]
                return [conche.regular(args[0], steps, expr.root_node, [expr.sink_node])]
            case "reservoir_optional":
                return [conche.reservoir(*args[:-1], only_if=[self._boolean(truth(each)) for each in args[-1]])]
            case "cumulative_optional":
                return self._optional(expr, args, [1, len(args) - 3])
            case "no_overlap_optional":
                return self._optional(expr, args, [1])
        return list(RULES[expr.name](*args))

    def _optional(self, expr: Any, args: list[Any], places: list[int]) -> list[Constraint]:
        """In CPMpy an absent task may have a negative length or demand, which are the arguments at `places`."""
        rules = []
        for place in places:
            for task, size in enumerate(expr.args[place]):
                if get_bounds(size)[0] < 0:
                    rules.append(truth(args[-1][task]).implies(truth(args[place][task] >= 0)))
                    args[place][task] = conche.max(args[place][task], 0)
        return [*RULES[expr.name](*args), *rules]

    def _n_value(self, xs: list[Any]) -> conche.IntVar:
        count = self._solver.int("", 0, len(xs), output=False)
        self.definitions.append(conche.n_value(xs, count))
        return count

    def _boolean(self, constraint: Constraint) -> conche.BoolVar:
        if isinstance(constraint, conche.BoolVar):
            return constraint
        holds = self._solver.bool("", output=False)
        self.definitions.append(holds == constraint)
        return holds
