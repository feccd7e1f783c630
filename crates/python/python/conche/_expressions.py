"""Functions whose result is a value, with no variable to make for it."""

from collections.abc import Iterable

from ._arguments import flat, numbered
from ._native import Expr, expression
from ._types import Condition, Operand


def sum(xs: Iterable[Operand]) -> Expr:
    """The sum of `xs`. Python's own `sum` works too, but gives a plain 0 for no items, and adds a matrix by rows."""
    return expression("sum", flat(xs))


def min(xs: Iterable[Operand] | Operand, *more: Operand) -> Expr:
    """The least of `xs`, or of several arguments."""
    return expression("min", flat(xs) if isinstance(xs, Iterable) and not more else (xs, *more))


def max(xs: Iterable[Operand] | Operand, *more: Operand) -> Expr:
    """The greatest of `xs`, or of several arguments."""
    return expression("max", flat(xs) if isinstance(xs, Iterable) and not more else (xs, *more))


def count(xs: Iterable[Operand], value: Operand) -> Expr:
    """How many of `xs` equal `value`."""
    return expression("count", flat(xs), value)


def element(index: Operand, xs: Iterable[Operand]) -> Expr:
    """`xs[index]`, counted from 0. It is undefined where the index is negative or too large."""
    if len(getattr(xs, "shape", ())) > 1:
        raise TypeError("element takes one row of items. Write conche.Array(xs)[i, j] for a matrix, or its .flat")
    return expression("element", index, numbered(xs))


def if_else(condition: Condition, then: Operand, otherwise: Operand) -> Expr:
    """`then` where `condition` holds, and `otherwise` where it does not. Only that one has to be defined."""
    return expression("if_else", condition, then, otherwise)


def quotient(x: Operand, y: Operand) -> Expr:
    """`x / y`, rounded towards zero as in C and CP-SAT. `x // y` rounds down."""
    return expression("quotient", x, y)


def remainder(x: Operand, y: Operand) -> Expr:
    """What `quotient` leaves, which has the sign of `x`. `x % y` has the sign of `y`."""
    return expression("remainder", x, y)
