"""CPMpy's interface to a solver, on a `conche.Solver`."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
import operator
import time
from collections.abc import Iterable
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.cse import CSEMap
from cpmpy.transformations.decompose_global import decompose_in_tree, decompose_objective
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

import conche
from conche import Answer, Constraint, Solution, Status

from ._translation import SUPPORTED, Translation

_PARTIAL = frozenset({"div", "mod", "element", "nd_element"})


def _check(time_limit: float | None) -> None:
    if time_limit is not None and not time_limit > 0:
        raise ValueError(f"the time limit must be above 0 seconds, but is {time_limit}")


class CPM_conche(SolverInterface):  # type: ignore[misc]
    """Conche as an incremental solver of CPMpy, with hints, cores and a native minimal conflict."""

    supported_global_constraints = SUPPORTED
    # A negated circuit of ours only filters its last open variable.
    supported_reified_global_constraints = SUPPORTED - {"circuit"}

    @staticmethod
    def supported() -> bool:
        """Whether the solver is installed, which it is."""
        return True

    @classmethod
    def version(cls) -> str:
        """The version of Conche."""
        return conche.__version__

    def __init__(self, cpm_model: Any = None, subsolver: None = None, *, seed: int = 0) -> None:
        if subsolver is not None:
            raise ValueError(f"Conche has no subsolvers, so none called {subsolver!r}")
        self._solver = conche.Model().solver(seed=seed)
        # The variables that CPMpy's decompositions have made, by name. They must not multiply the solutions.
        self._hidden: dict[str, conche.Expr] = {}
        self._goal: tuple[conche.Expr | conche.RealExpr, bool] | None = None
        self._core: list[Any] | None = None
        self.objective_: Any = None
        super().__init__(name="conche", cpm_model=cpm_model)

    @property
    def native_model(self) -> conche.Solver:
        """The solver underneath. `solver_var` gives its variables."""
        return self._solver

    def solver_var(self, cpm_var: Any) -> Any:
        """Our variable for one of CPMpy's. A constant stays as it is."""
        if isinstance(cpm_var, NegBoolView):
            return ~self.solver_var(cpm_var._bv)
        if not isinstance(cpm_var, _NumVarImpl):
            return cpm_var
        if cpm_var.name not in self._varmap:
            self._varmap[cpm_var.name] = self._declare(cpm_var, is_output=True)
            if cpm_var.name in self._hidden:
                self._solver.post(self._varmap[cpm_var.name] == self._hidden[cpm_var.name])
        return self._varmap[cpm_var.name]

    def _declare(self, cpm_var: Any, is_output: bool) -> conche.Expr:
        if cpm_var.is_bool():
            return self._solver.bool(str(cpm_var.name), output=is_output)
        return self._solver.int(str(cpm_var.name), cpm_var.lb, cpm_var.ub, output=is_output)

    def _variable(self, cpm_var: Any) -> Any:
        """Like `solver_var`, once the user's variables have been declared. So a new one is hidden."""
        if isinstance(cpm_var, NegBoolView):
            return ~self._variable(cpm_var._bv)
        if cpm_var.name in self._varmap:
            return self._varmap[cpm_var.name]
        if cpm_var.name not in self._hidden:
            self._hidden[cpm_var.name] = self._declare(cpm_var, is_output=False)
        return self._hidden[cpm_var.name]

    def _adopt(self, cpm_expr: Any) -> None:
        """Declares the user's variables, in their order, so that runs repeat."""
        for cpm_var in get_variables(cpm_expr):
            self.solver_var(cpm_var)
            self.user_vars.add(cpm_var)

    def transform(self, cpm_expr: Any) -> list[Expression]:
        """Constraints that say the same, are defined everywhere, and have only the globals that we support."""
        total = no_partial_functions(toplevel_list(cpm_expr), safen_toplevel=_PARTIAL)
        supported, reified = self.supported_global_constraints, self.supported_reified_global_constraints
        return list(decompose_in_tree(total, supported=supported, supported_reified=reified, csemap=self._csemap))

    def _translate(self, cpm_expr: Any) -> list[Constraint]:
        translation = Translation(self._solver, self._variable)
        parts = [part for each in self.transform(cpm_expr) for part in translation.constraints(each)]
        return parts + translation.definitions

    def add(self, cpm_expr: Any) -> CPM_conche:
        """Requires a constraint, or a list of them, from now on."""
        constraints = toplevel_list(cpm_expr)
        self._adopt(constraints)
        try:
            self._solver.post(self._translate(constraints))
        except BaseException:
            # It has decompositions whose constraints were not posted.
            self._csemap = CSEMap()
            raise
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        """Sets an objective, in place of any earlier one. A `FloatSum` has the decimals that were typed."""
        if isinstance(expr, FloatSum):
            variables = list(expr.vars)
            self._adopt(variables)
            terms = map(operator.mul, expr.coeffs.tolist(), self.solver_vars(variables))
            self._aim(conche.sum([*terms, expr.const]), minimize)
            self.objective_ = expr
            return
        self._adopt(expr)
        total, rules = expr, []
        if isinstance(expr, Expression):
            total, guards = safen_objective(expr)
            supported, reified = self.supported_global_constraints, self.supported_reified_global_constraints
            total, parts = decompose_objective(
                total, supported=supported, supported_reified=reified, csemap=self._csemap
            )
            rules = self._translate(guards + parts)
        translation = Translation(self._solver, self._variable)
        value = conche.sum([translation.value(total)])
        self._solver.post(rules, translation.definitions)
        try:
            self._aim(value, minimize)
        except conche.ModelError:
            # CPMpy has shown that it is defined everywhere, by other bounds than ours.
            self._aim(self._solver.define("objective", value), minimize)
        self.objective_ = expr

    def _aim(self, value: conche.Expr | conche.RealExpr, minimize: bool) -> None:
        (self._solver.minimize if minimize else self._solver.maximize)(value)
        self._goal = value, minimize

    def has_objective(self) -> bool:
        """Whether there is an objective."""
        return self._goal is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Gives values to try first, in place of any earlier hints."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values):
            raise ValueError(f"a hint has {len(variables)} variables but {len(values)} values")
        self._adopt(variables)
        self._solver.clear_hints()
        self._solver.hint(zip(self.solver_vars(variables), values, strict=True))

    def _begin(self, assumptions: Iterable[Any] | None) -> tuple[list[tuple[Any, Any]], list[tuple[Any, Any]]]:
        """Pairs each of the user's variables, and each assumption, with ours."""
        literals = [] if assumptions is None else list(assumptions)
        if not all(isinstance(literal, _NumVarImpl) and literal.is_bool() for literal in literals):
            raise TypeError("an assumption must be a Boolean variable or its negation")
        self._adopt(literals)
        outputs = [(cpm_var, self.solver_var(cpm_var)) for cpm_var in self.user_vars]
        return outputs, [(literal, self.solver_var(literal)) for literal in literals]

    def _take(self, outputs: list[tuple[Any, Any]], solution: Solution | None, optimum: float | None = None) -> None:
        """Gives the user's variables their values. A listing of optimal solutions passes their `optimum`."""
        for cpm_var, var in outputs:
            cpm_var._value = None if solution is None else solution[var]
        value = None if solution is None else solution.objective if optimum is None else optimum
        # CPMpy's solvers tell only a whole one. That of a `FloatSum` is read from the sum.
        self.objective_value_ = int(value) if value is not None and value == int(value) else None

    def _end(self, answer: Answer, assumed: list[tuple[Any, Any]], start: float) -> None:
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.solve_time = time.perf_counter() - start
        is_refuted = answer.status is Status.INFEASIBLE
        if answer:
            self.cpm_status.exitstatus = ExitStatus.OPTIMAL if answer.status is Status.COMPLETE else ExitStatus.FEASIBLE
        else:
            self.cpm_status.exitstatus = ExitStatus.UNSATISFIABLE if is_refuted else ExitStatus.UNKNOWN
        blamed = set(answer.failed_assumptions)
        self._core = [literal for literal, ours in assumed if ours in blamed] if is_refuted else None

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        threads: int = 1,
        **options: Any,
    ) -> bool:
        """Finds one solution, or with an objective the best, and tells whether it has one.

        `display` is printed or called for each better solution. Ctrl-C keeps the best so far. If there is none, it
        raises `KeyboardInterrupt`, since CPMpy's tools would take `False` for a proof. The `options` are those of
        `conche.Model.solve`.
        """
        _check(time_limit)
        start, (outputs, assumed) = time.perf_counter(), self._begin(assumptions)

        def show(solution: Solution) -> None:
            self._take(outputs, solution)
            self.print_display(display)

        answer = self._solver.solve(
            time_limit=time_limit,
            threads=threads,
            assumptions=[ours for _, ours in assumed],
            on_solution=None if display is None else show,
            **options,
        )
        self._take(outputs, answer.solution)
        self._end(answer, assumed, start)
        if answer.status is Status.INTERRUPTED and not answer:
            raise KeyboardInterrupt
        return bool(answer)

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        threads: int = 1,
        **options: Any,
    ) -> int:
        """Counts the solutions, or with an objective the optimal ones, and displays each. The solver stays usable."""
        _check(time_limit)
        start, (outputs, assumed) = time.perf_counter(), self._begin(assumptions)
        conditions, goal, optimum = [ours for _, ours in assumed], self._goal, None
        if isinstance(self.objective_, FloatSum):
            raise NotSupportedError("the optimal solutions of a FloatSum cannot be listed; scale it to integers")
        # Only the proved optimum tells which solutions to list.
        options = {**options, "absolute_gap": None, "relative_gap": None}
        if goal is not None:
            best = self._solver.solve(time_limit=time_limit, threads=threads, assumptions=conditions, **options)
            if best.status is Status.INTERRUPTED:
                raise KeyboardInterrupt
            if best.status is not Status.COMPLETE:
                self._take(outputs, None)
                self._end(dataclasses.replace(best, solution=None), assumed, start)
                return 0
            optimum = best.objective or 0
            conditions.append(goal[0] == optimum)
            self._solver.clear_objective()
            time_limit = None if time_limit is None else max(0, start + time_limit - time.perf_counter())
        count = 0
        try:
            search = self._solver.solutions(time_limit=time_limit, threads=threads, assumptions=conditions, **options)
            with contextlib.closing(search):
                for solution in itertools.islice(search, solution_limit):
                    count += 1
                    if display is not None:
                        self._take(outputs, solution, optimum)
                        self.print_display(display)
        finally:
            if goal is not None:
                self._aim(*goal)
        self._take(outputs, search.close().solution, optimum)
        self._end(search.close(), assumed, start)
        return count

    def get_core(self) -> list[Any]:
        """Assumptions of the last solve that are together enough for it to have no solution."""
        if self._core is None:
            raise ValueError("there is a core only after a solve has proved that there is no solution")
        return list(self._core)

    @classmethod
    def mus_native(cls, soft: Any, hard: Any = ()) -> list[Any]:
        """Some of `soft` that cannot all hold along with `hard`, and of which none can be left out."""
        soft, hard = toplevel_list(soft, merge_and=False), toplevel_list(list(flatlist([hard])))
        self = cls().add(hard)
        self._adopt(soft)
        originals: dict[Constraint | bool, Any] = {}
        for each in soft:
            # Each has all of its own decompositions, since any other may be left out.
            self._csemap = CSEMap()
            originals[conche.all_of(self._translate(each))] = each
        conflict = self._solver.minimal_conflict(assumptions=list(originals))
        if conflict is None:
            raise AssertionError("the constraints have a solution, so there is no conflict")
        if not conflict.is_minimal:
            raise KeyboardInterrupt
        members = list(conflict.assumptions)
        # The conflict may also have left out hard constraints, with which fewer soft ones are enough.
        for member in list(members) if hard else ():
            others = [other for other in members if other is not member]
            answer = self._solver.solve(assumptions=others)
            if answer.status is Status.INTERRUPTED:
                raise KeyboardInterrupt
            members = others if answer.status is Status.INFEASIBLE else members
        return [originals[member] for member in members]
