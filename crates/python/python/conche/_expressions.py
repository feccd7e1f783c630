"""Functions whose result is a value, with no variable to make for it. One real among the values makes it a real."""

from collections.abc import Iterable
from typing import Any, overload

from ._arguments import flat, numbered
from ._native import Expr, RealExpr, expression
from ._types import Condition, Number, Operand


@overload
def sum(xs: Iterable[Operand]) -> Expr: ...  # type: ignore[overload-overlap]
@overload
def sum(xs: Iterable[Number]) -> RealExpr: ...
def sum(xs: Iterable[Number]) -> Any:
    """The sum of `xs`. Python's own `sum` works too, but gives a plain 0 for no items, and adds a matrix by rows."""
    return expression("sum", flat(xs))


@overload
def min(xs: Iterable[Operand] | Operand, *more: Operand) -> Expr: ...  # type: ignore[overload-overlap]
@overload
def min(xs: Iterable[Number] | Number, *more: Number) -> RealExpr: ...
def min(xs: Iterable[Number] | Number, *more: Number) -> Any:
    """The least of `xs`, or of several arguments."""
    return expression("min", flat(xs) if isinstance(xs, Iterable) and not more else (xs, *more))


@overload
def max(xs: Iterable[Operand] | Operand, *more: Operand) -> Expr: ...  # type: ignore[overload-overlap]
@overload
def max(xs: Iterable[Number] | Number, *more: Number) -> RealExpr: ...
def max(xs: Iterable[Number] | Number, *more: Number) -> Any:
    """The greatest of `xs`, or of several arguments."""
    return expression("max", flat(xs) if isinstance(xs, Iterable) and not more else (xs, *more))


def count(xs: Iterable[Operand], value: Operand) -> Expr:
    """How many of `xs` equal `value`."""
    return expression("count", flat(xs), value)


@overload
def element(index: Operand, xs: Iterable[Operand]) -> Expr: ...  # type: ignore[overload-overlap]
@overload
def element(index: Operand, xs: Iterable[Number]) -> RealExpr: ...
def element(index: Operand, xs: Iterable[Number]) -> Any:
    """`xs[index]`, counted from 0. It is undefined where the index is negative or too large."""
    if len(getattr(xs, "shape", ())) > 1:
        raise TypeError("element takes one row of items. Write conche.Array(xs)[i, j] for a matrix, or its .flat")
    return expression("element", index, numbered(xs))


@overload
def if_else(condition: Condition, then: Operand, otherwise: Operand) -> Expr: ...  # type: ignore[overload-overlap]
@overload
def if_else(condition: Condition, then: Number, otherwise: Number) -> RealExpr: ...
def if_else(condition: Condition, then: Number, otherwise: Number) -> Any:
    """`then` where `condition` holds, and `otherwise` where it does not. Only that one has to be defined."""
    return expression("if_else", condition, then, otherwise)


def quotient(x: Operand, y: Operand) -> Expr:
    """`x / y`, rounded towards zero as in C and CP-SAT. `x // y` rounds down."""
    return expression("quotient", x, y)


def remainder(x: Operand, y: Operand) -> Expr:
    """What `quotient` leaves, which has the sign of `x`. `x % y` has the sign of `y`."""
    return expression("remainder", x, y)
