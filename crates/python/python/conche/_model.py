"""Models, and solvers that can be changed between solves."""

from __future__ import annotations

import contextlib
import operator
from collections.abc import Iterator
from os import PathLike
from typing import TYPE_CHECKING

from ._building import Building
from ._hints import Hints
from ._native import Job, ModelError, Problem
from ._search import Call, Options, Solutions
from ._solving import Solving
from ._strategies import Search
from ._types import Number

if TYPE_CHECKING:
    import builtins

    from typing_extensions import Unpack


def _configure(problem: Problem, search: Search | None, seed: int) -> None:
    if not 0 <= operator.index(seed) < 2**64:
        raise ValueError(f"the seed must be from 0 to 2**64 - 1, but is {seed}")
    if search is not None and not isinstance(search, Search):
        raise TypeError(f"expected a Search, but got {search!r}")
    problem.configure(search, seed)


class Model(Building, Solving):
    """A problem: variables, constraints and perhaps an objective. It prints as it was written.

    Each solve starts afresh. To keep what one solve has learnt for the next, use a `solver`.
    """

    def __init__(self) -> None:
        self._problem, self._hints, self._goal = Problem(), Hints(), ""

    @staticmethod
    def load(path: str | PathLike[str]) -> Model:
        """Reads a model that `save` has written, in any language. `find` gives its variables."""
        model = Model()
        model._problem, model._goal = Problem.load(path)
        # Of two hints for one variable, a search takes the first.
        hints = model._problem.hints()
        model.hint([*hints, *reversed(hints)])
        return model

    def _for_search(self, call: Call) -> Problem:
        self._hints.hand_to(self._problem)
        problem = self._problem.copy(is_single_use=True)
        _configure(problem, call.search, call.seed or 0)
        return problem

    def minimize(self, objective: Number) -> None:
        super().minimize(objective)
        self._goal = f"minimize {objective}"

    def maximize(self, objective: Number) -> None:
        super().maximize(objective)
        self._goal = f"maximize {objective}"

    def solver(self, *, seed: builtins.int = 0, search: Search | None = None) -> Solver:
        """A solver for the model as it stands. One `seed` on one thread always gives the same search."""
        return Solver(self, seed=seed, search=search)

    def copy(self) -> Model:
        """A model that can be changed apart from this one, and that takes the variables which this one has now."""
        other = Model()
        other._problem, other._goal = self._problem.copy(is_single_use=False), self._goal
        other._hints = self._hints.copy()
        return other

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Model:
        return self.copy()

    def __str__(self) -> str:
        return (self._problem.text() + self._goal).rstrip("\n")

    def __repr__(self) -> str:
        lines = str(self).splitlines()
        shown = lines if len(lines) <= 30 else [*lines[:20], f"... and {len(lines) - 25} more lines", *lines[-5:]]
        return "\n  ".join(["<conche.Model", *shown]) + ">"


class Solver(Building, Solving):
    """A copy of a model that keeps what it has learnt from one solve to the next. It is built and solved like a model.

    It runs one search at a time: changing it, or starting another search, ends the one before. It starts afresh after a
    new branching, and for a solve whose seed or search is not that of the solve before.
    """

    def __init__(self, model: Model, *, seed: builtins.int = 0, search: Search | None = None) -> None:
        if not isinstance(model, Model):
            raise TypeError(f"expected a Model, but got {model!r}")
        self._problem = model._problem.copy(is_single_use=False)
        self._hints = model._hints.copy()
        _configure(self._problem, search, seed)
        self._own = self._in_use = search, seed
        # The search that can be resumed, if there is one.
        self._resumable: Call | None = None

    def _use(self, search: Search | None, seed: builtins.int) -> None:
        if search is not self._in_use[0] or seed != self._in_use[1]:
            _configure(self._problem, search, seed)
            self._in_use = search, seed

    def _for_search(self, call: Call) -> Problem:
        search, seed = self._own
        self._use(call.search or search, seed if call.seed is None else call.seed)
        self._hints.hand_to(self._problem)
        self._resumable = None
        return self._problem

    def _start(self, goal: str, arguments: object, call: Call, streams: builtins.bool = False) -> Job:
        job = super()._start(goal, arguments, call, streams)
        if goal in ("solve", "list") and call.threads == 1:
            self._resumable = call
        return job

    def resume(self, **options: Unpack[Options]) -> Solutions:
        """The further solutions of the last `solve` or `solutions` on one thread, within new limits.

        Its assumptions, its seed and its search stay. A change to the solver has ended that search.
        """
        call = Call.of(options)
        if self._resumable is None or not self._problem.is_untouched():
            raise ModelError("there is no search to resume: it must be the solver's last call, and on one thread")
        if call.assumptions or call.seed is not None or call.search is not None:
            raise ModelError("a search that is resumed keeps its assumptions, its seed and its `search`")
        return Solutions(self._problem.start("resume", None, call, True), self._resumable.assumptions)

    @contextlib.contextmanager
    def scope(self) -> Iterator[None]:
        """A `with` block whose constraints are taken back at its end. Variables, hints and the objective stay."""
        self._use(*self._own)
        self._problem.push()
        try:
            yield
        finally:
            self._problem.pop()

    def clear_objective(self) -> None:
        """Makes later solves take any solution."""
        self._use(*self._own)
        self._problem.clear_objective()

    def stop(self) -> None:
        """Ends the current search, if there is one. Any thread may call it."""
        self._problem.interrupt()

    def __setstate__(self, state: dict[str, object]) -> None:
        """A pickle has its model and its settings, and not what it has learnt."""
        vars(self).update(state, _resumable=None)
        _configure(self._problem, *self._in_use)
