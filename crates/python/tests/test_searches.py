"""Several objectives, the planners' questions, the log, and the searches of the papers."""

import itertools
import logging
import os
import signal
import threading

import pytest

import conche
from conche import Maximize, Minimize, Model, ModelError, Restarts, Search, Status

GAINS, RISKS = [7, 3, 5, 1, 4], [0.5, 0.1, 0.4, 0.2, 0.1]
PACKS = [pack for pack in itertools.product((0, 1), repeat=5) if sum(pack) <= 3]


def scores(pack):
    return sum(itertools.compress(GAINS, pack)), round(sum(itertools.compress(RISKS, pack)), 1)


def portfolio():
    model = Model()
    takes = model.bools("takes", 5)
    model.post(takes.sum() <= 3)
    return model, takes, takes @ GAINS, takes @ RISKS


def queens(size):
    model = Model()
    rows = model.ints("row", size, 0, size - 1)
    model.post([conche.all_different(rows + [slope * i for i in range(size)]) for slope in (-1, 0, 1)])
    return model, rows


def test_objectives_in_order_and_their_front_are_those_of_brute_force():
    model, takes, gain, risk = portfolio()
    answer = model.lexicographic([Minimize(risk), Maximize(gain)], assumptions=[takes.sum() == 1])
    assert (answer.status, answer.objective, answer[gain]) == (Status.COMPLETE, 0.1, 4)

    points = set(map(scores, PACKS))
    front = [a for a in points if not any(b != a and b[0] >= a[0] and b[1] <= a[1] for b in points)]
    found = model.solver().pareto_front([Maximize(gain), Minimize(risk)])
    assert found.status is Status.COMPLETE
    assert [tuple(solution[[gain, risk]]) for solution in found] == sorted(front, reverse=True)


def test_diverse_solutions_are_each_the_best_that_is_left():
    model, takes, gain, _ = portfolio()
    model.maximize(gain)
    found, left = model.diverse(takes, 9, 3, time_limit=600), PACKS
    for solution in found:
        assert solution.objective == max(scores(pack)[0] for pack in left)
        left = [pack for pack in left if sum(a != b for a, b in zip(pack, solution[takes], strict=True)) >= 3]
    assert (found.status, left, found[0].objective) == (Status.COMPLETE, [], 16)


def test_a_compromise_gives_up_single_items_and_then_follows_the_objective():
    model = Model()
    works = model.bools("works", (2, 3))
    model.post(works.sum(axis=0) >= [1, 2, 1], name="cover")
    model.post(works.sum(axis=1) <= 1, name="rest")
    model.post([~works[0, 1]], name="wish")
    model.minimize(works.sum())
    found = model.compromise({"rest": 3, "rest[1]": 2, "cover": 9, "wish": 1})
    assert (found.given_up, found.cost) == (("rest[1]", "wish[0]: ~works[0][1]"), 3)
    assert found[works] == [[False, True, False], [True, True, True]]
    assert model.compromise({"wish": 1}).status is Status.INFEASIBLE


def test_ctrl_c_keeps_the_front_so_far():
    model, rows = queens(30)
    goals = [Maximize(rows @ range(30)), Minimize(rows[::2].sum()), Minimize(rows[::3].sum())]
    assert model.pareto_front(goals, solution_limit=2).status is Status.LIMIT_REACHED
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    found = model.pareto_front(goals)
    assert found.status is Status.INTERRUPTED and len(found)


@pytest.mark.parametrize("threads", [1, 0])
def test_the_log_goes_to_logging_only_when_asked_for(caplog, capfd, threads):
    model, _, gain, risk = portfolio()
    model.maximize(gain - risk)
    model.solve(threads=threads)
    assert not caplog.records
    answer = model.solve(threads=threads, log=True)
    assert {(record.name, record.levelno, record.thread) for record in caplog.records} == {
        ("conche", logging.INFO, threading.get_ident())
    }
    assert f"objective {answer.objective}, by " in caplog.text and answer.techniques().splitlines()[0] in caplog.text
    assert capfd.readouterr() == ("", "")


def test_a_logger_without_handlers_still_shows_the_log(capsys):
    alone = logging.Logger("alone")  # noqa: LOG001
    solver = queens(4)[0].solver()
    solver.solve(log=alone)
    assert "solution 1 after" in capsys.readouterr().err
    solver.solve()
    assert capsys.readouterr().err == ""


SEARCHES = [
    Search(learner="dynamic_backtracking", nogoods=True, heuristic="impact"),
    Search(learner="none", exploration="limited_discrepancy", engine="arc", presolve=False),
    Search(restarts=Restarts("geometric", 2, growth=1.2, counter="nodes", at_most=9), relaxation="always", cuts="mir"),
    Search(lns=["random", "propagation", "scattered"], lns_in_turn=True, lns_rounds=Restarts("linear", 5)),
    Search(free=True, heuristic="activity", local_search=False, structural_lns=False, switches={"skip_cause": False}),
    Search(favor="cores", learner="clauses"),
]


@pytest.mark.parametrize("search", SEARCHES)
def test_each_search_proves_the_same_optimum_in_its_own_way(search):
    model, rows = queens(7)
    model.maximize(rows @ [5, 0, 3, 9, 1, 0, 2])
    plain, answer = model.solve(), model.solve(search=search)
    assert (answer.status, answer.objective) == (Status.COMPLETE, plain.objective)
    assert answer.statistics != plain.statistics


def test_a_branching_is_followed_in_stages_also_on_a_solver():
    model = Model()
    xs = model.ints("x", 3, 0, 2)
    model.post(conche.all_different(xs))
    model.branch(xs[2:], values="max")
    solver = model.solver()
    assert solver.solve()[xs[2]] == 2
    solver.branch(xs, "first_fail", "max", last_conflict=True)
    assert solver.solve()[xs] == [1, 0, 2]
    solver.clear_branching()
    solver.branch(xs, greedy=True)
    search = solver.solutions()
    assert ([solution[xs] for solution in search], search.close().status) == ([[0, 1, 2]], Status.UNKNOWN)
    with solver.scope(), pytest.raises(ModelError, match="within a scope"):
        solver.solve(seed=1)


def test_a_seed_repeats_a_search_and_a_step_follows_the_direction():
    model = Model()
    x = model.int("x", 0, 1000)
    model.branch([x], values="random")
    draws = [model.solve(seed=seed)[x] for seed in (1, 2, 1)]
    assert draws[0] == draws[2] == model.solver().solve(seed=1)[x] != draws[1]

    solver = model.solver(search=Search(step=100))
    for aim, sign in ((solver.maximize, 1), (solver.minimize, -1)):
        aim(x)
        values = [sign * solution.objective for solution in solver.solutions()]
        assert len(values) > 1 and all(later >= earlier + 100 for earlier, later in itertools.pairwise(values))


def test_a_search_that_a_count_stops_is_resumed():
    model, rows = queens(8)
    solver, found = model.solver(), []
    search = solver.solutions(solution_limit=40)
    for _ in range(2):
        found += [tuple(solution[rows]) for solution in search]
        assert search.close().status is Status.LIMIT_REACHED
        search = solver.resume(solution_limit=40)
    found += [tuple(solution[rows]) for solution in search]
    assert (len(found), len(set(found)), search.close().status) == (92, 92, Status.COMPLETE)
    solver.post(rows[0] == 0)
    with pytest.raises(ModelError, match="no search to resume"):
        solver.resume()


def test_propagation_is_asked_and_explained():
    model = Model()
    x, y = model.int("x", 0, 9), model.int("y", 0, 9)
    model.post(x + 5 <= y, name="gap")
    model.post(x != 2)
    early = y <= 8
    assert model.propagate([x], assumptions=[early]) == [[range(2), range(3, 4)]]
    assert [model.holds(c) for c in (y > 4, y > 5, y < 5)] == [True, None, False]
    why = model.why_not(x, 4, assumptions=[early])
    assert (why.constraints, why.assumptions, model.why_not(x, 4)) == (("gap",), (early,), None)


def test_a_rule_covers_its_items_and_no_constraint_whose_text_begins_like_it(tmp_path):
    model = Model()
    rest = model.bools("rest", 2)
    model.post(rest[0], rest[0] + rest[1] == 2)
    model.post(rest.sum() <= 1, name="budget")
    model.post([rest[0] >= 0, rest[1] <= 0], name="rest")
    model.save(tmp_path / "model.json")
    for each in (model, Model.load(tmp_path / "model.json")):
        found = each.compromise({"rest": 1, "rest[1]": 2, "budget": 10})
        assert (found.given_up, found.cost) == (("budget", "rest[1]: rest[1] <= 0"), 12)


def test_a_listing_that_is_left_and_resumed_loses_nothing():
    model = Model()
    xs, solver = model.ints("x", 6, 0, 2), model.solver()
    search, found = solver.solutions(), []
    for count in (300, 1, 0, 5, 420, None):
        found += [tuple(solution[xs]) for solution in itertools.islice(search, count)]
        status, search = search.close().status, solver.resume()
    assert (sorted(found), status) == (list(itertools.product(range(3), repeat=6)), Status.COMPLETE)


def test_a_proof_after_a_resume_has_the_solution_from_before():
    model, rows = queens(6)
    model.maximize(rows[0])
    model.branch(rows, values="max")
    solver = model.solver()
    assert solver.solve(solution_limit=1).objective == 4
    search = solver.resume()
    assert (list(search), search.close().status, search.close().objective) == ([], Status.COMPLETE, 4)


def test_a_step_is_in_the_unit_of_the_objective_and_holds_for_diverse_solutions():
    model = Model()
    x = model.int("x", 0, 11)
    model.branch([x])
    model.maximize(0.25 * x)
    assert [solution.objective for solution in model.solutions(search=Search(step=1))] == [0, 1, 2]
    assert model.diverse([x], 1, 1, search=Search(step=1))[0].objective == 2
