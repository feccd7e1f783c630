"""Decimals against exact fractions, and reals against known values."""

import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from brute import check

import conche
from conche import Model, ModelError, Status


def exact(value):
    return Fraction(str(value))


TRIGONOMETRIC = [f"{arc}{name}{h}" for arc in ("", "a") for name in ("sin", "cos", "tan") for h in ("", "h")]
FUNCTIONS = ["sqrt", "exp", "ln", "log2", "log10", *TRIGONOMETRIC]
PRICES = [1.1, 0.05, 2.2]


@pytest.mark.parametrize(
    ("build", "holds"),
    [
        (lambda x, y: 1.1 * x + 2.2 * y <= 3.3, lambda x, y: 11 * x + 22 * y <= 33),
        (lambda x, y: 0.1 * x == y * 0.3, lambda x, y: x == 3 * y),
        (lambda x, y: x / 3 - (0.5 - y) > 1 / 3, lambda x, y: 2 * x - 3 + 6 * y > 2),
        (lambda x, y: -(x * y) / 4 != Fraction(1, 2), lambda x, y: x * y != -2),
        (lambda x, y: abs(0.5 * x - y) >= Decimal("1.5"), lambda x, y: abs(x - 2 * y) >= 3),
        (lambda x, y: conche.max(0.5 * x, y, -0.25) < 0.75, lambda x, y: x <= 1 and y <= 0),
        (
            lambda x, y: conche.element(x, PRICES) <= 1.1 * y,
            lambda x, y: 0 <= x < 3 and exact(PRICES[x]) <= exact(1.1) * y,
        ),
        (lambda x, y: conche.if_else(x > 0, 0.5, y) > 0.4, lambda x, y: x > 0 or y > 0),
        (lambda x, y: conche.element(x, [math.pi, math.e]) > y + 0.8, lambda x, y: y < {0: 3, 1: 2}.get(x, -9)),
        (lambda x, y: x / y >= 1.5, lambda x, y: y and Fraction(x, y) >= 1.5),
        (lambda x, y: 2.0 * x // np.float32(3) == y, lambda x, y: 2 * x // 3 == y),
    ],
)
def test_a_comparison_with_decimals_is_exact(build, holds):
    assert check(2, -3, 3, build, holds)


@pytest.mark.parametrize("digits", [2, 17])
def test_a_knapsack_with_float_costs_has_the_optimum_of_brute_force(digits):
    draw = random.Random(digits)
    gains, weights = ([round(draw.uniform(1, 9), digits) for _ in range(8)] for _ in range(2))
    model = Model()
    takes = model.bools("takes", 8)
    model.post(takes @ weights <= 20.5)
    model.maximize(np.array(gains) @ takes)
    packs = [pack for pack in itertools.product((0, 1), repeat=8) if np.dot(pack, weights) <= 20.5]
    answer = model.solve()
    assert answer.status is Status.COMPLETE
    assert answer.objective == pytest.approx(max(np.dot(pack, gains) for pack in packs), abs=1e-5)
    assert answer.bound == pytest.approx(answer.objective, abs=1e-5) == answer[takes @ gains]


def test_a_cost_that_is_too_large_to_scale_is_a_real():
    model = Model()
    x = model.int("x", 0, 10**9)
    model.post(12345.678901 * x <= 1e13)
    model.maximize(12345.678901 * x)
    assert model.solve()[x] == 10**19 // 12345678901


def test_a_long_sum_needs_no_deep_stack():
    model = Model()
    xs = model.ints("x", 30_000, 1, 1)
    total = sum(0.1 * x for x in xs)
    assert model.solve()[total] == 3000 and len(repr(total)) < 300


@pytest.mark.parametrize("threads", [1, 2])
def test_a_nonlinear_objective_has_its_known_optimum(threads):
    model = Model()
    point = model.reals("point", 2, -5, [5, 1])
    model.post(point.sum() >= 4)
    model.minimize(conche.math.sqrt(point[0] ** 2 + point[1] ** 2))
    answer = model.solve(threads=threads, absolute_gap=1e-4)
    assert answer.objective == pytest.approx(math.sqrt(10), abs=1e-3)
    assert answer[point] == pytest.approx([3, 1], abs=1e-2)
    lower, upper = answer.solution.interval(point[0])
    assert lower <= answer[point[0]] <= upper and (point[1].name, point[1].lower, point[1].upper) == ("point[1]", -5, 1)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_has_the_value_of_pythons(name):
    model, at = Model(), 1.5 if name == "acosh" else 0.5
    formula = getattr(conche.math, name)(model.real("x", at, at))
    value, answer = model.define("value", formula), model.solve()
    assert answer[value] == pytest.approx(getattr(math, name.replace("ln", "log"))(at), abs=1e-5) == answer[formula]


def test_an_objective_that_may_be_undefined_is_refused_and_an_earlier_one_leaves_no_trace():
    model = Model()
    x = model.real("x", -4, 4)
    with pytest.raises(ModelError, match="Model.define"):
        model.minimize(1 / x)
    model.maximize(x * x * x)
    model.minimize(x + 0.5)
    assert model.solve().objective == pytest.approx(-3.5, abs=1e-5)


def test_boxes_hold_both_roots():
    model = Model()
    x = model.real("x", -9, 9)
    model.post(x * x == 2)
    status, boxes = model.boxes([x])
    assert status is Status.COMPLETE
    assert all(any(low <= root <= high for ((low, high),) in boxes) for root in (math.sqrt(2), -math.sqrt(2)))


def test_only_the_chosen_branch_has_to_be_defined():
    def branches(x, y):
        return [6 / x, conche.math.sqrt(x), conche.math.ln(x), (1.0 + 0.5 * x) ** 0.5, math.pi * (y // x)]

    model = Model()
    x, y = model.int("x", -3, 1), model.int("y", 1, 1)
    model.post([conche.if_else(x > 0, branch, 0.5) <= 9 for branch in branches(x, y)])
    assert sorted(solution[x] for solution in model.solutions()) == [-3, -2, -1, 0, 1]
    model.post(conche.if_else(x < 1, 6 / x, 0.5) <= 9)
    assert sorted(solution[x] for solution in model.solutions()) == [-3, -2, -1, 1]


def test_narrow_floats_and_long_decimals_mean_what_was_typed():
    model = Model()
    xs, large = model.ints("x", 2, 0, 9), model.int("large", 0, 2**60)
    model.post(xs @ np.float32([1.1, 2.2]) <= 3.3, np.float32(1.1) * xs[0] <= 3.3, large == Decimal(2**53 + 1))
    model.maximize(xs[0])
    answer = model.solve()
    assert answer[[xs[0], large]] == [3, 2**53 + 1]
    assert answer[0.123457 * large] == pytest.approx(0.123457 * 2**53)
