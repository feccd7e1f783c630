"""Each mistake raises an exception that names its cause, and leaves the model as it was."""

import functools
import io
import operator

import numpy as np
import pytest
from brute import listed

import conche
from conche import ModelError

other = conche.Model()
foreign, foreign_routes = other.int("foreign", 0, 9), other.routes("next", 2, 1)
# `~` on a bool, which warns from Python 3.12 on.
NOT_FALSE, NOT_TRUE = ~int(False), ~int(True)


def repeated(times, step, first):
    return functools.reduce(lambda value, _: step(value), range(times), first)


def used_up(generator):
    list(generator)
    return generator


MISTAKES = [
    (lambda m, x, y: bool(x == y), TypeError, "`x == y` has no truth value"),
    (lambda m, x, y: 0 <= x <= 1, TypeError, r"Write \(a <= x\) & \(x <= b\)"),
    (lambda m, x, y: max(x, y), TypeError, "conche.min, max"),
    (lambda m, x, y: x in [1, 2], TypeError, "is_in"),
    (lambda m, x, y: 0 <= conche.Array([x, y]) <= 1, TypeError, "an array has no truth value"),
    (lambda m, x, y: x < 1 | y > 0, TypeError, "with parentheses"),
    (lambda m, x, y: [3, 4][x], TypeError, "conche.element"),
    (lambda m, x, y: x / 0.0, ZeroDivisionError, "x is divided by 0"),
    (lambda m, x, y: x // 1.5, TypeError, "take integers"),
    (lambda m, x, y: x // 0, ZeroDivisionError, "x is divided by 0"),
    (lambda m, x, y: 2**x, ValueError, "conche.power"),
    (lambda m, x, y: x**-1, ValueError, "at least 0"),
    (lambda m, x, y: m.int("z", 0, 0.5), TypeError, "the float 0.5; only whole numbers"),
    (lambda m, x, y: conche.all_different([x / 2, y]), TypeError, "the RealExpr x/2; only whole numbers"),
    (lambda m, x, y: x * float("inf"), TypeError, "a finite number"),
    (lambda m, x, y: x.__le__(float("nan")), TypeError, "a value is missing"),
    (lambda m, x, y: bool(x / 2), TypeError, "no truth value"),
    (lambda m, x, y: m.post(x / 2 <= other.real("r", 0, 1)), ModelError, "another model"),
    (lambda m, x, y: m.minimize(conche.math.exp(other.real("r", 0, 1))), ModelError, "another model"),
    (lambda m, x, y: m.ints("z", 2, (0, 9)), TypeError, "two bounds as two arguments"),
    (lambda m, x, y: m.ints("z", 2, 0, [1, 2, 3]), ValueError, "do not go together"),
    (lambda m, x, y: conche.Array([x, y])[conche.Array([x, y]) > 0], TypeError, "a mask has only plain Booleans"),
    (lambda m, x, y: conche.Array([x, y]).reshape(3), ValueError, "cannot have the shape"),
    (lambda m, x, y: 1 in other.set("s", [1]), TypeError, r"s.contains\(x\)"),
    (lambda m, x, y: m.solve(time_limt=1), TypeError, "no option `time_limt`"),
    (lambda m, x, y: m.solve(search=conche.Search(learner="all")), ModelError, "the names are auto, none"),
    (lambda m, x, y: m.solve(search=conche.Search(free=True, lns="random")), ModelError, "cannot be given `lns`"),
    (lambda m, x, y: m.solve(search=conche.Search(engine="list(")), ModelError, "description is refused"),
    (lambda m, x, y: m.branch([foreign]), ModelError, "another model"),
    (lambda m, x, y: m.lexicographic([x]), TypeError, "conche.Minimize"),
    (lambda m, x, y: m.compromise({"rest": 1}), ModelError, "no constraint is called `rest`"),
    (lambda m, x, y: m.circuit_on_arcs("z", [(0, 1, x > 0)]), TypeError, "Boolean variable"),
    (lambda m, x, y: m.circuit_on_arcs("z", [(0, 10**12, other.bool("b"))]), ModelError, "nodes below"),
    (lambda m, x, y: x == "1", TypeError, "the str '1'"),
    (lambda m, x, y: x + None, TypeError, "NoneType"),
    (lambda m, x, y: x <= 2**62, OverflowError, "4611686018427387904 is out of range"),
    (lambda m, x, y: x + 10**5000, OverflowError, "out of range"),
    (lambda m, x, y: x * 2**40 * 2**40, OverflowError, "overflows"),
    (lambda m, x, y: m.post(x**100 > 0), ModelError, "too large"),
    (lambda m, x, y: m.post(x), TypeError, "expected a constraint or a Boolean, but got the IntVar x"),
    (lambda m, x, y: m.post([x == 1, "y"]), TypeError, "the str 'y'"),
    (lambda m, x, y: m.post(x == 1, y < foreign), ModelError, "y < foreign: a variable belongs to another model"),
    (lambda m, x, y: m.post(abs(x) * foreign == 1, name="rule"), ModelError, "rule: a variable belongs to another"),
    (lambda m, x, y: m.minimize(foreign), ModelError, "another model"),
    (lambda m, x, y: m.minimize(x // y), ModelError, "Model.define"),
    (lambda m, x, y: m.hint({foreign: 1}), ModelError, "another model"),
    (lambda m, x, y: m.hint([x, y]), TypeError, "a variable and a value"),
    (lambda m, x, y: m.define("z", foreign), ModelError, "another model"),
    (lambda m, x, y: m.solve(assumptions=[foreign > 0]), ModelError, "another model"),
    (lambda m, x, y: m.solve(assumptions=[foreign > 0], threads=2), ModelError, "another model"),
    (lambda m, x, y: m.solve()[foreign], ModelError, "no value for foreign: a variable belongs to another model"),
    (lambda m, x, y: m.solve(assumptions=[y == 0])[x // y], ModelError, "a divisor is 0"),
    (lambda m, x, y: m.solve(assumptions=[False])[x], LookupError, "INFEASIBLE"),
    (lambda m, x, y: m.solve().solution.tours(foreign_routes), ModelError, "another model"),
    (lambda m, x, y: m.solve(time_limit=-1), ValueError, "time limit"),
    (lambda m, x, y: m.solve(time_limit=float("nan")), ValueError, "time limit"),
    (lambda m, x, y: m.solve(threads=-1), ValueError, "from 1 to 1024 threads"),
    (lambda m, x, y: m.solve(relative_gap=-1), ValueError, "gap"),
    (lambda m, x, y: m.solve(on_solution=3), TypeError, "function"),
    (lambda m, x, y: m.solve(on_solution=lambda s: io.StringIO().write("found")), TypeError, "but returned 5"),
    (lambda m, x, y: m.solve(on_solution=lambda s: (yield s)), TypeError, "but returned <generator"),
    (lambda m, x, y: m.int("z", 0, 2**63 - 1), OverflowError, "out of range"),
    (lambda m, x, y: m.int(0, 9, "z"), TypeError, "the name comes first"),
    (lambda m, x, y: m.solve(assumptions={x > 1: False}), TypeError, "the dict itself"),
    (lambda m, x, y: np.array([x, y]) <= 1, TypeError, r"conche.Array\(xs\)"),
    (lambda m, x, y: m.int("z", range(3)), TypeError, "values="),
    (lambda m, x, y: m.int("z", 0, 1, values=[1]), TypeError, "not both"),
    (lambda m, x, y: m.int("z", values=range(0, 10**15, 2)), ModelError, "at most"),
    (lambda m, x, y: m.ints("z", 10**12, 0, 1), ValueError, "at most"),
    (lambda m, x, y: m.bools("z", (2, -1)), ValueError, "at least 0"),
    (lambda m, x, y: m.interval("z", 0, 9, -1), ModelError, "its length is -1"),
    (lambda m, x, y: m.alternatives("z", 0, 9, []), ModelError, "no alternatives"),
    (lambda m, x, y: m.routes("z", 10**9, 1), ModelError, "places"),
    (lambda m, x, y: m.route_capacity("z", foreign_routes, 5, [0, 1]), ModelError, "another model"),
    (lambda m, x, y: m.route_capacity("z", foreign_routes, 5, [0]), ModelError, "1 demands for 2 places"),
    (lambda m, x, y: m.route_times("z", foreign_routes, [(0, 9), (5, 4)], np.eye(2, dtype=int)), ModelError, "empty"),
    (lambda m, x, y: foreign_routes.cost([[0, 1], [1]]), ModelError, "2 rows, and row 1 has 1"),
    (lambda m, x, y: other.interval("z", 0, 9, 1).only_if(x > 0), TypeError, "Boolean variable"),
    (lambda m, x, y: m.post(other.interval("z", 0, 9, 1) != 0), TypeError, "the Interval is no number"),
    (lambda m, x, y: m.post(other.alternatives("z", 0, 9, [1, 2]) == 1), TypeError, "its choice"),
    (lambda m, x, y: conche.disjunctive([x]), TypeError, "an Interval or a Task"),
    (lambda m, x, y: conche.diffn([(x, y)]), TypeError, "width, height"),
    (lambda m, x, y: conche.reservoir([x], [1, 2], 0, 3), ModelError, "1 times, 2 changes"),
    (lambda m, x, y: conche.max([]), ModelError, "at least one"),
    (lambda m, x, y: conche.all_different(x), TypeError, "expected a collection"),
    (lambda m, x, y: m.post(conche.table([x, y], [[1]])), ModelError, "2 variables but 1 values"),
    (lambda m, x, y: m.post(repeated(5000, abs, x) > 0), ModelError, "200 deep"),
    (lambda m, x, y: m.post(repeated(1100, lambda c: c ^ (y > 0), x > 0)), ModelError, "1000 deep"),
    (lambda m, x, y: conche.Array([x, y]) + [1, 2, 3], ValueError, r"shapes \(2,\) and \(3,\)"),
    (lambda m, x, y: conche.Array([[x], [x, y]]), ValueError, "equally long"),
    (lambda m, x, y: conche.Array([x, y])[2], IndexError, "out of range"),
    (lambda m, x, y: m.post(conche.sum({0: x, 1: y}) == 1), TypeError, r"the dict itself. Write its .values\(\)"),
    (lambda m, x, y: conche.max({0: x, 1: y}), TypeError, "the dict itself"),
    (lambda m, x, y: conche.element(y, {0: 5, 1: 7}), TypeError, "the dict itself"),
    (lambda m, x, y: conche.bin_packing([y], {0: 5}, [x, x]), TypeError, "the dict itself"),
    (lambda m, x, y: conche.table([x, y], [{0: 2, 1: 1}]), TypeError, "the dict itself"),
    (lambda m, x, y: conche.table([x, y], {(1, 1): False}), TypeError, "the dict itself"),
    (lambda m, x, y: foreign_routes.cost([{0: 0, 1: 7}, {0: 7, 1: 0}]), TypeError, "the dict itself"),
    (lambda m, x, y: m.alternatives("z", 0, 9, {1: 4, 2: 6}), TypeError, "the dict itself"),
    (lambda m, x, y: m.route_capacity("z", foreign_routes, 5, {0: 0, 1: 9}), TypeError, "the dict itself"),
    (lambda m, x, y: conche.Array([1, 2]) != {1: 0}, TypeError, "the dict itself"),
    (lambda m, x, y: conche.increasing({x, y}), TypeError, "a set has none"),
    (lambda m, x, y: conche.lex_less([x, y], {2, 1}), TypeError, "a set has none"),
    (lambda m, x, y: conche.element(y, {7, 5}), TypeError, "a set has none"),
    (lambda m, x, y: conche.circuit({x, y}), TypeError, "a set has none"),
    (lambda m, x, y: conche.value_precede_chain({2, 1}, [x, y]), TypeError, "a set has none"),
    (lambda m, x, y: conche.forbidden([x, y], [{2, 1}]), TypeError, "a set has none"),
    (lambda m, x, y: conche.diffn([{x, y, 2, 1}]), TypeError, "a set has none"),
    (lambda m, x, y: conche.reservoir([x, y], {2, -1}, 0, 3), TypeError, "a set has none"),
    (lambda m, x, y: foreign_routes.cost({(0, 1), (5, 0)}), TypeError, "a set has none"),
    (lambda m, x, y: m.route_times("z", foreign_routes, [(0, 9), {8, 2}], [[0, 1]] * 2), TypeError, "a set has none"),
    (lambda m, x, y: x.is_in(""), TypeError, "the str ''"),
    (lambda m, x, y: conche.regular([y], [("go", 1, "end")], "go", "end"), TypeError, "the str 'end'"),
    (lambda m, x, y: conche.regular([y], [((0, 0), 1, (0, 1))], (0, 0), (0, 1)), TypeError, r"the state \(0, 1\)"),
    (lambda m, x, y: m.post(used_up(z > 1 for z in (x, y))), ValueError, "used up"),
    (lambda m, x, y: conche.all_different(used_up(z for z in (x, y))), ValueError, "used up"),
    (lambda m, x, y: conche.forbidden([x], used_up([v] for v in (1, 2))), ValueError, "used up"),
    (lambda m, x, y: x.is_in(used_up(v for v in (1, 2))), ValueError, "used up"),
    (lambda m, x, y: m.solve()[used_up(z for z in (x, y))], ValueError, "used up"),
    (lambda m, x, y: m.bools("z", range(3)), TypeError, r"the range. Write len\(items\)"),
    (lambda m, x, y: m.bools("z", np.unique([4, 2, 2])), TypeError, "the ndarray. Write len"),
    (lambda m, x, y: m.ints("z", {2: "Ann", 3: "Bo"}, 0, 1), TypeError, "the dict. Write len"),
    (lambda m, x, y: [0] + conche.Array([x, y]), ValueError, "to join them"),
    (lambda m, x, y: conche.Array([x, y]) + [x], ValueError, "to join them"),
    (lambda m, x, y: operator.iadd([x, y], conche.Array([y, x])), ValueError, "to join them"),
    (lambda m, x, y: operator.iadd([], conche.Array([x]) > 1), ValueError, "to join them"),
    (lambda m, x, y: conche.element(y, np.eye(2, dtype=int)), TypeError, "one row of items"),
    (lambda m, x, y: x * np.ma.masked_less([1, -1], 0), ModelError, "masked items"),
    (lambda m, x, y: conche.element(y, np.ma.masked_less([1, -1], 0)), ModelError, "masked items"),
    (lambda m, x, y: m.post(np.ma.array(conche.Array([x, y]) > 1, mask=[0, 1])), ModelError, "masked items"),
    (lambda m, x, y: np.eye(2, dtype=int).view(np.matrix) * conche.Array([x, y]), TypeError, "Write @"),
    (lambda m, x, y: x <= np.array([1, 2], "timedelta64[ns]"), TypeError, "divide times by a unit"),
    (lambda m, x, y: m.post(NOT_FALSE), TypeError, "write `not flag`"),
    (lambda m, x, y: m.post((x > 1) == NOT_TRUE), TypeError, "write `not flag`"),
    (lambda m, x, y: m.post(NOT_FALSE != other.bool("b")), TypeError, "write `not flag`"),
    (lambda m, x, y: m.post((x > 1) <= NOT_FALSE), TypeError, "write `not flag`"),
    (lambda m, x, y: m.post((conche.Array([x, y]) > 0) == [NOT_TRUE, True]), TypeError, "write `not flag`"),
    (lambda m, x, y: m.post(NOT_TRUE | (x > 1)), TypeError, "write `not flag`"),
    (lambda m, x, y: m.post((x > 1).implies(NOT_TRUE)), TypeError, "write `not flag`"),
    (lambda m, x, y: conche.odd([x > 1, NOT_FALSE]), TypeError, "Write `not flag`"),
    (lambda m, x, y: conche.disjunctive([conche.Task(x, 2, is_present=NOT_FALSE)]), TypeError, "Write `not flag`"),
    (lambda m, x, y: conche.IntVar(), TypeError, "IntVar"),
]


@pytest.mark.parametrize("is_solved", [False, True])
@pytest.mark.parametrize(("mistake", "kind", "message"), MISTAKES)
def test_a_mistake_is_named_and_leaves_no_trace(mistake, kind, message, is_solved):
    model = conche.Model()
    x, y = model.int("x", 1, 2), model.int("y", 0, 1)
    if is_solved:
        model = model.solver()
        model.solve()
    with pytest.raises(kind, match=message):
        mistake(model, x, y)
    assert listed(model, [x, y]) == [(1, 0), (1, 1), (2, 0), (2, 1)]


def test_a_constraint_that_doubles_is_refused_before_memory_runs_out():
    b = conche.Model().bool("b")
    with pytest.raises(ModelError, match="a Boolean of its own"):
        repeated(100, lambda c: c | c, b)


def test_a_solver_that_refuses_a_constraint_does_not_solve_without_it():
    model = conche.Model()
    x = model.int("x", 0, 3)
    solver = model.solver()
    with solver.scope():
        solver.post(x >= 2, 2**61 * x + 2**61 * x + 2**61 * x <= 5)
        for _ in range(2):
            with pytest.raises(ModelError, match="too large"):
                solver.solve()
    assert len(listed(solver, [x])) == 4
