"""What mypy sees of a user's program. CI checks this file with it, and pytest holds the same claims against values."""

from typing import TypeVar

from typing_extensions import assert_type

import conche
from conche import Array, BoolVar, Constraint, Expr, IntVar, RealExpr, SetVar

T = TypeVar("T")


def sure(value: T, kind: type[T]) -> None:
    assert isinstance(value, kind)


def test_items_and_values_have_their_own_types() -> None:
    model = conche.Model()
    xs, flags = model.ints("x", (2, 3), 0, 1), model.bools("flag", (1, 2, 3))
    real, team = model.reals("r", 2, 0, 0)[0], model.set("team", [1])
    answer = model.solve(time_limit=60)
    sure(assert_type(xs[0, 1], IntVar), IntVar)
    sure(assert_type(xs[0][1], IntVar), IntVar)
    sure(assert_type(xs[:, 1], Array[IntVar, tuple[int]]), Array)
    sure(assert_type(flags[0, 1, 2], BoolVar), BoolVar)
    sure(assert_type(xs[0, 1] + 1 <= real, Constraint), Constraint)
    sure(assert_type(1.5 * xs.sum(), RealExpr), RealExpr)
    sure(assert_type(conche.max(xs[0]), Expr), Expr)
    sure(assert_type(team, SetVar), SetVar)
    sure(assert_type(answer[xs[0, 1]], int), int)
    sure(assert_type(answer[flags[0, 1, 2]], bool), bool)
    sure(assert_type(answer[real], float), float)
    sure(assert_type(answer[team], set[int]), set)
    sure(assert_type(answer[xs], list[list[int]])[0][0], int)
    sure(assert_type(answer[flags[0, 1]], list[bool])[0], bool)
