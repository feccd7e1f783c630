"""What pandas adds to arrays: labels, and a habit of hiding errors. Nothing here imports it first.

Conche goes by position. So wherever pandas would go by label and get another result, that is an error.
"""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from types import FrameType
from typing import Any, TypeAlias

from ._native import ModelError

Labels: TypeAlias = Any
"""The pandas index of an axis, a `Sliced` one, or `None` if it has no labels."""


@dataclass(frozen=True, eq=False)
class Sliced:
    """The labels of a slice. Two slices go together by position, as in `xs[:-1] <= xs[1:]`."""

    index: Any


def index_of(labels: Labels) -> Any:
    return labels.index if isinstance(labels, Sliced) else labels


def is_labelled(data: object) -> bool:
    """Whether it is a `Series` or a `DataFrame`."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.Series | pandas.DataFrame)


def is_index(data: object) -> bool:
    """Whether it is the labels of an axis."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.Index)


def table(items: list[Any], shape: tuple[int, ...], labels: Sequence[Labels]) -> Any:
    """A `DataFrame` for two axes, and otherwise a `Series`. An axis without labels is numbered."""
    pandas = import_module("pandas")
    axes = [pandas.RangeIndex(size) if it is None else index_of(it) for size, it in zip(shape, labels, strict=True)]
    if len(shape) == 2:
        return pandas.DataFrame([items[row * shape[1] : (row + 1) * shape[1]] for row in range(shape[0])], *axes)
    if len(shape) > 2:
        axes = [pandas.MultiIndex.from_product([names.to_flat_index() for names in axes])]
    return pandas.Series(items, axes[0], None if math.prod(shape) else object)


def places(labels: Labels, key: Any) -> Any:
    """The place of one label, or the places of a list, a slice or a mask of them."""
    pandas = import_module("pandas")
    if labels is None:
        raise TypeError("the axis has no labels, so index it by position, without .loc")
    index = index_of(labels)
    found = pandas.Series(range(len(index)), index).loc[key]
    return found.tolist() if isinstance(found, pandas.Series) else int(found)


def shared(first: Labels, second: Labels) -> Labels:
    """The labels of two axes whose items go together by position."""
    if first is None:
        return second
    if second is None or (isinstance(first, Sliced) and isinstance(second, Sliced)):
        return first
    if not index_of(first).equals(index_of(second)):
        raise ModelError(
            f"the labels {_shown(first)} and {_shown(second)} differ. Write a.loc[b.index] to pair the items by label, "
            "or .to_numpy() or .tolist() to pair them by position"
        )
    return first


def is_ambiguous(labels: Labels) -> bool:
    """Whether they are integers other than 0, 1, 2 and so on."""
    if labels is None or isinstance(labels, Sliced) or labels.inferred_type != "integer" or not len(labels):
        return False
    return not (labels.is_monotonic_increasing and labels.is_unique and (labels[0], labels[-1]) == (0, len(labels) - 1))


def check_numbered(labels: Labels) -> None:
    """Refuses an axis on which a number could be a label or a position."""
    if is_ambiguous(labels):
        raise ModelError(
            f"the items are counted from 0, but have the labels {_shown(labels)}. Write .reindex(range(n)) to go by "
            "label, or .to_numpy() to go by position"
        )


def _shown(labels: Labels) -> str:
    index = index_of(labels)
    return str(index[:6].tolist())[:-1] + (", ...]" if len(index) > 6 else "]")


def check_undecided(constraints: Any) -> None:
    """Refuses a column of plain Booleans, which is what `isin` and `duplicated` make of a column of variables."""
    if is_labelled(constraints) and constraints.size and constraints.__array__().dtype.kind == "b":
        raise TypeError(
            "expected constraints, but pandas has made these plain Booleans. Write [x.is_in(values) for x in column] "
            "for isin, conche.all_different(column) for duplicated, or column.all() if it is data"
        )


def check_caller() -> None:
    """Comes before a `TypeError` about a comparison. pandas would catch that, and take it to mean "not equal"."""
    frame: FrameType | None = sys._getframe()
    while frame is not None and _package(frame) == "conche":
        frame = frame.f_back
    if frame is not None and _package(frame) == "pandas":
        raise ModelError(
            "pandas cannot compare or combine expressions, whose values are not known yet. Write "
            "conche.Array(column) != 0 for column != 0, and the same for other comparisons and for &, | and ^; and "
            "conche.min, max, all_of and any_of for its min, max, all and any"
        )


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]
