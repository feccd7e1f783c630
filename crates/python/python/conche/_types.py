"""The names that annotations use for what a call accepts."""

from collections.abc import Iterable
from typing import Any, Protocol, SupportsIndex, TypeAlias

from ._native import Constraint, Expr, RealExpr

Operand: TypeAlias = Expr | SupportsIndex
"""An expression, a constraint as 0 or 1, or an integer of Python's or NumPy's."""

Number: TypeAlias = Operand | RealExpr | float
"""The same, or a real."""

Condition: TypeAlias = Constraint | bool

Matrix: TypeAlias = Iterable[Iterable[SupportsIndex]]


class ArrayLike(Protocol):
    """An array of ours or of NumPy's."""

    def __array__(self) -> Any: ...

    def __len__(self) -> int: ...
