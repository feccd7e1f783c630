"""Making variables, and finding them again. The methods here hide the built-in types of the same names."""

from __future__ import annotations

import builtins
import itertools
import math
import re
from collections.abc import Iterable, Sequence, Sized
from typing import Any, Literal, SupportsFloat, SupportsIndex, TypeAlias, overload

from ._answer import Variable, variables_of
from ._arguments import label_text
from ._array import Array, One, Three, Two, axes_of, labels_of, spread
from ._indexing import Shape
from ._iterables import is_collection
from ._native import BoolVar, IntVar, ModelError, Problem, RealVar
from ._pandas import Labels, index_of, shared
from ._sets import SetVar

Axes: TypeAlias = SupportsIndex | Sized | Sequence[SupportsIndex | Sized]
"""A size or a pandas index, or a tuple of them."""
Bounds: TypeAlias = SupportsIndex | Iterable[Any] | None
RealBounds: TypeAlias = SupportsFloat | Iterable[Any] | None
Values: TypeAlias = Iterable[SupportsIndex] | None
Flag: TypeAlias = builtins.bool
Size: TypeAlias = builtins.int


def _named(sizes: Shape, labels: list[Labels]) -> list[Size | list[str]]:
    return [size if names is None else list(map(label_text, names)) for size, names in zip(sizes, labels, strict=True)]


def _ranges(lower: Any, upper: Any, sizes: Shape, labels: list[Labels]) -> list[tuple[Any, Any]]:
    """The bounds of each item, or one pair for them all."""
    if upper is None and is_collection(lower):
        raise TypeError(
            "give the two bounds as two arguments, or a collection as `values=`. For a lower bound for each item "
            "and no upper one, give [None] as that"
        )
    if not is_collection(lower) and not is_collection(upper):
        return [(lower, upper)]
    for axis in range(-len(sizes), 0):
        pair = labels_of(lower, axis), labels_of(upper, axis)
        if all(names is not None and len(index_of(names)) == sizes[axis] for names in pair):
            shared(*pair)
    return list(zip(spread(lower, sizes, labels), spread(upper, sizes, labels), strict=True))


class Declaring:
    _problem: Problem

    def variables(self) -> list[Variable]:
        """The variables that have a name, in the order that they were made. One of just 0 and 1 is a `BoolVar`."""
        return variables_of(self._problem.variables())

    def find(self, name: str) -> Any:
        """The variable or the array of this name, as of a model that was loaded. An array comes without labels."""
        variables = self.variables()
        if namesakes := [variable for variable in variables if variable.name == name]:
            if len(namesakes) > 1:
                raise ModelError(f"{len(namesakes)} variables are called {name}; pick one of `variables()`")
            return namesakes[0]
        pattern = re.compile(re.escape(name) + r"\[(.*)\]", re.DOTALL)
        items = [(tuple(found[1].split("][")), it) for it in variables if (found := pattern.fullmatch(it.name))]
        if not items:
            raise KeyError(f"the model has no variable and no array called {name}")
        places = [place for place, _ in items]
        axes = [list(dict.fromkeys(labels)) for labels in zip(*places, strict=False)]
        shape = tuple(map(len, axes))
        is_full = math.prod(shape) == len(places) and places == list(itertools.product(*axes))
        return Array._of(shape if is_full else (len(items),), [variable for _, variable in items])

    def set_representation(
        self, variable: IntVar, representation: Literal["auto", "interval", "bitset", "bucket", "bounds_only"]
    ) -> None:
        """Chooses how a variable keeps the holes of its domain, to study that."""
        self._problem.set_representation(variable, representation)

    # fmt: off
    @overload
    def ints(self, name: str, shape: Size | One, lower: Bounds = ..., upper: Bounds = ..., *, values: Values = ...,
             output: Flag = ...) -> Array[IntVar, One]: ...
    @overload
    def ints(self, name: str, shape: Two, lower: Bounds = ..., upper: Bounds = ..., *, values: Values = ...,
             output: Flag = ...) -> Array[IntVar, Two]: ...
    @overload
    def ints(self, name: str, shape: Three, lower: Bounds = ..., upper: Bounds = ..., *, values: Values = ...,
             output: Flag = ...) -> Array[IntVar, Three]: ...
    @overload
    def ints(self, name: str, shape: Axes, lower: Bounds = ..., upper: Bounds = ..., *, values: Values = ...,
             output: Flag = ...) -> Array[IntVar]: ...
    # fmt: on
    def ints(
        self,
        name: str,
        shape: Axes,
        lower: Bounds = None,
        upper: Bounds = None,
        *,
        values: Values = None,
        output: Flag = True,
    ) -> Array[IntVar]:
        """Makes an array of integer variables, named `name[0]` or `name[0][0]` and so on. The rest is as in `int`.

        A pandas index in place of a size gives that axis its labels. A bound may be an array, with one for each item.
        """
        sizes, labels = axes_of(shape)
        ranges = _ranges(lower, upper, sizes, labels)
        return Array._of(sizes, self._problem.ints(name, _named(sizes, labels), ranges, values, output), labels)

    @overload
    def bools(self, name: str, shape: Size | One, *, output: Flag = ...) -> Array[BoolVar, One]: ...
    @overload
    def bools(self, name: str, shape: Two, *, output: Flag = ...) -> Array[BoolVar, Two]: ...
    @overload
    def bools(self, name: str, shape: Three, *, output: Flag = ...) -> Array[BoolVar, Three]: ...
    @overload
    def bools(self, name: str, shape: Axes, *, output: Flag = ...) -> Array[BoolVar]: ...
    def bools(self, name: str, shape: Axes, *, output: Flag = True) -> Array[BoolVar]:
        """Makes an array of Boolean variables, as `ints` does of integers."""
        sizes, labels = axes_of(shape)
        return Array._of(sizes, self._problem.bools(name, _named(sizes, labels), output), labels)

    # fmt: off
    @overload
    def reals(self, name: str, shape: Size | One, lower: RealBounds = ..., upper: RealBounds = ..., *,
              precision: float | None = ..., output: Flag = ...) -> Array[RealVar, One]: ...
    @overload
    def reals(self, name: str, shape: Two, lower: RealBounds = ..., upper: RealBounds = ..., *,
              precision: float | None = ..., output: Flag = ...) -> Array[RealVar, Two]: ...
    @overload
    def reals(self, name: str, shape: Axes, lower: RealBounds = ..., upper: RealBounds = ..., *,
              precision: float | None = ..., output: Flag = ...) -> Array[RealVar]: ...
    # fmt: on
    def reals(
        self,
        name: str,
        shape: Axes,
        lower: RealBounds = None,
        upper: RealBounds = None,
        *,
        precision: float | None = None,
        output: Flag = True,
    ) -> Array[RealVar]:
        """Makes an array of real variables, as `ints` does of integers. The rest is as in `real`."""
        sizes, labels = axes_of(shape)
        ranges = _ranges(lower, upper, sizes, labels)
        return Array._of(sizes, self._problem.reals(name, _named(sizes, labels), ranges, precision, output), labels)

    def sets(self, name: str, shape: Axes, elements: Iterable[SupportsIndex], *, output: Flag = True) -> Array[SetVar]:
        """Makes an array of set variables, as `ints` does of integers."""
        sizes, labels = axes_of(shape)
        handles = self._problem.sets(name, _named(sizes, labels), elements, output)
        return Array._of(sizes, list(map(SetVar, handles)), labels)

    def real(
        self,
        name: str,
        lower: SupportsFloat | None = None,
        upper: SupportsFloat | None = None,
        *,
        precision: float | None = None,
        output: Flag = True,
    ) -> RealVar:
        """Makes a real variable from `lower` to `upper`. Search splits it down to `precision`, which is 1e-6."""
        return self._problem.reals(name, (), [(lower, upper)], precision, output)[0]

    def set(self, name: str, elements: Iterable[SupportsIndex], *, output: Flag = True) -> SetVar:
        """Makes a variable that may be any subset of `elements`."""
        return SetVar(self._problem.sets(name, (), elements, output)[0])

    def int(
        self,
        name: str,
        lower: SupportsIndex | None = None,
        upper: SupportsIndex | None = None,
        *,
        values: Values = None,
        output: Flag = True,
    ) -> IntVar:
        """Makes an integer variable from `lower` to `upper`, both included, or with these `values`.

        A bound of `None` is no bound. A variable that is no `output` only has to have some value: solutions do not
        show it, and do not differ on it.
        """
        return self._problem.ints(name, (), [(lower, upper)], values, output)[0]

    def bool(self, name: str, *, output: Flag = True) -> BoolVar:
        """Makes a Boolean variable."""
        return self._problem.bools(name, (), output)[0]
