"""Files and pickles mean what the model, the expression or the solution did."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pandas as pd
import pytest

import conche
from conche import Model, ModelError, Status


def again(value):
    return pickle.loads(pickle.dumps(value))


def queens(size):
    model = Model()
    rows = model.ints("row", size, 0, size - 1)
    model.post([conche.all_different(rows + [slope * i for i in range(size)]) for slope in (-1, 0, 1)], name="apart")
    return model, rows


def test_a_file_has_the_variables_the_names_the_hints_and_the_branching(tmp_path):
    model, rows = queens(6)
    grid, price = model.bools("grid", (2, 3)), model.real("price", 0, 1)
    model.post(grid.sum() == 6, price == 0.5)
    model.branch(rows, values="max")
    model.save(tmp_path / "model.json")

    loaded = Model.load(tmp_path / "model.json")
    answer = loaded.solve()
    assert answer[loaded.find("row")] == [4, 2, 0, 5, 3, 1]
    assert (answer[loaded.find("grid")], answer[loaded.find("price")]) == ([[True] * 3] * 2, 0.5)
    assert loaded.minimal_conflict(assumptions=[loaded.find("row[0]") == 0]).constraints[0].startswith("apart[0]: ")
    with pytest.raises(KeyError, match="no array called ro"):
        loaded.find("ro")

    model.hint({rows[0]: 1})
    model.save(tmp_path / "model.json")
    loaded = Model.load(tmp_path / "model.json")
    assert loaded.solve()[loaded.find("row[0]")] == 1
    loaded.clear_hints()
    assert loaded.solve()[loaded.find("row[0]")] == 4


def test_a_decimal_objective_keeps_its_unit(tmp_path):
    model = Model()
    model.maximize(1.15 * model.int("x", 0, 3))
    model.save(tmp_path / "model.json")
    assert Model.load(str(tmp_path / "model.json")).solve().objective == again(model).solve().objective == 3.45


def test_yesterdays_solution_is_a_hint_for_a_model_that_is_built_anew(tmp_path):
    model, rows = queens(8)
    model.solve(assumptions=[rows[0] == 5, rows[1] == 3, rows[2] == 0]).solution.save(tmp_path / "plan.json")
    model, rows = queens(8)
    plan = model.load_solution(tmp_path / "plan.json")
    model.hint(plan)
    assert model.solve()[rows] == plan[rows] == [5, 3, 0, 4, 7, 1, 6, 2]


def test_a_bad_file_names_itself_and_its_fault(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing.json"):
        Model.load(tmp_path / "missing.json")
    (tmp_path / "bad.json").write_text('{"format": "conche", "version": 9}')
    with pytest.raises(ModelError, match="bad.json: it has version 9"):
        Model.load(tmp_path / "bad.json")


def test_expressions_keep_their_values_and_variables_stay_keys():
    model = Model()
    x, y, flag = model.int("x", 5, 5), model.int("y", -3, -3), model.bool("flag")
    real, team = model.real("r", 4, 4), model.set("team", range(3))
    model.post(flag, team == {0, 2})
    answer = model.solve()
    values = [x, ~flag, (x + y) * (x // y), abs(y) % 2 == 1, conche.sum([]), real, conche.math.sqrt(real) - 0.1 * x]
    values += [team, team.contains(x - 3) & (x > 0), conche.Array([x, y])[flag], conche.all_different([x, y])]
    expected = [5, False, -4, True, 0, 4.0, 1.5, {0, 2}, True, -3, True]
    assert answer[again(values)] == again(answer)[values] == expected
    assert [type(value) for value in again(values)] == list(map(type, values))
    assert [repr(value) for value in again([x + y, x > y])] == ["(x + y)", "x > y"]

    keyed = again({x: 1, flag: 2, ~flag: 3, real: 4, team: 5})
    assert [keyed[key] for key in (x, flag, ~flag, real, team)] == [1, 2, 3, 4, 5]
    assert y not in keyed and Model().int("x", 5, 5) not in keyed


def test_a_plant_and_its_routes_work_after_a_pickle():
    model = Model()
    breaks = conche.Calendar([(1, 2)])
    tasks = [model.interval("a", 0, 20, 3, breaks=breaks), model.alternatives("b", 0, 20, [2, 5]).options[0]]
    machine = conche.Machine(tasks, [0, 1], [[0, 4], [1, 0]])
    stops = [conche.Stop(1, delivery=2, name="shop"), conche.Stop(2, delivery=2)]
    routes = model.dispatch("day", [[0, 2, 3], [2, 0, 4], [3, 4, 0]], [conche.Fleet(2, capacity=3)], stops)
    model.post(machine, tasks[1].is_present)
    goal = routes.total_cost() + machine.total_setup_time() + tasks[0].end

    there, tasks, machine, routes, goal, breaks = again((model, tasks, machine, routes, goal, breaks))
    there.minimize(goal)
    plan = again(there.solve().solution)
    assert (plan.objective, plan[routes.total_cost()], sorted(plan.tours(routes))) == (17, 10, [[0], [1]])
    assert "shop" in str(plan.timetable(routes)) and "setup" in plan.gantt({"machine": machine}, closed=breaks)
    assert plan[again(plan.replan(0, tasks)).moved()] == 0


def test_a_solver_keeps_its_settings_and_an_answer_its_pictures():
    model, rows = queens(5)
    solver = again(model.solver(search=conche.Search(tree=50)))
    early = rows[0] > 9
    answer = again(solver.solve(assumptions=[early]))
    assert (answer.status, repr(answer.failed_assumptions)) == (Status.INFEASIBLE, "(row[0] > 9,)")
    assert "<svg" in answer.tree() and "<svg" in answer.plot() and "Technique" in answer.techniques()


def best_with(model, rows, part):
    own = model.copy()
    own.maximize(own.define("weight", rows @ range(len(rows)) - rows.iloc[0]))
    return own.solve(assumptions=[part])


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods()[:2])
def test_parts_are_solved_in_a_process_pool(method):
    model, plain = queens(6)
    rows = conche.Array(pd.Series(list(plain), list("abcdef")))
    parts = model.split(3)
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        answers = list(pool.map(best_with, [model] * len(parts), [rows] * len(parts), parts))
    best = max((answer for answer in answers if answer), key=lambda answer: answer.objective)
    assert best[rows].tolist() == best_with(model, rows, True)[rows].tolist() == [1, 3, 5, 0, 2, 4]
    with pytest.raises(ModelError, match="no value for later"):
        best[model.int("later", 0, 99)]


def test_a_declaration_that_fails_leaves_its_name_free():
    model = Model()
    with pytest.raises(ModelError):
        model.reals("r", 1, 0, 1, precision=-1)
    model.real("r", 0.5, 1)
    assert [variable.name for variable in model.variables()] == ["r"]


def test_a_value_outside_its_new_domain_is_left_out(tmp_path):
    old, new = Model(), Model()
    old.ints("x", 2, [1, 7], [1, 7])
    old.solve().solution.save(tmp_path / "plan.json")
    xs = new.ints("x", 2, 0, 5)
    assert dict(again(new.load_solution(tmp_path / "plan.json"))) == {xs[0]: 1}
