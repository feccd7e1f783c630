//! The four operations, absolute value, minimum and maximum.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::RealInterval;
use super::rounding::{add_down, add_up, div_down, div_up, mul_down, mul_up};

impl Neg for RealInterval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.upper, -self.lower)
    }
}

impl Add for RealInterval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::new(add_down(self.lower, other.lower), add_up(self.upper, other.upper))
    }
}

impl Sub for RealInterval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for RealInterval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        // If a factor has one sign, the signs tell which corners are the extremes.
        let (a, b, c, d) = (self.lower, self.upper, other.lower, other.upper);
        if a >= 0.0 {
            return Self::new(mul_down(if c >= 0.0 { a } else { b }, c), mul_up(if d >= 0.0 { b } else { a }, d));
        }
        if b <= 0.0 {
            return Self::new(mul_down(if d >= 0.0 { a } else { b }, d), mul_up(if c >= 0.0 { b } else { a }, c));
        }
        self.hull_of_corners(other, |a, b| Self { lower: mul_down(a, b), upper: mul_up(a, b) })
    }
}

impl Div for RealInterval {
    type Output = Self;

    /// Divides by the members other than zero. To undo a product, use [`RealInterval::mul_preimage`].
    fn div(self, divisor: Self) -> Self {
        self.div_by_positives(divisor).hull(-self.div_by_positives(-divisor))
    }
}

impl RealInterval {
    /// The members `x` for which `x * y` is in `image` for some `y` in `factor`.
    pub fn mul_preimage(self, factor: Self, image: Self) -> Self {
        if factor.contains(0.0) && image.contains(0.0) {
            return self;
        }
        self.within_either(image.div_by_positives(factor), -image.div_by_positives(-factor))
    }

    /// The absolute value.
    pub fn abs(self) -> Self {
        Self::NON_NEGATIVE.within_either(self, -self)
    }

    /// The members whose absolute value is in `image`.
    pub fn abs_preimage(self, image: Self) -> Self {
        let magnitudes = image.non_negative_part();
        self.within_either(magnitudes, -magnitudes)
    }

    /// The lesser of a member of each.
    pub fn min(self, other: Self) -> Self {
        Self::new(self.lower.min(other.lower), self.upper.min(other.upper))
    }

    /// The greater of a member of each.
    pub fn max(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.max(other.upper))
    }

    /// The image of a box under a function whose extremes are at its corners.
    pub(super) fn hull_of_corners(self, other: Self, enclose: impl Fn(f64, f64) -> Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        // A corner at infinity is no interval, so the bounds are gathered before they are checked.
        let [a, b] = [self.lower, self.upper].map(|x| [enclose(x, other.lower), enclose(x, other.upper)]);
        let lower = a[0].lower.min(a[1].lower).min(b[0].lower).min(b[1].lower);
        Self::new(lower, a[0].upper.max(a[1].upper).max(b[0].upper).max(b[1].upper))
    }

    /// Intersects before taking the hull, so that the gap between the two pieces can prune.
    fn within_either(self, first: Self, second: Self) -> Self {
        self.intersection(first).hull(self.intersection(second))
    }

    fn div_by_positives(self, divisor: Self) -> Self {
        if self.is_empty() || divisor.upper <= 0.0 {
            return Self::EMPTY;
        }
        let Self { lower: small, upper: large } = divisor.non_negative_part();
        Self::new(
            div_down(self.lower, if self.lower >= 0.0 { large } else { small }),
            div_up(self.upper, if self.upper <= 0.0 { large } else { small }),
        )
    }
}
