"""Ending a search from outside. None of these searches would end by itself within hours."""

import _thread
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from brute import golomb, is_ruler

import conche
from conche import Status

HANG = 60


@pytest.fixture
def ctrl_c():
    """Sends Ctrl-C after a delay. Python ignores it in a process that a shell started in the background."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: threading.Timer(0.1, _thread.interrupt_main).start()
    signal.signal(signal.SIGINT, earlier)


def pigeons():
    """No solution, and no short proof of that."""
    model = conche.Model()
    xs = model.ints("x", 40, 0, 38)
    model.post([(a - b) ** 2 > 0 for i, a in enumerate(xs) for b in xs[:i]])
    return model


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_keeps_the_best_solution(ctrl_c, threads):
    model, marks = golomb(16)
    solver, seen = model.solver(), []

    def on_solution(solution):
        if not seen:
            ctrl_c()
        seen.append(solution.objective)

    answer = solver.solve(threads=threads, on_solution=on_solution, time_limit=HANG)
    assert answer.status is Status.INTERRUPTED
    assert answer.objective <= seen[-1] and is_ruler(answer[marks])
    assert solver.solve(assumptions=[marks[1] < 0]).status is Status.INFEASIBLE


def test_ctrl_c_ends_a_search_that_finds_nothing(ctrl_c):
    model = pigeons()
    ctrl_c()
    assert model.solve(time_limit=HANG).status is Status.INTERRUPTED
    search = model.solutions(time_limit=HANG)
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
        next(search)
    assert search.close().status is Status.INTERRUPTED
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
        model.minimal_conflict(time_limit=HANG)


def test_python_runs_during_a_solve_and_can_stop_it():
    solver = pigeons().solver()
    with ThreadPoolExecutor() as pool:
        future = pool.submit(solver.solve, time_limit=HANG)
        while not future.done():
            threading.Event().wait(0.05)
            solver.stop()
    assert future.result().status is Status.INTERRUPTED


@pytest.mark.parametrize("threads", [1, 2])
def test_the_memory_limit_holds_for_one_call(threads: int) -> None:
    solver = golomb(5)[0].solver()
    # The first time, the limit ends the building of the solver. The second time, it ends the search.
    for _ in range(2):
        assert solver.solve(memory_limit=1, threads=threads).status is Status.OUT_OF_MEMORY
        search = solver.solutions(memory_limit=1, threads=threads)
        assert not list(search) and search.close().status is Status.OUT_OF_MEMORY
        with solver.scope():
            assert solver.solve(threads=threads).objective == 11
    for ample in (2**20, float("inf")):
        assert solver.solve(memory_limit=ample, threads=threads).status is Status.COMPLETE


@pytest.mark.parametrize("limit", [-1, float("nan")])
def test_a_memory_limit_is_at_least_zero(limit: float) -> None:
    with pytest.raises(ValueError, match="memory limit must be at least 0 megabytes"):
        conche.Model().solve(memory_limit=limit)


def test_a_stop_between_searches_is_forgotten():
    solver = golomb(5)[0].solver()
    for _ in range(2):
        solver.stop()
        assert solver.solve().objective == 11


def test_python_exits_during_a_search_and_needs_no_other_package():
    script = """
import sys, threading, brute
model, _ = brute.golomb(16)
search = model.solutions(threads=2)
next(search)
threading.Thread(target=model.solve, daemon=True).start()
assert not {"numpy", "pandas", "cpmpy"} & set(sys.modules)
"""
    command = [sys.executable, "-c", script]
    end = subprocess.run(command, cwd=Path(__file__).parent, timeout=HANG, capture_output=True, check=False)
    assert (end.returncode, end.stderr) == (0, b"")
