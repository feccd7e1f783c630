"""Operators mean what they do on Python's integers."""

import copy
import operator
import random

import pytest
from brute import check, listed

import conche

COMPARISONS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod]


def defined(holds):
    def guarded(*values):
        try:
            return holds(*values)
        except ZeroDivisionError:
            return False

    return guarded


@pytest.mark.parametrize("lower", [-3, 0])
@pytest.mark.parametrize(
    "formula",
    [
        lambda x, y, z: x // y == z,
        lambda x, y, z: x % y == z,
        lambda x, y, z: (x - 1) // 2 + x // -2 == z - 1,
        lambda x, y, z: (x - y) % 3 + x % -2 == z,
        lambda x, y, z: -5 // x + 5 % y == z,
        lambda x, y, z: (x % y) // 2 == (x - 2) % abs(y) + z,
        lambda x, y, z: x**3 - y**2 + z**0 > +(z**1),
        lambda x, y, z: (x // y) ** 0 == z,
        lambda x, y, z: 2 - abs(x) * -y >= 3 * z,
        lambda x, y, z: 2 * (x < y) + (y != z) == x,
        lambda x, y, z: ((x < y) ^ (y < z)) | ((x == 0) & True),
        lambda x, y, z: (x < y) == (y < z),
        lambda x, y, z: (x < y) != (y < z),
        lambda x, y, z: (x < y) <= (y < z),
    ],
)
def test_an_operator_agrees_with_python(formula, lower):
    assert check(3, lower, 3, formula, defined(formula))


def random_formula(draw, depth):
    if depth == 0:
        place, offset = draw.randrange(3), draw.choice([0, 0, -2, 1])
        return lambda xs: xs[place] + offset
    apply, left, right = draw.choice(ARITHMETIC), random_formula(draw, depth - 1), random_formula(draw, depth - 1)
    constant = draw.choice([-3, -1, 2, 3])
    return draw.choice(
        [
            lambda xs: apply(left(xs), right(xs)),
            lambda xs: apply(left(xs), constant),
            lambda xs: apply(constant, abs(right(xs))),
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_random_formulas_agree_with_python(seed):
    draw = random.Random(seed)
    compare, left, right = draw.choice(COMPARISONS), random_formula(draw, 3), random_formula(draw, 1)
    lower = draw.choice([-2, 0])

    def formula(*xs):
        return compare(left(xs), right(xs))

    check(3, lower, lower + 4, formula, defined(formula))


@pytest.mark.parametrize(
    ("build", "holds"),
    [
        (lambda x, y, z: conche.quotient(x, y) == z, lambda x, y, z: y and int(x / y) == z),
        (lambda x, y, z: conche.remainder(x, y) == z, lambda x, y, z: y and x - y * int(x / y) == z),
        (lambda x, y, z: conche.min(x, y, 1) == conche.max([z, -1]), lambda x, y, z: min(x, y, 1) == max(z, -1)),
        (lambda x, y, z: conche.count([x, y, 1], z) == 2, lambda x, y, z: [x, y, 1].count(z) == 2),
        (lambda x, y, z: conche.element(x, [y, 2]) == z, lambda x, y, z: x in (0, 1) and [y, 2][x] == z),
        (lambda x, y, z: conche.if_else(y != 0, x // y, 1) == z, lambda x, y, z: (x // y if y else 1) == z),
        (lambda x, y, z: (x + y).is_in([-1, 4]).implies(z > 0), lambda x, y, z: x + y not in (-1, 4) or z > 0),
        (lambda x, y, z: conche.sum([x, y > 0, 1]).is_in(range(2, 10**15)), lambda x, y, z: x + (y > 0) >= 1),
    ],
)
def test_a_function_agrees_with_its_definition(build, holds):
    assert check(3, -3, 3, build, holds)


def test_sums_that_share_their_first_terms_stay_apart():
    model = conche.Model()
    xs = model.ints("x", 600, 1, 1)
    prefixes = [xs[0]]
    for x in xs[1:]:
        prefixes.append(prefixes[-1] + x)
    branches = [(prefix + 10 * xs[0], xs[1] - prefix, prefix + prefix) for prefix in prefixes]
    answer = model.solve()
    assert answer[prefixes] == list(range(1, 601))
    assert answer[branches] == [[n + 10, 1 - n, 2 * n] for n in range(1, 601)]


def test_a_long_or_a_doubling_sum_is_no_burden():
    model = conche.Model()
    x, y = model.int("x", 0, 0), model.int("y", 1, 1)
    left, right = sum([y] * 200_000), 0
    for _ in range(200_000):
        right = y + right
    for _ in range(80):
        x, y = y, x + y
    assert model.solve()[[left, right, x]] == [200_000, 200_000, 23416728348467685]


def test_a_boolean_is_a_constraint_and_a_number():
    model = conche.Model()
    a, b = model.bools("b", 2)
    model.post(a | b, 2 * ~a + b <= 2, True)
    assert isinstance(~a, conche.BoolVar)
    assert listed(model, [a, b, ~b]) == [(True, False, True), (True, True, False)]
    assert type(model.solve()[a]) is bool


def test_variables_are_keys_and_survive_a_copy():
    x, y = conche.Model().ints("x", 2, 0, 1)
    assert copy.deepcopy({x: 1, y: 2})[y] == 2


def test_formulas_models_and_answers_print_as_written():
    model = conche.Model()
    x, ys, b = model.int("x", values=[1, 3]), model.ints("y", (2, 2), 0, None), model.bool("b")
    model.post(b.implies(2 * x - ys[0, 1] * (x + 1) >= -3), (x // 2 == 1) & ~b & (ys.sum() == 6))
    model.post(conche.all_different(ys), name="distinct")
    model.minimize(ys.flat @ [1, 2, 3, 4])
    assert str(model).splitlines() == [
        "x in {1, 3}",
        "y of shape [2, 2] in 0..",
        "b in {False, True}",
        "b.implies(2*x - y[0][1]*(x + 1) >= -3)",
        "(x // 2 == 1) & ~b & (y[0][0] + y[0][1] + y[1][0] + y[1][1] == 6)",
        "distinct: all_different([y[0][0], y[0][1], y[1][0], y[1][1]])",
        "minimize y[0][0] + 2*y[0][1] + 3*y[1][0] + 4*y[1][1]",
    ]
    values = "x = 3, y[0][0] = 3, y[0][1] = 2, y[1][0] = 1, y[1][1] = 0, b = 0"
    assert str(model.solve()) == f"COMPLETE, objective 10: {values}"
    assert len(repr(model.ints("é", 1000, 0, 1).sum())) < 210
