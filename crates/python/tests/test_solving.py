"""Objectives, hints, assumptions, scopes, conflicts, callbacks and threads."""

import itertools
import random

import numpy as np
import pytest
from brute import golomb, is_ruler, listed

import conche
from conche import Status


def queens(size):
    model = conche.Model()
    rows = model.ints("row", size, 0, size - 1)
    model.post([conche.all_different(rows + [slope * i for i in range(size)]) for slope in (-1, 0, 1)])
    return model, rows


@pytest.mark.parametrize("threads", [1, 3])
def test_listing_solving_and_optimising(threads):
    model, rows = queens(8)
    found = listed(model, rows, threads=threads)
    assert len(set(found)) == len(found) == 92
    answer = model.solve(threads=threads)
    assert (answer.status, answer.objective) == (Status.SATISFIED, None)
    assert tuple(answer[rows]) in found

    model, marks = golomb(6)
    seen = []
    answer = model.solve(threads=threads, on_solution=lambda solution: seen.append(solution.objective))
    assert (answer.status, answer.objective, answer.bound) == (Status.COMPLETE, 17, 17)
    assert seen == sorted(set(seen), reverse=True) and seen[-1] == 17
    assert is_ruler(answer[marks]) and answer.statistics["nodes"] > 0


@pytest.mark.parametrize("threads", [1, 2])
def test_a_callback_can_stop_or_raise(threads):
    model, marks = golomb(16)
    solver, seen = model.solver(), []
    answer = solver.solve(threads=threads, on_solution=lambda solution: seen.append(solution) or True)
    assert (answer.status, seen) == (Status.SATISFIED, [answer.solution])
    with pytest.raises(ZeroDivisionError):
        solver.solve(threads=threads, on_solution=lambda solution: 1 / 0)
    assert is_ruler(next(solver.solutions())[marks])


def test_a_listing_that_is_cut_short_claims_no_proof():
    model, _ = queens(8)
    for taken in (0, 1, 91):
        search = model.solutions()
        last = [None, *itertools.islice(search, taken)][-1]
        answer = search.close()
        assert answer.status is (Status.SATISFIED if taken else Status.INTERRUPTED)
        assert answer.solution is last and list(search) == []


@pytest.mark.parametrize("threads", [1, 2])
def test_a_time_limit_ends_a_search(threads):
    model, _ = golomb(16)
    assert model.solve(time_limit=0.05, threads=threads).status is Status.LIMIT_REACHED
    assert model.solve(time_limit=0, threads=threads).status is Status.LIMIT_REACHED
    model = conche.Model()
    model.ints("x", 30, 0, 9)
    search = model.solutions(time_limit=0.05, threads=threads)
    assert sum(1 for _ in search) < 10**9 and search.close().status is Status.LIMIT_REACHED
    assert model.solve(time_limit=float("inf"), threads=threads)


def test_a_gap_and_an_unbounded_objective():
    model, _ = golomb(16)
    assert model.solve(relative_gap=1).status is Status.SATISFIED
    model = conche.Model()
    model.maximize(model.int("x", 0))
    assert model.solve().status is Status.UNBOUNDED


@pytest.mark.parametrize("result", [True, np.True_, False, np.False_, None])
def test_only_a_true_boolean_from_a_callback_ends_the_search(result):
    answer = golomb(6)[0].solve(on_solution=lambda solution: result)
    assert answer.status is (Status.SATISFIED if result else Status.COMPLETE)


def test_hints_steer_the_next_solve():
    model, rows = queens(8)
    solutions = list(model.solutions())
    model.hint(solutions[50])
    solver = model.solver()
    assert solver.solve()[rows] == model.solve()[rows] == solutions[50][rows]
    solver.hint(dict(zip(rows, solutions[7][rows], strict=True)))
    assert solver.solve()[rows] == solutions[7][rows]
    solver.hint(zip(rows, solutions[80][rows], strict=True))
    assert solver.solve()[rows] == solutions[80][rows]


@pytest.mark.parametrize("stage", ["model", "solver", "solved"])
def test_hints_add_up_and_the_last_for_a_variable_counts(stage):
    model = conche.Model()
    xs, b = model.ints("x", 4, 0, 99), model.bool("b")
    other = model.solve(assumptions=[xs == [11, 22, 33, 44], b]).solution
    if stage != "model":
        model = model.solver()
    if stage == "solved":
        model.solve()
    for x, value in zip(xs, [70, 15, 42, 8], strict=True):
        model.hint({x: value})
    model.hint({b: True})
    assert model.solve()[[xs, b]] == [[70, 15, 42, 8], True]
    model.hint([(xs[1], 16), (xs[2] + 1, 51), (~b, True)])
    with pytest.raises(TypeError):
        model.hint({xs[0]: 1, xs[3]: 0.5})
    assert model.solve()[[xs, b]] == [[70, 16, 50, 8], False]
    model.hint({xs[0] + xs[1]: 5})
    model.hint(other)
    assert model.solve()[[xs, b]] == [[11, 22, 33, 44], True]


def test_copies_have_their_own_hints_and_can_clear_them():
    model = conche.Model()
    xs = model.ints("x", 2, 0, 99)
    unhinted = model.solve()[xs]
    model.hint({xs[0]: 70})
    copy, solver = model.copy(), model.solver()
    for value, each in enumerate([model, copy, solver], 40):
        each.hint({xs[1]: value})
    assert [each.solve()[xs] for each in (model, copy, solver)] == [[70, 40], [70, 41], [70, 42]]
    copy.clear_hints()
    assert (copy.solve()[xs], model.solve()[xs]) == (unhinted, [70, 40])
    solver = model.solver()
    solver.clear_hints()
    assert solver.solve()[xs] == unhinted


def test_a_hidden_variable_multiplies_no_solutions():
    model = conche.Model()
    root = model.int("root", -3, 3, output=False)
    model.bools("free", 3, output=False)
    assert listed(model, [model.define("square", root**2)]) == [(0,), (1,), (4,), (9,)]


def test_a_seed_repeats():
    model, marks = golomb(7)
    runs = [[solution[marks] for solution in model.solver(seed=5).solutions()] for _ in range(2)]
    assert runs[0] == runs[1]


def random_rule(draw, count):
    i, j, k = (draw.randrange(count) for _ in range(3))
    c = draw.randint(0, 4)
    return draw.choice(
        [
            lambda xs: xs[i] + xs[j] != c,
            lambda xs: xs[i] * xs[j] <= xs[k] + c,
            lambda xs: (xs[i] < xs[j]) | (xs[k] % 2 == c % 2),
            lambda xs: abs(xs[i] - c) >= xs[k],
        ]
    )


@pytest.mark.parametrize("seed", range(25))
def test_a_solver_follows_random_changes(seed):
    draw, model = random.Random(seed), conche.Model()
    xs, rules = list(model.ints("x", 2, 0, 3)), []
    solver = model.solver()

    def truth(rules):
        return [row for row in itertools.product(range(4), repeat=len(xs)) if all(rule(row) for rule in rules)]

    def ask(rules):
        assumed, threads = [random_rule(draw, len(xs)) for _ in range(draw.randrange(3))], draw.choice([1, 1, 2])
        assumptions, rows = [rule(xs) for rule in assumed], truth(rules + assumed)
        if draw.random() < 0.5:
            solver.clear_objective()
            assert listed(solver, xs, assumptions=assumptions, threads=threads) == rows
            return
        solver.maximize(xs[0] * xs[-1] - xs[1])
        answer = solver.solve(assumptions=assumptions, threads=threads)
        assert answer.objective == max((row[0] * row[-1] - row[1] for row in rows), default=None)
        blamed = [
            rule for rule, each in zip(assumed, assumptions, strict=True) if each in set(answer.failed_assumptions)
        ]
        assert bool(truth(rules + blamed)) == bool(answer)

    def change(rules, depth):
        for _ in range(4):
            step = draw.randrange(4)
            if step == 0 and len(xs) < 4:
                xs.append(solver.int(f"y{len(xs)}", 0, 3))
            elif step == 1 and depth < 2:
                with solver.scope():
                    change(list(rules), depth + 1)
            else:
                rules.append(random_rule(draw, len(xs)))
                solver.post(rules[-1](xs))
            if draw.random() < 0.6:
                ask(rules)

    change(rules, 0)
    ask(rules)
    assert len(list(model.solutions())) == 16


def test_a_model_blames_only_the_assumptions_that_clash():
    model, rows = queens(8)
    model.maximize(rows[3])
    clash = (rows[0] == 2, rows[1] == 3)
    assert model.solve(assumptions=[model.bool("free"), *clash]).failed_assumptions == clash


def test_a_minimal_conflict_names_its_members():
    model = conche.Model()
    start, end = model.int("start", 0, 24), model.int("end", 0, 24)
    model.post(end == start + 8)
    model.post(start >= 6, name="we open at 6")
    model.post(end <= 22, name="we close at 22")
    assert model.minimal_conflict() is None
    noon = end <= 12
    conflict = model.minimal_conflict(assumptions=[start != 9, noon])
    assert conflict.is_minimal and conflict.assumptions == (noon,)
    assert str(conflict) == "end == start + 8\nwe open at 6\nassuming end <= 12"
    with pytest.raises(TimeoutError):
        queens(30)[0].minimal_conflict(time_limit=0)


def test_changing_a_solver_ends_its_search():
    model, rows = queens(6)
    solver = model.solver()
    search = solver.solutions()
    next(search)
    solver.post(rows[0] > 1)
    with pytest.raises(RuntimeError, match="changed or solved again"):
        next(search)
    with pytest.raises(RuntimeError, match="changed or solved again"):
        solver.solve(on_solution=lambda solution: solver.solve() and None)
    assert len(listed(solver, rows)) == 3


def test_a_model_may_change_while_it_is_listed():
    model, rows = queens(6)
    for solution in model.solutions():
        model.post(conche.forbidden(rows, [solution[rows]]))
    assert model.solve().status is Status.INFEASIBLE


def test_a_copy_of_a_model_goes_its_own_way():
    model, rows = queens(6)
    other = model.copy()
    other.post(rows[0] < other.int("y", 2, 2))
    assert (len(listed(model, rows)), len(listed(other, rows))) == (4, 1)
    assert str(other) == f"{model}\ny in 2..2\nrow[0] < y"
