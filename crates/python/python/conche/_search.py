"""Following a search, which runs on a thread of its own."""

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypedDict

from ._answer import Answer, Conflict, Solution, Status
from ._arguments import leaves
from ._native import Job, Report
from ._strategies import Search
from ._types import Condition


class Options(TypedDict, total=False):
    """What every search takes. `Model.solve` tells what each means."""

    time_limit: float | None
    memory_limit: float | None
    node_limit: int | None
    failure_limit: int | None
    backtrack_limit: int | None
    solution_limit: int | None
    relative_gap: float | None
    absolute_gap: float | None
    assumptions: Iterable[Condition]
    seed: int | None
    search: Search | None
    log: bool | logging.Logger


@dataclass(kw_only=True)
class Call:
    """The options of one search, as the native module reads them."""

    time_limit: float | None = None
    memory_limit: float | None = None
    node_limit: int | None = None
    failure_limit: int | None = None
    backtrack_limit: int | None = None
    solution_limit: int | None = None
    relative_gap: float | None = None
    absolute_gap: float | None = None
    assumptions: tuple[Condition, ...] = ()
    seed: int | None = None
    search: Search | None = None
    log: bool | logging.Logger = False
    threads: int = 1

    @staticmethod
    def of(options: Options, threads: int = 1) -> "Call":
        if unknown := [name for name in options if name not in Options.__annotations__]:
            raise TypeError(
                f"there is no option `{unknown[0]}` here; the names are {', '.join(Options.__annotations__)}"
            )
        assumptions = tuple(leaves([options.get("assumptions", ())]))
        return Call(**{**options, "assumptions": assumptions}, threads=threads)  # type: ignore[arg-type]

    @property
    def emit(self) -> Callable[[str], object] | None:
        """What takes each line of the log. Asking for the log is enough to see it, whatever a logger's level is."""
        if not self.log:
            return None
        logger = self.log if isinstance(self.log, logging.Logger) else logging.getLogger("conche")
        target = logger if logger.hasHandlers() else logging.StreamHandler()
        return lambda line: target.handle(logger.makeRecord(logger.name, logging.INFO, "", 0, "%s", (line,), None))


def answer_of(report: Report, solution: Solution | None, assumptions: tuple[Condition, ...]) -> Answer:
    for warning in report.warnings:
        warnings.warn(warning, stacklevel=4)
    bound = solution.bound if report.bound is None and solution is not None else report.bound
    failed = tuple(assumptions[place] for place in report.assumptions)
    return Answer(Status(report.status), solution, bound, failed, dict(report.counts), report.history, report.tree)


class Solutions(Iterator[Solution]):
    """The solutions of one search, which runs as they are taken. Dropping it ends the search."""

    def __init__(self, job: Job, assumptions: tuple[Condition, ...]) -> None:
        self._job, self._assumptions = job, assumptions
        self._last: Solution | None = None
        self._answer: Answer | None = None

    def __next__(self) -> Solution:
        if self._answer is not None:
            raise StopIteration
        try:
            values = self._job.next()
        except KeyboardInterrupt:
            self._interrupt()
            raise
        if values is None:
            self._answer = self._report()
            raise StopIteration
        self._last = Solution(values)
        return self._last

    def close(self) -> Answer:
        """Ends the search if it has not ended, and tells how it stands. The answer has the last solution taken."""
        if self._answer is None:
            self._job.stop()
            self._answer = self._report()
            if self._last is None and self._answer.status is Status.SATISFIED:
                self._answer = replace(self._answer, status=Status.INTERRUPTED)
        return self._answer

    def _report(self) -> Answer:
        # A search that is resumed may only prove the solution from before.
        if self._last is None and (values := self._job.latest()) is not None and values.objective() is not None:
            self._last = Solution(values)
        return answer_of(self._job.report(), self._last, self._assumptions)

    def _take_latest(self) -> None:
        values = self._job.latest()
        self._last = None if values is None else Solution(values)

    def _interrupt(self) -> Answer:
        self._job.stop()
        self._take_latest()
        self._answer = replace(self._report(), status=Status.INTERRUPTED)
        return self._answer


def _asks_to_stop(result: object) -> bool:
    """Reads a callback's result. A true one that is no Boolean may be a wish to stop, or the count from `write`."""
    is_numpy_bool = getattr(result, "shape", None) == () and getattr(result, "dtype", None) == "bool"
    if isinstance(result, bool) or is_numpy_bool:
        return bool(result)
    if not result:
        return False
    raise TypeError(
        f"on_solution must return True to end the search, or else None or False, but returned {result!r}. "
        "In place of a lambda, write a def that returns nothing"
    )


def solve(search: Solutions, on_solution: Callable[[Solution], object] | None) -> Answer:
    """Runs a search to its end. It hands over its solutions only if there is a callback."""
    try:
        if on_solution is None:
            search._job.next()
            search._take_latest()
            return search._report()
        for solution in search:
            if _asks_to_stop(on_solution(solution)):
                break
        return search.close()
    except KeyboardInterrupt:
        return search._interrupt()
    except BaseException:
        # The traceback keeps the search alive, so dropping it would not end it.
        search._job.stop()
        raise


def finish(job: Job) -> tuple[Status, Report]:
    """Runs a search that hands over nothing before its end. Ctrl-C keeps what it has found."""
    try:
        job.next()
    except BaseException as error:
        job.stop()
        if not isinstance(error, KeyboardInterrupt):
            raise
        return Status.INTERRUPTED, job.report()
    report = job.report()
    return Status(report.status), report


def conflict(job: Job, assumptions: tuple[Condition, ...]) -> Conflict | None:
    """Runs a search for a minimal conflict to its end."""
    try:
        job.next()
    except BaseException as error:
        job.stop()
        if not isinstance(error, KeyboardInterrupt) or job.report().rules is None:
            raise
    report = job.report()
    if report.rules is not None:
        return Conflict(tuple(report.rules), tuple(assumptions[i] for i in report.assumptions), report.is_minimal)
    status = Status(report.status)
    if status is Status.SATISFIED:
        return None
    failure = TimeoutError if status is Status.LIMIT_REACHED else RuntimeError
    raise failure(f"the search found neither a solution nor a conflict: the status is {status.name}")
