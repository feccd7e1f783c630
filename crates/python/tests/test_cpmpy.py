"""The back end for CPMpy, against OR-Tools and against CPMpy's own evaluation of each constraint.

The variable CONCHE_MODELS sets how many random models are drawn.
"""

import doctest
import itertools
import os
import random

import cpmpy as cp
import pytest
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import argval
from cpmpy.solvers.solver_interface import ExitStatus
from cpmpy.tools.explain import marco, mus, mus_native

import conche.cpmpy

MODELS = int(os.environ.get("CONCHE_MODELS", "40"))
STEPS = [("a", 0, "a"), ("a", 2, "b"), ("b", -1, "a"), ("b", 1, "b")]
LAYERS = [("r", 0, "a"), ("r", 2, "b"), ("a", -1, "t"), ("a", 1, "t"), ("b", 1, "t")]

# Each takes three integers from -1 to 2, and two Booleans.
GLOBALS = [
    lambda x, y, z, p, q: cp.AllDifferent(x, y + 1, z, p),
    lambda x, y, z, p, q: cp.AllDifferentExcept0(x, y, z),
    lambda x, y, z, p, q: cp.AllDifferentExceptN([x, y, z], [-1, 2]),
    lambda x, y, z, p, q: cp.AllEqual(x, y, p),
    lambda x, y, z, p, q: cp.AllEqualExceptN([x, y, z], 1),
    lambda x, y, z, p, q: cp.Circuit(x, y, z),
    lambda x, y, z, p, q: cp.Inverse([x, y], [z, 0]),
    lambda x, y, z, p, q: cp.Table([x, y, p], [[0, 1, 1], [2, -1, 0], [5, 0, 0]]),
    lambda x, y, z, p, q: cp.NegativeTable([x, y], [[0, 1], [2, -1]]),
    lambda x, y, z, p, q: cp.ShortTable([x, y], [[0, "*"], [2, -1]]),
    lambda x, y, z, p, q: cp.Regular([x, y, z], STEPS, "a", ["b"]),
    lambda x, y, z, p, q: cp.MDD([x, y], LAYERS),
    lambda x, y, z, p, q: cp.IfThenElse(p, x > y, q),
    lambda x, y, z, p, q: cp.InDomain(x + y, [-1, 2]),
    lambda x, y, z, p, q: cp.Xor([p, ~q, x > 0]),
    lambda x, y, z, p, q: p ^ (x < y),
    lambda x, y, z, p, q: cp.Cumulative([x, y], [2, 1], None, [z + 1, 2], 3),
    lambda x, y, z, p, q: cp.Cumulative([x, 0], [y + 1, 2], [z, 2], [1, 2], 2),
    lambda x, y, z, p, q: cp.CumulativeOptional([x, y], [2, 2], None, [1, 2], z + 1, [p, x != z]),
    lambda x, y, z, p, q: cp.NoOverlap([x, y], [2, z + 2]),
    lambda x, y, z, p, q: cp.NoOverlapOptional([x, y], [2, 1], [z, y + 1], [p, ~q]),
    lambda x, y, z, p, q: cp.Reservoir([x, y, z], [2, -1, -2], -1, 1),
    lambda x, y, z, p, q: cp.ReservoirOptional([x, y, z], [2, -1, -2], 0, 1, [p, x < z, True]),
    lambda x, y, z, p, q: cp.Precedence([x, y, z], [2, 0, 1]),
    lambda x, y, z, p, q: cp.GlobalCardinalityCount([x, y, 1], [1, 2], [z, 1], closed=True),
    lambda x, y, z, p, q: cp.Increasing(x, y, z),
    lambda x, y, z, p, q: cp.Decreasing(x, y, z),
    lambda x, y, z, p, q: cp.IncreasingStrict(x, y, z),
    lambda x, y, z, p, q: cp.DecreasingStrict(x, y, z),
    lambda x, y, z, p, q: cp.LexLess([x, y], [z, 1]),
    lambda x, y, z, p, q: cp.LexLessEq([x, y], [z, 1]),
    lambda x, y, z, p, q: cp.LexChainLess([[x, 1], [y, z], [1, x]]),
    lambda x, y, z, p, q: cp.LexChainLessEq([[x, 1], [y, z], [1, x]]),
    lambda x, y, z, p, q: cp.min([x, y, 1]) + cp.max([y, z]) <= abs(z - x) - p,
    lambda x, y, z, p, q: x * y - z**2 >= cp.sum([3 * ~p, -2 * q, -x]),
    lambda x, y, z, p, q: (3 * x) // y == z,
    lambda x, y, z, p, q: (3 * x) % (2 * y) != z,
    lambda x, y, z, p, q: cp.Element([y, 2], x) > z,
    lambda x, y, z, p, q: cp.cpm_array([[0, 1], [2, z]])[x, y] >= 1,
    lambda x, y, z, p, q: cp.Count([x, y, 1], z) == 2,
    lambda x, y, z, p, q: cp.Among([x, y, z], [-1, 2]) > p,
    lambda x, y, z, p, q: cp.NValue([x, y, 1]) == z,
    lambda x, y, z, p, q: cp.NValueExcept([x, y, z], 0) < 2,
]

# On these, OR-Tools and CPMpy's decompositions do not always agree with CPMpy's definitions.
EDGES = [
    lambda x, y, z, p, q: cp.NoOverlap([x, y], [2, z]),
    lambda x, y, z, p, q: cp.NoOverlapOptional([x, y], [2, z], None, [p, q]),
    lambda x, y, z, p, q: cp.CumulativeOptional([x, 0], [y, 2], None, [z, 1], 2, [p, q]),
    lambda x, y, z, p, q: cp.GlobalCardinalityCount([x, y, 1], [1, 1], [z, p + 1]),
]


def variables():
    return [*cp.intvar(-1, 2, shape=3, name="x"), *cp.boolvar(shape=2, name="p")]


def solutions(constraints, xs, solver="conche"):
    found = []
    model = cp.Model(constraints, [x >= x.lb for x in xs])
    count = model.solveAll(solver=solver, display=lambda: found.append(tuple(x.value() for x in xs)))
    assert count == len(found)
    return sorted(found)


def brute_force(constraints, xs):
    found = []
    for values in itertools.product(*((False, True) if x.is_bool() else range(x.lb, x.ub + 1) for x in xs)):
        for x, value in zip(xs, values, strict=True):
            x._value = value
        if all(argval(constraint) for constraint in constraints):
            found.append(values)
    return found


@pytest.mark.parametrize("build", GLOBALS + EDGES)
def test_a_global_agrees_with_its_definition(build):
    xs = variables()
    constraint = build(*xs)
    truth = brute_force([constraint], xs)
    assert truth and solutions([constraint], xs) == truth
    holds = cp.boolvar(name="holds")
    everything = [(*values, values in truth) for values in brute_force([], xs)]
    assert solutions([holds == constraint], [*xs, holds]) == everything


def random_constraint(draw, xs, depth=1):
    if depth == 0 or draw.random() < 0.4:
        return draw.choice(GLOBALS)(*draw.sample(xs[:-2], 3), *draw.sample(xs[-2:], 2))
    a, b = random_constraint(draw, xs, depth - 1), random_constraint(draw, xs, depth - 1)
    return draw.choice([a | b, a.implies(b), ~a, a == b, a + 2 * b <= xs[0]])


@pytest.mark.parametrize("seed", range(MODELS))
def test_a_random_model_has_the_solutions_of_or_tools(seed):
    draw, xs = random.Random(seed), [cp.intvar(-1, 2, name="w"), *variables()]
    constraints = [random_constraint(draw, xs) for _ in range(2)]
    truth = sorted(set(solutions(constraints, xs, "ortools")))
    assert solutions(constraints, xs) == truth
    model = cp.Model(constraints, [x >= x.lb for x in xs], maximize=xs[0] * xs[1] + cp.NValue(xs[1:4]))
    values = [row[0] * row[1] + len(set(row[1:4])) for row in truth]
    assert model.solveAll(solver="conche") == values.count(max(values, default=None))
    assert model.objective_value() == max(values, default=None)


def test_a_solver_is_incremental():
    x, y, _, p, q = variables()
    solver = cp.SolverLookup.get("conche", cp.Model(x != y), seed=3)
    solver.solution_hint([x, y], [2, 0])
    assert solver.solve() and (x.value(), y.value()) == (2, 0)
    solver += [p.implies(x > y), (~q).implies(x < y)]
    solver.minimize(2 * x + y)
    seen = []
    assert solver.solve(assumptions=[p], display=lambda: seen.append(2 * x.value() + y.value()))
    assert (solver.objective_value(), seen[-1], solver.status().exitstatus) == (-1, -1, ExitStatus.OPTIMAL)
    assert solver.solveAll() == 2 and solver.solveAll(solution_limit=1) == 1
    assert not solver.solve(assumptions=[p, cp.boolvar(), ~q]) and x.value() is None
    assert sorted(map(str, solver.get_core())) == ["p[0]", "~p[1]"]
    solver.maximize(x // y)
    assert solver.solve(threads=2) and solver.objective_value() == 2


@pytest.mark.parametrize("seed", range(10))
def test_a_conflict_is_minimal(seed):
    draw, xs, constraints = random.Random(seed), variables(), []
    while cp.Model(constraints).solve(solver="conche"):
        constraints.append(draw.choice(GLOBALS)(*draw.sample(xs[:3], 3), *xs[3:]))
    hard, soft = constraints[: seed % 2], constraints[seed % 2 :]
    for conflict in (mus_native(soft, hard, solver="conche"), mus(soft, hard, solver="conche")):
        assert not brute_force(hard + conflict, xs)
        assert all(solutions(hard + conflict[:i] + conflict[i + 1 :], xs) for i in range(len(conflict)))


def test_all_conflicts_can_be_listed():
    x = cp.intvar(0, 9, name="x")
    found = marco([x > 5, x < 3, x == 4], solver="conche", map_solver="conche", return_mcs=False)
    assert sorted(len(conflict) for _, conflict in found) == [2, 2, 2]


def test_what_is_not_supported_is_refused():
    x = cp.intvar(0, 9, name="x")
    solver = cp.SolverLookup.get("conche")
    with pytest.raises(NotSupportedError, match="direct"):
        solver += cp.DirectConstraint("AddAllDifferent", ([x],))
    with pytest.raises(ValueError, match="core"):
        solver.get_core()
    with pytest.raises(TypeError, match="Boolean"):
        solver.solve(assumptions=[x > 3])


def test_the_front_page_runs():
    failed, tried = doctest.testmod(conche.cpmpy)
    assert tried and not failed


@pytest.mark.parametrize("name", ["==", "!=", "<=", "<", ">=", ">"])
def test_a_boolean_is_compared_with_any_constant(name):
    b = cp.boolvar(name="b")
    for constant in range(-3, 3):
        wanted = sum(eval(f"{value} {name} {constant}") for value in (0, 1))
        assert cp.Model(cp.expressions.core.Comparison(name, b, constant)).solveAll(solver="conche") == wanted


def test_a_hint_replaces_all_earlier_ones():
    x, y = cp.intvar(0, 99, shape=2)
    solver = cp.SolverLookup.get("conche", cp.Model(x + y == 99))
    solver.solution_hint([x], [70])
    solver.solution_hint([y], [15])
    assert solver.solve() and (x.value(), y.value()) == (84, 15)


def test_a_float_sum_is_an_objective_and_options_are_passed_on(caplog):
    x, flag = cp.intvar(0, 3, shape=2, name="x"), cp.boolvar(name="flag")
    solver = cp.SolverLookup.get("conche", cp.Model(x[0] + x[1] <= 4, flag.implies(x[0] < 3)))
    total = FloatSum([1.5, 0.25, -0.75], [x[0], x[1], ~flag], 0.1)
    solver.maximize(total)
    assert solver.solve(seed=3, log=True, search=conche.Search(learner="clauses"))
    assert (total.value(), solver.objective_value(), "objective 4.1," in caplog.text) == (
        pytest.approx(4.1),
        None,
        True,
    )
    with pytest.raises(TypeError, match="no option `num_workers`"):
        solver.solve(num_workers=2)
