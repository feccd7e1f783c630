"""What pandas adds to arrays: labels, and a habit of hiding errors. Nothing here imports it.

Conche goes by position. So wherever pandas would go by label and get another result, that is an error.
"""

import sys
from types import FrameType
from typing import Any, TypeAlias

from ._native import ModelError

Labels: TypeAlias = Any
"""The pandas index of an axis, or `None` if it has no labels."""


def is_labelled(data: object) -> bool:
    """Whether it is a `Series` or a `DataFrame`."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.Series | pandas.DataFrame)


def shared(first: Labels, second: Labels) -> Labels:
    """The labels of two axes whose items go together by position."""
    if first is None:
        return second
    if second is not None and not first.equals(second):
        raise ModelError(
            f"the labels {_shown(first)} and {_shown(second)} differ. Write a.loc[b.index] to pair the items by label, "
            "or .to_numpy() to pair them by position"
        )
    return first


def check_numbered(labels: Labels) -> None:
    """Refuses an axis on which a number could be a label or a position."""
    if labels is not None and labels.inferred_type == "integer" and list(labels) != list(range(len(labels))):
        raise ModelError(
            f"the items are counted from 0, but have the labels {_shown(labels)}. Write .reindex(range(n)) to go by "
            "label, or .to_numpy() to go by position"
        )


def _shown(labels: Labels) -> str:
    return str(labels[:6].tolist())[:-1] + (", ...]" if len(labels) > 6 else "]")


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
