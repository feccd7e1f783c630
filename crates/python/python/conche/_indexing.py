"""Which items of an array an index picks, by NumPy's rules. It works on places, and never sees an item."""

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _pandas
from ._native import MAX_ITEMS, Constraint, Expr
from ._pandas import Labels

Shape = tuple[int, ...]


@dataclass
class Listed:
    """An index that is an array: of places, of expressions, or of Booleans, which is a mask."""

    shape: Shape
    items: list[Any]
    labels: Sequence[Labels] = ()
    is_from_mask: bool = False

    @property
    def is_mask(self) -> bool:
        return bool(self.items) and all(isinstance(item, bool) for item in self.items)


@dataclass
class Selection:
    """The items at `offsets`. Each run of them, one for each combination of the `unknown`, is looked up by those."""

    shape: Shape
    labels: list[Labels]
    offsets: list[int]
    unknown: list[tuple[Expr, int]] = field(default_factory=list)
    """Each index that is an expression, with the size of its axis."""


def strides(shape: Shape) -> list[int]:
    return [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]


def offsets(axes: Iterable[Iterable[int]]) -> list[int]:
    """The sums of one offset from each axis, in row-major order."""
    sums = [0]
    for axis in map(list, axes):
        if len(sums) * len(axis) > MAX_ITEMS:
            raise ValueError(f"an array may have at most {MAX_ITEMS} items")
        sums = [total + offset for total in sums for offset in axis]
    return sums


def steps(size: int, stride: int) -> list[int]:
    return [place * stride for place in range(size)]


def common_shape(shapes: Sequence[Shape]) -> Shape:
    """The shape that these are broadcast to."""
    axes = [set(sizes) - {1} for sizes in itertools.zip_longest(*(shape[::-1] for shape in shapes), fillvalue=1)]
    if any(len(sizes) > 1 for sizes in axes):
        raise ValueError(f"arrays of the shapes {' and '.join(map(str, shapes))} do not go together")
    return tuple(min(sizes, default=1) for sizes in reversed(axes))


def stretched(items: list[Any], shape: Shape, target: Shape) -> Iterable[Any]:
    """The items of an array, repeated along the axes of `target` that it lacks."""
    if shape == target:
        return items
    if len(items) == 1:
        return itertools.repeat(items[0], math.prod(target))
    shape = (1,) * (len(target) - len(shape)) + shape
    own = [0 if size == 1 else stride for size, stride in zip(shape, strides(shape), strict=True)]
    return [items[offset] for offset in offsets(map(steps, target, own))]


def place(index: Any, size: int) -> int:
    if not -size <= (number := operator.index(index)) < size:
        raise IndexError(f"the index {index} is out of range for an axis of size {size}")
    return number % size


def spelt_out(keys: list[Any], shape: Shape, labels: Sequence[Labels]) -> list[Any]:
    """A key for each axis, with `None` and a `...` of no axes between them. A mask becomes lists of places."""

    def width(key: Any) -> int:
        if key is None or key is ...:
            return 0
        return len(key.shape) if isinstance(key, Listed) and key.is_mask else 1

    missing, gaps = len(shape) - sum(map(width, keys)), sum(key is ... for key in keys)
    if missing < 0 or gaps > 1:
        raise IndexError(f"an array of the shape {shape} takes at most {len(shape)} indices, and one `...`")
    spelt, axis = [], 0
    for key in keys if gaps else [*keys, ...]:
        if key is ...:
            spelt += [*[slice(None)] * missing, ...]
            axis += missing
        elif isinstance(key, Listed) and key.is_mask:
            spelt += _true_places(key, shape[axis : axis + width(key)], labels[axis:])
        elif isinstance(key, Listed) and any(isinstance(item, Constraint | bool) for item in key.items):
            raise TypeError(
                "a mask has only plain Booleans, since what it picks must be known. Multiply by a constraint"
            )
        else:
            spelt.append(key)
        axis += width(key)
    return spelt


def _true_places(mask: Listed, shape: Shape, labels: Sequence[Labels]) -> list[Listed]:
    if mask.shape != shape:
        raise IndexError(f"a mask of the shape {mask.shape} does not fit axes of the shape {shape}")
    for own, theirs in zip(mask.labels, labels, strict=False):
        _pandas.shared(own, theirs)
    chosen = list(itertools.compress(itertools.product(*map(range, shape)), mask.items))
    return [
        Listed((len(chosen),), [places[axis] for places in chosen], is_from_mask=True) for axis in range(len(shape))
    ]


def select(keys: list[Any], shape: Shape, labels: Sequence[Labels]) -> Selection:
    """What `spelt_out` keys pick."""
    # Each part gives some axes of the result: their sizes, their labels and their offsets.
    parts: list[tuple[Shape, list[Labels], list[int]]] = []
    lists: list[tuple[Listed, int, int, Labels]] = []
    unknown, looked_up, listed_at = [], [], []
    axes = iter(zip(shape, strides(shape), labels, strict=True))
    for position, key in enumerate(keys):
        if key is None:
            parts.append(((1,), [None], [0]))
        elif key is not ...:
            size, stride, names = next(axes)
            if isinstance(key, slice):
                places = range(size)[key]
                is_whole = names is None or places == range(size)
                kept = names if is_whole else _pandas.Sliced(_pandas.index_of(names)[key])
                parts.append(((len(places),), [kept], [place * stride for place in places]))
            elif isinstance(key, Expr):
                _pandas.check_numbered(names)
                unknown.append((key, size))
                looked_up.append(steps(size, stride))
            else:
                lists.append((key if isinstance(key, Listed) else Listed((), [key]), size, stride, names))
                listed_at.append((position, len(parts)))
    if lists:
        # As in NumPy, the axes of the lists come first if anything stands between them.
        is_together = listed_at[-1][0] - listed_at[0][0] == len(listed_at) - 1
        parts.insert(listed_at[0][1] if is_together else 0, _joined(lists))
    sizes = tuple(size for part in parts for size in part[0])
    chosen = offsets([*(part[2] for part in parts), *looked_up])
    return Selection(sizes, [names for part in parts for names in part[1]], chosen, unknown)


def _joined(lists: list[tuple[Listed, int, int, Labels]]) -> tuple[Shape, list[Labels], list[int]]:
    """Lists of places go together item by item."""
    shape = common_shape([listed.shape for listed, *_ in lists])
    totals, labels = offsets(steps(size, 0) for size in shape), [None] * len(shape)
    for listed, *_ in lists:
        if listed.shape == shape and listed.labels:
            labels = list(map(_pandas.shared, labels, listed.labels))
    for listed, size, stride, names in lists:
        places = [place(index, size) for index in listed.items]
        totals = [total + at * stride for total, at in zip(totals, stretched(places, listed.shape, shape), strict=True)]
        is_only_list = len(listed.shape) == 1 and sum(bool(other.shape) for other, *_ in lists) == 1
        if names is not None and is_only_list and labels[0] is None:
            labels = [_pandas.index_of(names)[places]]
    return shape, labels, totals


def each_combination(keys: list[Any], look_up: Callable[[tuple[Any, ...]], Any]) -> tuple[Shape, list[Any]]:
    """The items at keys of which some are lists of expressions."""
    keys = [key for key in keys if key is not ...]
    if any(key is None or isinstance(key, slice) for key in keys):
        raise IndexError("beside an array of expressions, each other axis needs an index or an array of them")
    lists = [key if isinstance(key, Listed) else Listed((), [key]) for key in keys]
    shape = common_shape([listed.shape for listed in lists])
    columns = [stretched(listed.items, listed.shape, shape) for listed in lists]
    return shape, [look_up(combination) for combination in zip(*columns, strict=True)]
