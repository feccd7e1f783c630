"""Reading the arrays of NumPy, and of the libraries that convert to them."""

import sys
from collections.abc import Iterator
from typing import Any

from ._native import ModelError


def read(data: Any) -> tuple[tuple[int, ...], list[Any]]:
    """The shape and the items. Integers become Python's, which do not wrap around."""
    import numpy

    if type(data) is not numpy.ndarray and numpy.ma.isMaskedArray(data) and numpy.ma.is_masked(data):
        raise ModelError("the array has masked items. Write its .filled(value), or .compressed() to leave them out")
    array = numpy.asarray(data)
    if array.dtype.kind in "mM":
        raise TypeError('Conche has no times, so divide times by a unit, as in t // numpy.timedelta64(1, "m")')
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        # A narrow float means the decimal that it prints as, which is not the one that it widens to.
        array = array.astype(str).astype(float)
    items = array.ravel().tolist()
    if array.dtype.kind == "O":
        items = [
            item.item() if isinstance(item, numpy.generic) and item.dtype.kind in "biu" else item for item in items
        ]
    return array.shape, items


def integer_rows(data: Any) -> Iterator[bytes] | None:
    """The rows of a plain table of whole numbers of 64 bits, as bytes with the lowest first. Otherwise nothing."""
    import numpy

    array = numpy.asarray(data)
    if array.ndim != 2 or numpy.ma.isMaskedArray(data):
        return None
    if array.dtype.kind == "f":
        fits = all(((row == numpy.trunc(row)) & (abs(row).astype(float) < 2.0**53)).all() for row in array)
    else:
        fits = array.dtype.kind in "iu" and numpy.can_cast(array.dtype, numpy.int64)
    if not fits:
        return None
    return (row.astype("<i8").tobytes() for row in array)


def check_factor(data: object) -> None:
    """Refuses a `numpy.matrix`, whose `*` is the product of matrices."""
    numpy = sys.modules.get("numpy")
    if numpy is not None and isinstance(data, numpy.matrix):
        raise TypeError("* on a numpy.matrix is ambiguous. Write @, or numpy.asarray(matrix) to multiply item by item")
