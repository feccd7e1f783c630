"""Reading the collections that calls take. Each reader asks for as much as the call gives a meaning to."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from . import _pandas
from ._array import Array, labels_of
from ._iterables import check_items, check_order, is_collection
from ._native import Expr


def flat(items: Iterable[Any]) -> Iterable[Any]:
    """Items in any order. An array of any shape gives all of its own."""
    if isinstance(items, list | tuple):
        return items
    if hasattr(items, "__array__"):
        return Array(items)._items
    check_items(items)
    return items


def ordered(items: Iterable[Any]) -> Iterable[Any]:
    """Items whose order matters."""
    check_order(items)
    return flat(items)


def numbered(items: Iterable[Any]) -> Iterable[Any]:
    """Items that other values refer to by their position."""
    _pandas.check_numbered(labels_of(items, 0))
    return ordered(items)


def members(values: Iterable[Any]) -> Iterable[Any]:
    """The values that something may be among. As for Python's `in`, those of a dict are its keys."""
    return values.keys() if isinstance(values, Mapping) else flat(values)


def conditions(items: Iterable[Any]) -> Iterable[Any]:
    """Constraints in any order."""
    _pandas.check_undecided(items)
    return flat(items)


def leaves(nested: Iterable[Any]) -> Iterator[Any]:
    """The constraints in collections of any depth."""
    for item in nested:
        if isinstance(item, Expr) or not is_collection(item):
            yield item
        else:
            yield from leaves(conditions(item))


def located(nested: object) -> Iterator[tuple[Any, str, bool]]:
    """Like `leaves`, each with where it is, such as `[2][5]`, and whether that has a mere place in a list."""
    if isinstance(nested, Expr) or not is_collection(nested):
        yield nested, "", False
    elif hasattr(nested, "__array__"):
        _pandas.check_undecided(nested)
        array: Array[Any] = Array(nested)  # type: ignore[arg-type]
        indexes = map(_pandas.index_of, array._labels)
        axes = [range(size) if names is None else names for size, names in zip(array.shape, indexes, strict=True)]
        for item, places in zip(array._items, itertools.product(*axes), strict=True):
            for leaf, rest, is_listed in located(item):
                yield leaf, "".join(f"[{label_text(place)}]" for place in places) + rest, is_listed
    else:
        for place, item in enumerate(conditions(nested)):  # type: ignore[arg-type]
            for leaf, rest, _ in located(item):
                yield leaf, f"[{place}]{rest}", True


def label_text(label: object) -> str:
    """A label as names have it. Each level of a `MultiIndex` gets its own brackets, and a date no time of day."""
    if isinstance(label, tuple):
        return "][".join(map(label_text, label))
    return str(label).removesuffix(" 00:00:00")


def rows(table: Iterable[Any]) -> Iterable[Iterable[Any]]:
    """Rows in any order."""
    if hasattr(table, "__array__"):
        table = Array(table).tolist()
    check_items(table)
    # What is no collection stays, for the error that names it.
    return map(ordered, table) if isinstance(table, Iterable) else table


def ordered_rows(table: Iterable[Any]) -> Iterable[Iterable[Any]]:
    """Rows whose order matters."""
    check_order(table)
    return rows(table)


def square(matrix: Iterable[Any]) -> Iterable[Iterable[Any]]:
    """A matrix whose rows and columns stand for the same things."""
    _pandas.shared(labels_of(matrix, 0), labels_of(matrix, 1))
    return ordered_rows(matrix)


def check_parallel(*collections: object) -> None:
    """Refuses collections that go together item by item, if their labels say otherwise."""
    labels = None
    for collection in collections:
        labels = _pandas.shared(labels, labels_of(collection, 0))


def check_not_inverted(truth: object) -> None:
    """Refuses what Python makes of `~False` and `~True`, where a truth value is read as a number."""
    if type(truth) is int and truth in (-1, -2):
        raise TypeError(f"expected a Boolean, but got {truth}, as ~ on a plain bool gives. Write `not flag` for ~flag")
