"""Functions on reals. A comparison is false where one of its sides is undefined."""

from collections.abc import Callable
from typing import cast

from ._native import RealExpr, expression
from ._types import Number


def _function(name: str, meaning: str) -> Callable[[Number], RealExpr]:
    def apply(x: Number) -> RealExpr:
        return cast(RealExpr, expression(name, x))

    apply.__name__ = apply.__qualname__ = name
    apply.__doc__ = meaning
    return apply


sqrt = _function("sqrt", "The square root, defined from 0 up.")
exp = _function("exp", "The exponential.")
ln = _function("ln", "The natural logarithm, defined above 0.")
log2 = _function("log2", "The logarithm to base 2, defined above 0.")
log10 = _function("log10", "The logarithm to base 10, defined above 0.")
sin = _function("sin", "The sine.")
cos = _function("cos", "The cosine.")
tan = _function("tan", "The tangent, defined between its poles.")
asin = _function("asin", "The arcsine, defined from -1 to 1.")
acos = _function("acos", "The arccosine, defined from -1 to 1.")
atan = _function("atan", "The arctangent.")
sinh = _function("sinh", "The hyperbolic sine.")
cosh = _function("cosh", "The hyperbolic cosine.")
tanh = _function("tanh", "The hyperbolic tangent.")
asinh = _function("asinh", "The inverse hyperbolic sine.")
acosh = _function("acosh", "The inverse hyperbolic cosine, defined from 1 up.")
atanh = _function("atanh", "The inverse hyperbolic tangent, defined strictly between -1 and 1.")
