"""Arrays of expressions, with operators on whole arrays.

NumPy's own arrays can hold expressions, but cannot compare them, since they ask each result for its truth.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Generic, NoReturn, SupportsIndex, TypeVar

from . import _numpy, _pandas
from ._iterables import check_items, check_order, is_collection
from ._native import MAX_ITEMS, Constraint, Expr, constraint, expression
from ._pandas import Labels
from ._types import Operand

Item_co = TypeVar("Item_co", covariant=True)
Shape = tuple[int, ...]


def checked_shape(shape: SupportsIndex | Sequence[SupportsIndex]) -> Shape:
    """A shape from one size, or a tuple or a list of them. Any other collection is likely to hold labels."""
    if isinstance(shape, tuple | list):
        sizes = tuple(map(operator.index, shape))
    elif isinstance(shape, SupportsIndex) and not getattr(shape, "shape", ()):
        sizes = (operator.index(shape),)
    else:
        raise TypeError(
            f"a shape is an integer or a tuple of them, but got the {type(shape).__name__}. "
            "Write len(items) for a variable for each item"
        )
    if not sizes or min(sizes) < 0 or math.prod(size or 1 for size in sizes) > MAX_ITEMS:
        raise ValueError(f"the shape {sizes} must have sizes of at least 0, and at most {MAX_ITEMS} items in all")
    return sizes


def labels_of(data: Any, axis: int) -> Labels:
    """The labels that pandas has given an axis. A negative one counts from the last."""
    if isinstance(data, Array):
        axes = data._labels
    elif _pandas.is_labelled(data):
        axes = data.axes
    else:
        return None
    return axes[axis] if -len(axes) <= axis < len(axes) else None


def _read(data: Any) -> tuple[Shape, list[Any]]:
    """The shape and the items of a scalar, an array or nested sequences."""
    if isinstance(data, Array):
        return data.shape, data._items
    if hasattr(data, "__array__"):
        return _numpy.read(data)
    if not is_collection(data):
        return (), [data]
    check_items(data)
    check_order(data)
    rows = list(data)
    if all(isinstance(row, Expr | int) for row in rows):
        return (len(rows),), rows
    parts = [_read(row) for row in rows]
    if any(shape != parts[0][0] for shape, _ in parts):
        raise ValueError("the rows of an array must be equally long")
    return (len(parts), *parts[0][0]), [item for _, items in parts for item in items]


def _strides(shape: Shape) -> list[int]:
    return [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]


def _gather(items: list[Any], axes: Iterable[tuple[Sequence[int], int]]) -> list[Any]:
    """The items at each combination of places, given the places and the stride of each axis."""
    offsets = [0]
    for places, stride in axes:
        offsets = [offset + place * stride for offset in offsets for place in places]
    return [items[offset] for offset in offsets]


def _stretched(items: list[Any], shape: Shape, target: Shape) -> Iterable[Any]:
    if shape == target:
        return items
    if len(items) == 1:
        return itertools.repeat(items[0], math.prod(target))
    shape = (1,) * (len(target) - len(shape)) + shape
    strides = [0 if size == 1 else stride for size, stride in zip(shape, _strides(shape), strict=True)]
    return _gather(items, zip(map(range, target), strides, strict=True))


def broadcast(apply: Callable[[Any, Any], Any], left: object, right: object) -> Array[Any]:
    """Applies a function to each pair of items. As in NumPy, a missing axis or one of size 1 is repeated."""
    (first, xs), (second, ys) = _read(left), _read(right)
    if apply is operator.add and _is_joining(left, first, right, second):
        raise ValueError(
            f"+ adds item by item, and got a list and an array of the shapes {first} and {second}. "
            "Write [*xs, *ys] to join them, or conche.Array(xs) for the list to add them"
        )
    if apply is operator.mul:
        _numpy.check_factor(left)
        _numpy.check_factor(right)
    sizes = list(itertools.zip_longest(first[::-1], second[::-1], fillvalue=1))[::-1]
    if any(a != b and 1 not in (a, b) for a, b in sizes):
        raise ValueError(f"arrays of the shapes {first} and {second} do not go together")
    shape = checked_shape([b if a == 1 else a for a, b in sizes])
    labels = []
    for axis, (a, b) in enumerate(sizes, -len(sizes)):
        # An axis that is repeated loses its label.
        on_left = labels_of(left, axis) if a == shape[axis] else None
        on_right = labels_of(right, axis) if b == shape[axis] else None
        labels.append(_pandas.shared(on_left, on_right))
    return Array._of(shape, list(map(apply, _stretched(xs, first, shape), _stretched(ys, second, shape))), labels)


def _is_joining(left: object, first: Shape, right: object, second: Shape) -> bool:
    """Whether a sum looks like an attempt at a longer list, as `array + [last]` and `variables += array` do."""
    if len(first) != 1 or len(second) != 1:
        return False
    if isinstance(left, list | tuple):
        return first != second or any(isinstance(item, Expr) for item in left)
    return isinstance(right, list | tuple) and first != second


def _implies(premise: Any, conclusion: Any) -> Any:
    return constraint("all_of", [premise]).implies(conclusion)


class Array(Generic[Item_co]):
    """An immutable array of variables, expressions, constraints or integers, of any number of axes.

    It is indexed, sliced and broadcast as in NumPy, and its operators work item by item. An index may also be an
    expression. Make one with `Model.ints` or `Model.bools`, or from nested lists or a NumPy array.
    """

    __slots__ = ("_items", "_labels", "_shape")
    # NumPy then leaves `weights * array` to us.
    __array_ufunc__ = None

    _items: list[Item_co]
    _shape: Shape
    # Those of each axis, if it comes from pandas. They are kept only to refuse data in another order.
    _labels: Sequence[Labels]

    def __init__(self, data: Iterable[Any]) -> None:
        self._shape, self._items = _read(data)
        if not self._shape:
            raise TypeError(f"an array is made from a sequence or an array, and not from {data!r}")
        self._labels = [labels_of(data, axis) for axis in range(len(self._shape))]

    @classmethod
    def _of(cls, shape: Shape, items: list[Any], labels: Sequence[Labels] = ()) -> Array[Any]:
        array = cls.__new__(cls)
        array._shape, array._items = shape, items
        array._labels = labels or (None,) * len(shape)
        return array

    @property
    def __pandas_priority__(self) -> int:
        """With labels it outranks a `Series` and a `DataFrame`, which would not look at them. Else it is as `Expr`."""
        return 5000 if any(labels is not None for labels in self._labels) else Expr.__pandas_priority__

    @property
    def shape(self) -> Shape:
        """The size of each axis."""
        return self._shape

    @property
    def flat(self) -> Array[Item_co]:
        """All the items, row by row, in one axis."""
        return self._of((len(self._items),), self._items)

    @property
    def T(self) -> Array[Any]:
        """The array with its axes reversed. Iterating over that of a matrix gives the columns."""
        axes = list(zip(map(range, self._shape), _strides(self._shape), strict=True))
        return self._of(self._shape[::-1], _gather(self._items, axes[::-1]), self._labels[::-1])

    def tolist(self) -> list[Any]:
        """The items as nested lists."""
        return list(self._items) if len(self._shape) == 1 else [row.tolist() for row in self]

    def sum(self, axis: int | None = None, out: None = None) -> Any:
        """The sum of all the items, or an array of the sums along one axis. `out` is there for `numpy.sum`."""
        if axis is not None and not -len(self._shape) <= axis < len(self._shape):
            raise ValueError(f"an array of the shape {self._shape} has no axis {axis}")
        if axis is None or len(self._shape) == 1:
            return expression("sum", self._items)
        axes = list(zip(map(range, self._shape), _strides(self._shape), strict=True))
        axes.append(axes.pop(axis))
        size = self._shape[axis]
        items, shape = _gather(self._items, axes), tuple(len(places) for places, _ in axes[:-1])
        sums = [expression("sum", items[n * size : (n + 1) * size]) for n in range(math.prod(shape))]
        labels = list(self._labels)
        del labels[axis]
        return self._of(shape, sums, labels)

    def implies(self, other: object) -> Array[Constraint]:
        """The constraints that each of these implies its counterpart."""
        return broadcast(_implies, self, other)

    def _implied_by(self, other: object) -> Array[Constraint]:
        return broadcast(_implies, other, self)

    def __len__(self) -> int:
        return self._shape[0]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items) if len(self._shape) == 1 else map(self.__getitem__, range(len(self)))

    def __getitem__(self, key: Operand | slice | tuple[Operand | slice, ...]) -> Any:
        shape, keys = self._shape, key if isinstance(key, tuple) else (key,)
        if len(keys) > len(shape):
            raise IndexError(f"an array of the shape {shape} takes at most {len(shape)} indices")
        offset = 0
        for index, size in zip(keys, shape, strict=False):
            if type(index) is not int or not -size <= index < size:
                return self._select(keys)
            offset = offset * size + index % size
        if len(keys) == len(shape):
            return self._items[offset]
        count = math.prod(shape[len(keys) :])
        return self._of(
            shape[len(keys) :], self._items[offset * count : (offset + 1) * count], self._labels[len(keys) :]
        )

    def _select(self, keys: tuple[Operand | slice, ...]) -> Any:
        """Indexing in general. The axes that an expression indexes are gathered last, and then looked up."""
        kept, fixed, unknown, indices, kept_labels = [], [], [], [], []
        keys += (slice(None),) * (len(self._shape) - len(keys))
        for key, size, stride, labels in zip(keys, self._shape, _strides(self._shape), self._labels, strict=True):
            if isinstance(key, slice):
                kept.append((range(size)[key], stride))
                # Slices go by position, as in `xs[:-1] <= xs[1:]`.
                kept_labels.append(labels if range(size)[key] == range(size) else None)
            elif isinstance(key, Expr):
                _pandas.check_numbered(labels)
                unknown.append((range(size), stride))
                indices.append(key)
            elif -size <= (place := operator.index(key)) < size:
                fixed.append((range(place % size, place % size + 1), stride))
            else:
                raise IndexError(f"the index {key} is out of range for an axis of size {size}")
        items, shape = _gather(self._items, kept + fixed + unknown), tuple(len(places) for places, _ in kept)
        if indices:
            index, count = indices[0], len(unknown[0][0])
            for inner, (places, _) in zip(indices[1:], unknown[1:], strict=True):
                # The lookup makes an inner index undefined out of its range, where it would reach into the next row.
                index, count = index * len(places) + expression("element", inner, places), count * len(places)
            items = [expression("element", index, items[n * count : (n + 1) * count]) for n in range(math.prod(shape))]
        return self._of(shape, items, kept_labels) if shape else items[0]

    def __matmul__(self, other: Iterable[Any]) -> Any:
        right: Array[Any] = Array(other)
        if max(len(self._shape), len(right._shape)) > 2 or self._shape[-1] != right._shape[0]:
            raise ValueError(f"@ cannot multiply arrays of the shapes {self._shape} and {right._shape}")
        rows = list(self) if len(self._shape) == 2 else [self]
        columns = list(right.T) if len(right._shape) == 2 else [right]
        items = [(row * column).sum() for row in rows for column in columns]
        shape = self._shape[:-1] + right._shape[1:]
        return self._of(shape, items, [*self._labels[:-1], *right._labels[1:]]) if shape else items[0]

    def __rmatmul__(self, other: Iterable[Any]) -> Any:
        return Array(other) @ self

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        return numpy.fromiter(self._items, dtype or object, len(self._items)).reshape(self._shape)

    def __bool__(self) -> NoReturn:
        _pandas.check_caller()
        raise TypeError("an array has no truth value. Write (a <= xs) & (xs <= b) for a <= xs <= b, or ask for its len")

    def __repr__(self) -> str:
        return f"Array({self.tolist()})" if len(self._items) <= 100 else f"<Array of shape {self._shape}>"

    def __neg__(self) -> Array[Expr]:
        return self * -1

    def __abs__(self) -> Array[Expr]:
        return self._of(self._shape, [abs(item) for item in self.flat], self._labels)

    def __invert__(self) -> Array[Constraint]:
        return self._of(self._shape, [~constraint("all_of", [item]) for item in self._items], self._labels)

    def __add__(self, other: object) -> Array[Expr]:
        return broadcast(operator.add, self, other)

    def __radd__(self, other: object) -> Array[Expr]:
        return broadcast(operator.add, other, self)

    def __sub__(self, other: object) -> Array[Expr]:
        return broadcast(operator.sub, self, other)

    def __rsub__(self, other: object) -> Array[Expr]:
        return broadcast(operator.sub, other, self)

    def __mul__(self, other: object) -> Array[Expr]:
        return broadcast(operator.mul, self, other)

    def __rmul__(self, other: object) -> Array[Expr]:
        return broadcast(operator.mul, other, self)

    def __floordiv__(self, other: object) -> Array[Expr]:
        return broadcast(operator.floordiv, self, other)

    def __rfloordiv__(self, other: object) -> Array[Expr]:
        return broadcast(operator.floordiv, other, self)

    def __mod__(self, other: object) -> Array[Expr]:
        return broadcast(operator.mod, self, other)

    def __rmod__(self, other: object) -> Array[Expr]:
        return broadcast(operator.mod, other, self)

    def __pow__(self, other: object) -> Array[Expr]:
        return broadcast(operator.pow, self, other)

    def __and__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.and_, self, other)

    def __rand__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.and_, other, self)

    def __or__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.or_, self, other)

    def __ror__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.or_, other, self)

    def __xor__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.xor, self, other)

    def __rxor__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.xor, other, self)

    def __eq__(self, other: object) -> Array[Constraint]:  # type: ignore[override]
        return broadcast(operator.eq, self, other)

    def __ne__(self, other: object) -> Array[Constraint]:  # type: ignore[override]
        return broadcast(operator.ne, self, other)

    def __le__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.le, self, other)

    def __lt__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.lt, self, other)

    def __ge__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.ge, self, other)

    def __gt__(self, other: object) -> Array[Constraint]:
        return broadcast(operator.gt, self, other)
