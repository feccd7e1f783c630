//! The exponential, the logarithms and the hyperbolic functions.

use super::RealInterval;
use super::rounding::{around, enclosing};

const AT_LEAST_ONE: RealInterval = RealInterval::new(1.0, f64::INFINITY);

impl RealInterval {
    /// The exponential.
    pub fn exp(self) -> Self {
        self.map_increasing(enclosing(libm::exp, 0.0)).non_negative_part()
    }

    /// The natural logarithm of the positive members.
    pub fn ln(self) -> Self {
        self.logarithm(enclosing(libm::log, 1.0))
    }

    /// The logarithm to base 2 of the positive members.
    pub fn log2(self) -> Self {
        self.logarithm(|x| exact_at_powers(2.0, x, libm::log2(x)))
    }

    /// The logarithm to base 10 of the positive members.
    pub fn log10(self) -> Self {
        self.logarithm(|x| exact_at_powers(10.0, x, libm::log10(x)))
    }

    /// The hyperbolic sine.
    pub fn sinh(self) -> Self {
        self.map_increasing(enclosing(libm::sinh, 0.0))
    }

    /// The hyperbolic cosine.
    pub fn cosh(self) -> Self {
        self.abs().map_increasing(enclosing(libm::cosh, 0.0)).intersection(AT_LEAST_ONE)
    }

    /// The hyperbolic tangent.
    pub fn tanh(self) -> Self {
        self.map_increasing(enclosing(libm::tanh, 0.0)).intersection(Self::UNIT)
    }

    /// The inverse hyperbolic sine.
    pub fn asinh(self) -> Self {
        self.map_increasing(enclosing(libm::asinh, 0.0))
    }

    /// The inverse hyperbolic cosine of the members from 1 up.
    pub fn acosh(self) -> Self {
        self.intersection(AT_LEAST_ONE).map_increasing(enclosing(libm::acosh, 1.0))
    }

    /// The inverse hyperbolic tangent of the members strictly between -1 and 1.
    pub fn atanh(self) -> Self {
        if self.upper <= -1.0 || self.lower >= 1.0 {
            return Self::EMPTY;
        }
        self.intersection(Self::UNIT).map_increasing(enclosing(libm::atanh, 0.0))
    }

    /// The members whose hyperbolic cosine is in `image`.
    pub fn cosh_preimage(self, image: Self) -> Self {
        self.abs_preimage(image.acosh())
    }

    fn logarithm(self, enclose: impl Fn(f64) -> Self) -> Self {
        if self.upper <= 0.0 { Self::EMPTY } else { self.non_negative_part().map_increasing(enclose) }
    }
}

/// Encloses the logarithm of `x`, by a point if `x` proves to be a power of `base`.
fn exact_at_powers(base: f64, x: f64, logarithm: f64) -> RealInterval {
    let is_power =
        logarithm.fract() == 0.0 && RealInterval::point(base).powi(logarithm as i32) == RealInterval::point(x);
    if is_power { RealInterval::point(logarithm) } else { around(logarithm) }
}
