"""Arrays of expressions, with operators on whole arrays.

NumPy's own arrays can hold expressions, but cannot compare them, since they ask each result for its truth.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import EllipsisType, GenericAlias
from typing import TYPE_CHECKING, Any, Generic, NoReturn, SupportsIndex, TypeAlias, TypeVar, cast, overload

from . import _indexing, _numpy, _pandas
from ._indexing import Listed, Shape, offsets, steps, stretched, strides
from ._iterables import check_items, check_order, is_collection
from ._native import MAX_ITEMS, Constraint, Expr, ModelError, RealExpr, constraint, expression
from ._pandas import Labels

Item_co = TypeVar("Item_co", covariant=True)
if TYPE_CHECKING:
    import typing_extensions

    Axes_co = typing_extensions.TypeVar("Axes_co", covariant=True, default=Any)
else:
    Axes_co = TypeVar("Axes_co", covariant=True)

One: TypeAlias = tuple[int]
Two: TypeAlias = tuple[int, int]
Three: TypeAlias = tuple[int, int, int]
Key: TypeAlias = SupportsIndex | Expr | slice | EllipsisType | Iterable[Any] | None


def checked_shape(shape: SupportsIndex | Sequence[SupportsIndex]) -> Shape:
    """A shape from one size, or a tuple or a list of them. Any other collection is likely to hold labels."""
    if isinstance(shape, tuple | list):
        sizes = tuple(map(operator.index, shape))
    elif isinstance(shape, SupportsIndex) and not getattr(shape, "shape", ()):
        sizes = (operator.index(shape),)
    else:
        raise TypeError(
            f"a shape is an integer or a tuple of them, but got the {type(shape).__name__}. "
            "Write len(items) for a variable for each item, or for pandas its .index or .axes"
        )
    if not sizes or min(sizes) < 0 or math.prod(size or 1 for size in sizes) > MAX_ITEMS:
        raise ValueError(f"the shape {sizes} must have sizes of at least 0, and at most {MAX_ITEMS} items in all")
    return sizes


def axes_of(shape: Any) -> tuple[Shape, list[Labels]]:
    """The sizes and the labels of a shape, in which a pandas index may stand for a size."""
    axes = list(shape) if isinstance(shape, tuple | list) else [shape]
    labels = [axis if _pandas.is_index(axis) else None for axis in axes]
    if all(names is None for names in labels):
        return checked_shape(shape), labels
    return checked_shape(
        [axis if names is None else len(names) for axis, names in zip(axes, labels, strict=True)]
    ), labels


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
    if all(isinstance(row, Expr | int | float) for row in rows):
        return (len(rows),), rows
    parts = [_read(row) for row in rows]
    if any(shape != parts[0][0] for shape, _ in parts):
        raise ValueError("the rows of an array must be equally long")
    return (len(parts), *parts[0][0]), [item for _, items in parts for item in items]


def spread(value: object, shape: Shape, labels: Sequence[Labels]) -> Iterable[Any]:
    """An item of `value` for each of an array of this shape, to which it is broadcast."""
    own, items = _read(value)
    if _indexing.common_shape([own, shape]) != shape:
        raise ValueError(f"an array of the shape {own} does not fit one of the shape {shape}")
    for axis in range(-len(own), 0):
        _pandas.shared(labels[axis], labels_of(value, axis) if own[axis] == shape[axis] else None)
    return stretched(items, own, shape)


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
    shape = checked_shape(_indexing.common_shape([first, second]))
    labels = []
    for axis in range(-len(shape), 0):
        # An axis that is repeated loses its label.
        on_left = labels_of(left, axis) if first[axis:][:1] == shape[axis:][:1] else None
        on_right = labels_of(right, axis) if second[axis:][:1] == shape[axis:][:1] else None
        labels.append(_pandas.shared(on_left, on_right))
    return Array._of(shape, list(map(apply, stretched(xs, first, shape), stretched(ys, second, shape))), labels)


def _is_joining(left: object, first: Shape, right: object, second: Shape) -> bool:
    """Whether a sum looks like an attempt at a longer list, as `array + [last]` and `variables += array` do."""
    if len(first) != 1 or len(second) != 1:
        return False
    if isinstance(left, list | tuple):
        return first != second or any(isinstance(item, Expr | RealExpr) for item in left)
    return isinstance(right, list | tuple) and first != second


def _index(key: Any) -> Any:
    """A key of one or more axes, read."""
    if key is None or key is ... or isinstance(key, slice | Expr) or not is_collection(key):
        return key
    shape, items = _read(key)
    return Listed(shape, items, [labels_of(key, axis) for axis in range(len(shape))]) if shape else items[0]


class _Indexer:
    def __init__(self, pick: Callable[[Any], Any]) -> None:
        self._pick = pick

    def __getitem__(self, key: Any) -> Any:
        return self._pick(key)


def _implies(premise: Any, conclusion: Any) -> Any:
    return constraint("all_of", [premise]).implies(conclusion)


class Array(Generic[Item_co, Axes_co]):
    """An immutable array of variables, expressions, constraints or numbers, of any number of axes.

    It is indexed, sliced and broadcast as in NumPy, and its operators work item by item. An index may also be an
    expression. Make one with `Model.ints` or `Model.bools`, or from nested lists, a NumPy array or pandas.

    For a type checker, `Array[IntVar, tuple[int, int]]` has two axes, and `Array[IntVar]` any number.
    """

    __slots__ = ("_has_numbers_for_labels", "_items", "_labels", "_shape")
    # NumPy then leaves `weights * array` to us.
    __array_ufunc__ = None
    if not TYPE_CHECKING:
        __class_getitem__ = classmethod(GenericAlias)

    _items: list[Item_co]
    _shape: Shape
    # Those of each axis, if it comes from pandas. Data in another order is refused.
    _labels: Sequence[Labels]

    def __init__(self, data: Iterable[Any]) -> None:
        self._shape, self._items = _read(data)
        if not self._shape:
            raise TypeError(f"an array is made from a sequence or an array, and not from {data!r}")
        self._labels = [labels_of(data, axis) for axis in range(len(self._shape))]
        self._has_numbers_for_labels = any(map(_pandas.is_ambiguous, self._labels))

    @classmethod
    def _of(cls, shape: Shape, items: list[Any], labels: Sequence[Labels] = ()) -> Array[Any]:
        array = cls.__new__(cls)
        array._shape, array._items = shape, items
        array._labels = labels or (None,) * len(shape)
        array._has_numbers_for_labels = any(map(_pandas.is_ambiguous, labels))
        return array

    @property
    def __pandas_priority__(self) -> int:
        """With labels it outranks a `Series` and a `DataFrame`, which would not look at them. Else it is as `Expr`."""
        return 5000 if self._is_labelled else Expr.__pandas_priority__

    @property
    def _is_labelled(self) -> bool:
        return any(labels is not None for labels in self._labels)

    def _gathered(self, axes: Iterable[tuple[int, int]]) -> list[Item_co]:
        """The items in the order of these axes, each of which is a size and a stride."""
        return [self._items[offset] for offset in offsets(steps(*axis) for axis in axes)]

    @property
    def shape(self) -> Shape:
        """The size of each axis."""
        return self._shape

    @property
    def flat(self) -> Array[Item_co, One]:
        """All the items, row by row, in one axis."""
        return self._of((len(self._items),), self._items)

    @property
    def T(self) -> Array[Item_co, Axes_co]:
        """The array with its axes reversed. Iterating over that of a matrix gives the columns."""
        axes = list(zip(self._shape, strides(self._shape), strict=True))
        return self._of(self._shape[::-1], self._gathered(axes[::-1]), self._labels[::-1])

    @property
    def loc(self) -> _Indexer:
        """Indexes by the labels that pandas has given the axes, as in `shifts.loc["Ann", ["Sat", "Sun"]]`."""
        return _Indexer(self._by_label)

    @property
    def iloc(self) -> _Indexer:
        """Indexes by position, also where the labels are numbers."""
        return _Indexer(self._by_position)

    def reshape(self, shape: SupportsIndex | Sequence[SupportsIndex], *more: SupportsIndex) -> Array[Item_co]:
        """The same items, row by row, in another shape. One size may be -1, for whatever is left."""
        sizes = [*map(operator.index, shape if isinstance(shape, Sequence) else [shape]), *map(operator.index, more)]
        if sizes.count(-1) == 1 and (others := -math.prod(sizes)) > 0:
            sizes[sizes.index(-1)] = len(self._items) // others
        if math.prod(checked_shape(sizes)) != len(self._items):
            raise ValueError(f"an array of {len(self._items)} items cannot have the shape {tuple(sizes)}")
        return self._of(tuple(sizes), self._items)

    def to_pandas(self) -> Any:
        """The items as a `DataFrame` if there are two axes, and otherwise as a `Series`."""
        return _pandas.table(self._items, self._shape, self._labels)

    def tolist(self) -> list[Any]:
        """The items as nested lists."""
        return list(self._items) if len(self._shape) == 1 else [row.tolist() for row in self]

    @overload
    def sum(self: Array[Expr], axis: None = None, out: None = None) -> Expr: ...
    @overload
    def sum(self: Array[RealExpr], axis: None = None, out: None = None) -> RealExpr: ...
    @overload
    def sum(self, axis: int | None = None, out: None = None) -> Any: ...
    def sum(self, axis: int | None = None, out: None = None) -> Any:
        """The sum of all the items, or an array of the sums along one axis. `out` is there for `numpy.sum`."""
        if axis is not None and not -len(self._shape) <= axis < len(self._shape):
            raise ValueError(f"an array of the shape {self._shape} has no axis {axis}")
        if axis is None or len(self._shape) == 1:
            return expression("sum", self._items)
        axes = list(zip(self._shape, strides(self._shape), strict=True))
        axes.append(axes.pop(axis))
        size = self._shape[axis]
        items, shape = self._gathered(axes), tuple(axis[0] for axis in axes[:-1])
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

    @overload
    def __iter__(self: Array[Any, One]) -> Iterator[Item_co]: ...
    @overload
    def __iter__(self: Array[Any, Two]) -> Iterator[Array[Item_co, One]]: ...
    @overload
    def __iter__(self) -> Iterator[Any]: ...
    def __iter__(self) -> Iterator[Any]:
        return iter(self._items) if len(self._shape) == 1 else map(self._by_position, range(len(self)))

    @overload
    def __getitem__(self: Array[Any, One], key: int | tuple[int]) -> Item_co: ...
    @overload
    def __getitem__(self: Array[Any, Two], key: tuple[int, int]) -> Item_co: ...
    @overload
    def __getitem__(self: Array[Any, Three], key: tuple[int, int, int]) -> Item_co: ...
    @overload
    def __getitem__(self: Array[Any, Two], key: int | tuple[int, slice] | tuple[slice, int]) -> Array[Item_co, One]: ...
    @overload
    def __getitem__(self: Array[Any, Three], key: tuple[int, int]) -> Array[Item_co, One]: ...
    @overload
    def __getitem__(self: Array[Any, Three], key: int) -> Array[Item_co, Two]: ...
    @overload
    def __getitem__(self, key: slice | tuple[slice, ...]) -> Array[Item_co, Axes_co]: ...
    @overload
    def __getitem__(self, key: Key | tuple[Key, ...]) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        if self._has_numbers_for_labels:
            self._check_unambiguous(key if isinstance(key, tuple) else (key,))
        return self._by_position(key)

    def _check_unambiguous(self, keys: tuple[Any, ...]) -> None:
        spelt = _indexing.spelt_out(list(map(_index, keys)), self._shape, self._labels)
        for key, labels in zip((key for key in spelt if key is not None and key is not ...), self._labels, strict=True):
            is_number = not isinstance(key, slice | Expr) and not (isinstance(key, Listed) and key.is_from_mask)
            if is_number and _pandas.is_ambiguous(labels):
                raise ModelError("the labels of the axis are numbers. Write .loc[label], or .iloc[position]")

    def _by_label(self, key: Any) -> Any:
        keys = key if isinstance(key, tuple) and len(self._shape) > 1 else (key,)
        if len(keys) > len(self._shape):
            raise IndexError(f"an array of the shape {self._shape} takes at most {len(self._shape)} labels")
        # Unlike lists of positions, each list of labels picks along its own axis.
        chosen: Any = self
        for axis, label in reversed(list(enumerate(keys))):
            if not (isinstance(label, slice) and label == slice(None)):
                chosen = chosen._by_position((*[slice(None)] * axis, _pandas.places(self._labels[axis], label)))
        return chosen

    def _by_position(self, key: Any) -> Any:
        shape, keys = self._shape, key if isinstance(key, tuple) else (key,)
        if len(keys) > len(shape):
            return self._select(keys)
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

    def _select(self, given: tuple[Any, ...]) -> Any:
        """Indexing in general."""
        keys = _indexing.spelt_out(list(map(_index, given)), self._shape, self._labels)
        lists = [key for key in keys if isinstance(key, Listed)]
        if any(isinstance(item, Expr) for listed in lists for item in listed.items):
            shape, items = _indexing.each_combination(keys, self._by_position)
            return self._of(shape, items, next((it.labels for it in lists if it.shape == shape and it.labels), ()))
        chosen = _indexing.select(keys, self._shape, self._labels)
        items = [self._items[offset] for offset in chosen.offsets]
        if chosen.unknown:
            index, count = chosen.unknown[0]
            for inner, size in chosen.unknown[1:]:
                # The lookup makes an inner index undefined out of its range, where it would reach into the next row.
                index, count = index * size + expression("element", inner, range(size)), count * size
            runs = range(math.prod(chosen.shape))
            items = [expression("element", index, items[run * count : (run + 1) * count]) for run in runs]
        return self._of(chosen.shape, items, chosen.labels) if chosen.shape else items[0]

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

    def _repr_html_(self) -> str | None:
        """A notebook shows one with labels as a table."""
        return self.to_pandas()._repr_html_() if self._is_labelled and len(self._shape) == 2 else None

    def __repr__(self) -> str:
        return f"Array({self.tolist()})" if len(self._items) <= 100 else f"<Array of shape {self._shape}>"

    def __neg__(self) -> Array[Any]:
        return self * -1

    def __abs__(self) -> Array[Any]:
        return self._of(self._shape, list(map(operator.abs, cast("list[Any]", self._items))), self._labels)

    def __invert__(self) -> Array[Constraint]:
        return self._of(self._shape, [~constraint("all_of", [item]) for item in self._items], self._labels)

    def __add__(self, other: object) -> Array[Any]:
        return broadcast(operator.add, self, other)

    def __radd__(self, other: object) -> Array[Any]:
        return broadcast(operator.add, other, self)

    def __sub__(self, other: object) -> Array[Any]:
        return broadcast(operator.sub, self, other)

    def __rsub__(self, other: object) -> Array[Any]:
        return broadcast(operator.sub, other, self)

    def __mul__(self, other: object) -> Array[Any]:
        return broadcast(operator.mul, self, other)

    def __rmul__(self, other: object) -> Array[Any]:
        return broadcast(operator.mul, other, self)

    def __truediv__(self, other: object) -> Array[RealExpr]:
        return broadcast(operator.truediv, self, other)

    def __rtruediv__(self, other: object) -> Array[RealExpr]:
        return broadcast(operator.truediv, other, self)

    def __floordiv__(self, other: object) -> Array[Any]:
        return broadcast(operator.floordiv, self, other)

    def __rfloordiv__(self, other: object) -> Array[Any]:
        return broadcast(operator.floordiv, other, self)

    def __mod__(self, other: object) -> Array[Any]:
        return broadcast(operator.mod, self, other)

    def __rmod__(self, other: object) -> Array[Any]:
        return broadcast(operator.mod, other, self)

    def __pow__(self, other: object) -> Array[Any]:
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
