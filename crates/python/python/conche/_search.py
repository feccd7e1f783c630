"""Following a search, which runs on a thread of its own."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ._answer import Answer, Conflict, Solution, Status
from ._native import Job
from ._types import Condition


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
        status, bound, counts, history, blamed, _ = self._job.report()
        if bound is None and self._last is not None:
            bound = self._last.bound
        failed = tuple(self._assumptions[i] for i in blamed)
        return Answer(Status(status), self._last, bound, failed, dict(counts), history)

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


def conflict(job: Job, assumptions: tuple[Condition, ...]) -> Conflict | None:
    """Runs a search for a minimal conflict to its end."""
    try:
        job.next()
    except BaseException as error:
        job.stop()
        if not isinstance(error, KeyboardInterrupt) or job.report()[-1] is None:
            raise
    status, _, _, _, blamed, found = job.report()
    if found is not None:
        names, is_minimal = found
        return Conflict(tuple(names), tuple(assumptions[i] for i in blamed), is_minimal)
    if Status(status) is Status.SATISFIED:
        return None
    failure = TimeoutError if Status(status) is Status.LIMIT_REACHED else RuntimeError
    raise failure(f"the search found neither a solution nor a conflict: the status is {Status(status).name}")
