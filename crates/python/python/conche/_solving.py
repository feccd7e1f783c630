"""Setting goals and searching, which a `Model` and a `Solver` both do."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _search
from ._answer import Answer, Compromise, Conflict, Results, Solution, Status
from ._arguments import flat, leaves, ordered
from ._hints import Hints
from ._native import BoolVar, Constraint, IntVar, Job, Problem, RealVar, Report, constraint
from ._search import Call, Options, Solutions
from ._sets import SetVar
from ._strategies import Exploration, Heuristic, Maximize, Minimize, Operator, Stage, ValueOrder, VarOrder
from ._types import Condition, Number, Operand

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _directed(objectives: Iterable[Minimize | Maximize]) -> list[tuple[Number, bool]]:
    pairs = []
    for objective in ordered(objectives):
        if not isinstance(objective, Minimize | Maximize):
            raise TypeError(f"expected conche.Minimize(value) or conche.Maximize(value), but got {objective!r}")
        pairs.append((objective.value, isinstance(objective, Maximize)))
    return pairs


def _results(status: Status, report: Report) -> Results:
    return Results(status, tuple(map(Solution, report.solutions)))


class Solving:
    _problem: Problem
    _hints: Hints

    def _for_search(self, call: Call) -> Problem:
        """The problem to search, with its hints and with the seed and the search of `call`."""
        raise NotImplementedError

    def _start(self, goal: str, arguments: object, call: Call, streams: bool = False) -> Job:
        return self._for_search(call).start(goal, arguments, call, streams)

    def minimize(self, objective: Number) -> None:
        """Asks for the solution with the least `objective`, in place of any earlier objective."""
        self._problem.set_objective(objective, False)

    def maximize(self, objective: Number) -> None:
        """Asks for the solution with the greatest `objective`, in place of any earlier objective."""
        self._problem.set_objective(objective, True)

    def hint(self, hints: Solution | Mapping[Any, Any] | Iterable[tuple[Any, Any]]) -> None:
        """Adds values to try first: a solution, a dict, or pairs of a variable and a value.

        Earlier hints stay, except those for the same variables.
        """
        self._hints.add(self._problem, hints)

    def clear_hints(self) -> None:
        """Takes back all the hints."""
        self._hints.clear()

    def branch(
        self,
        xs: Iterable[Operand] | Iterable[RealVar] | Iterable[SetVar],
        variables: VarOrder = "input",
        values: ValueOrder = "min",
        operator: Operator = "assign",
        *,
        heuristic: Heuristic | None = None,
        last_conflict: bool = False,
        conflict_ordering: bool = False,
        greedy: bool = False,
        exploration: Exploration | None = None,
        discrepancies: builtins.int | None = None,
    ) -> None:
        """Says how to decide `xs`, once those of earlier calls are decided. It turns free search off.

        A `heuristic` takes the place of the two orders and the operator. A `greedy` stage never tries the other branch,
        and so proves nothing.
        """
        chosen = [x._handle if isinstance(x, SetVar) else x for x in ordered(xs)]
        wrappers = last_conflict, conflict_ordering, greedy
        self._problem.branch(
            Stage(chosen, variables, values, operator, heuristic, *wrappers, exploration, discrepancies)
        )

    def clear_branching(self) -> None:
        """Takes back every call of `branch`."""
        self._problem.branch(None)

    def solve(
        self,
        *,
        threads: builtins.int = 1,
        on_solution: Callable[[Solution], object] | None = None,
        **options: Unpack[Options],
    ) -> Answer:
        """Finds one solution, or with an objective the best. Ctrl-C ends the search, and keeps the best so far.

        Args:
            threads: How many solvers work together, or 0 for one on each core. The runs of several do not repeat.
            on_solution: It is called on this thread with each better solution. It returns `True` to end the search,
                and otherwise `None` or `False`.
            time_limit: The seconds that the call may take.
            memory_limit: The megabytes that the whole process may have, including Python's own.
            node_limit, failure_limit, backtrack_limit, solution_limit: Limits that are the same in every run.
            relative_gap: The search is content once no solution can be better by more than this fraction.
            absolute_gap: The same, for an amount.
            assumptions: Constraints for this call alone. The answer tells which are to blame if there is no solution.
            seed: One seed on one thread always gives the same search.
            search: A `Search`, to say how to search.
            log: Whether to tell the logger `conche` how the search goes, or another logger to tell.
        """
        if on_solution is not None and not callable(on_solution):
            raise TypeError(f"on_solution must be a function of a solution, and not {on_solution!r}")
        call = Call.of(options, threads)
        job = self._start("solve", None, call, on_solution is not None)
        return _search.solve(Solutions(job, call.assumptions), on_solution)

    def solutions(self, *, threads: builtins.int = 1, **options: Unpack[Options]) -> Solutions:
        """Every solution, each once, or with an objective ever better ones. The options are those of `solve`.

        The iterator's `close` tells whether it ended with a proof or at a limit.
        """
        call = Call.of(options, threads)
        return Solutions(self._start("list", None, call, True), call.assumptions)

    def lexicographic(self, objectives: Iterable[Minimize | Maximize], **options: Unpack[Options]) -> Answer:
        """Finds the solution that is best for the first objective, among those for the second, and so on.

        The model's own objective plays no part. The answer's objective and bound are those of the first.
        """
        call = Call.of(options)
        status, report = _search.finish(self._start("lexicographic", _directed(objectives), call))
        solution = Solution(report.solutions[0]) if report.solutions else None
        return replace(_search.answer_of(report, solution, call.assumptions), status=status)

    def pareto_front(self, objectives: Iterable[Minimize | Maximize], **options: Unpack[Options]) -> Results:
        """Finds the solutions that cannot be improved for one objective without getting worse for another.

        There is one for each point, by the first objective, the best first. With `COMPLETE`, they are the whole front.
        """
        return _results(*_search.finish(self._start("pareto", _directed(objectives), Call.of(options))))

    def diverse(
        self, xs: Iterable[Operand], count: SupportsIndex, difference: SupportsIndex, **options: Unpack[Options]
    ) -> Results:
        """Finds up to `count` solutions, any two of which differ on at least `difference` of `xs`.

        Each is the best that differs so much from those before it, and has an equal part of the time that is left.
        """
        return _results(*_search.finish(self._start("diverse", (flat(xs), count, difference), Call.of(options))))

    def compromise(self, costs: Mapping[str, SupportsIndex], **options: Unpack[Options]) -> Compromise:
        """Finds the cheapest constraints to give up so that the rest have a solution, and then the best such solution.

        `costs` has what it costs to give up one constraint of each name. A name also stands for its items, so `rest`
        covers `rest[Ann][Mon]`, unless that or `rest[Ann]` has a cost of its own.
        """
        if not hasattr(costs, "items"):
            raise TypeError(f"the costs must be a dict from the name of each rule to its cost, and not {costs!r}")
        status, report = _search.finish(self._start("compromise", costs.items(), Call.of(options)))
        return Compromise(
            status, Solution(report.solutions[0]) if report.solutions else None, tuple(report.rules or ())
        )

    def minimal_conflict(self, **options: Unpack[Options]) -> Conflict | None:
        """Constraints and assumptions that cannot all hold, none of which can be left out. `None` if all can hold.

        Raises:
            TimeoutError: A limit was reached before there was a solution or any conflict.
        """
        call = Call.of(options)
        return _search.conflict(self._start("conflict", None, call), call.assumptions)

    def boxes(
        self, xs: Iterable[RealVar | Operand], **options: Unpack[Options]
    ) -> tuple[Status, list[list[tuple[float, float]]]]:
        """The ends of `xs` in every narrow box that propagation cannot refute, with or without a solution in it.

        If the status is a proof, every solution lies in one of them.
        """
        status, report = _search.finish(self._start("boxes", ordered(xs), Call.of(options)))
        return status, report.boxes

    def propagate(
        self, xs: Iterable[IntVar | BoolVar], *, assumptions: Iterable[Condition] = ()
    ) -> list[list[range]] | None:
        """The ranges of values that propagation alone leaves each of `xs`, or `None` if it fails."""
        domains = self._for_search(Call()).propagate(ordered(xs), leaves([assumptions]))
        return None if domains is None else [[range(first, last + 1) for first, last in each] for each in domains]

    def holds(self, condition: Condition, *, assumptions: Iterable[Condition] = ()) -> bool | None:
        """Whether propagation alone shows that `condition` holds or is broken. It is `None` if it shows neither."""
        return self._for_search(Call()).holds(condition, leaves([assumptions]))

    def why_not(
        self, variable: IntVar | BoolVar, value: SupportsIndex, *, assumptions: Iterable[Condition] = ()
    ) -> Conflict | None:
        """The constraints and assumptions by which propagation removes `value` from `variable`, if it does."""
        assumed = tuple(leaves([assumptions]))
        found = self._for_search(Call()).why_not(variable, value, assumed)
        return None if found is None else Conflict(tuple(found[0]), tuple(assumed[i] for i in found[1]), False)

    def split(self, count: SupportsIndex, *, time_limit: float = 60) -> list[Constraint]:
        """At most `count` constraints, of which each solution keeps exactly one. Solve each part by assuming one."""
        parts = self._for_search(Call()).split(count, time_limit)
        return [constraint("all_of", [x.is_in(range(first, last + 1)) for x, first, last in part]) for part in parts]

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the model to a JSON file, with its objective, its hints and its branching.

        `Model.load` reads that, and so does the program `conche`.
        """
        self._hints.hand_to(self._problem)
        self._problem.save(path)

    def load_solution(self, path: str | PathLike[str]) -> Solution:
        """Reads what `Solution.save` has written, as values for the variables that have the same names here.

        They are not checked against the constraints, so they can be the hint or the earlier plan of a changed model.
        """
        return Solution(self._problem.load_solution(path))
