//! Powers and roots. Zero to the power zero is one.

use super::RealInterval;
use super::rounding::{self, around, mul_down, mul_up};

impl RealInterval {
    /// The square, which unlike `self * self` is never negative.
    pub fn square(self) -> Self {
        self.powi(2)
    }

    /// The square root of the members that are not negative.
    pub fn sqrt(self) -> Self {
        self.non_negative_part().map_increasing(rounding::sqrt)
    }

    /// An integer power.
    pub fn powi(self, exponent: i32) -> Self {
        let power = self.natural_power(exponent.unsigned_abs());
        if exponent < 0 { Self::ONE / power } else { power }
    }

    /// The members whose power is in `image`.
    pub fn powi_preimage(self, exponent: i32, image: Self) -> Self {
        let degree = exponent.unsigned_abs();
        if degree == 0 {
            return if image.contains(1.0) { self } else { Self::EMPTY };
        }
        // The two signs are kept apart, since the reciprocals of an interval around zero have a gap.
        let magnitudes = |powers: Self| {
            let powers = powers.non_negative_part();
            if exponent < 0 { Self::ONE / powers } else { powers }.root(degree)
        };
        if degree.is_multiple_of(2) {
            self.abs_preimage(magnitudes(image))
        } else {
            self.intersection(magnitudes(image)).hull(self.intersection(-magnitudes(-image)))
        }
    }

    /// A real power. A negative base has one only where the exponent is an integer.
    pub fn pow(self, exponent: Self) -> Self {
        let truncated = exponent.lower as i32;
        if exponent == Self::point(truncated.into()) {
            return self.powi(truncated);
        }
        let integers = Self::new(exponent.lower.ceil(), exponent.upper.floor());
        let magnitudes = if self.lower < 0.0 { (-self).power_of_non_negatives(integers) } else { Self::EMPTY };
        self.power_of_non_negatives(exponent).hull(magnitudes).hull(-magnitudes)
    }

    fn natural_power(self, degree: u32) -> Self {
        let base = if degree.is_multiple_of(2) { self.abs() } else { self };
        base.map_increasing(|x| {
            let lower = by_squaring(x.abs(), degree, mul_down).min(f64::MAX);
            let magnitude = Self::new(lower, by_squaring(x.abs(), degree, mul_up));
            if x < 0.0 { -magnitude } else { magnitude }
        })
    }

    /// `x^y` is `exp(y ln x)`, so its extremes are at the corners, as those of a product are.
    fn power_of_non_negatives(self, exponent: Self) -> Self {
        let base = self.non_negative_part();
        let exponent = if base == Self::ZERO { exponent.non_negative_part() } else { exponent };
        base.hull_of_corners(exponent, |x, y| {
            let power = libm::pow(x, y);
            let is_exact = x == 1.0 || y == 0.0 || (x == 0.0 && y > 0.0);
            if is_exact { Self::point(power) } else { around(power).non_negative_part() }
        })
    }

    /// The roots of an interval with no negative member.
    fn root(self, degree: u32) -> Self {
        match degree {
            1 => self,
            2 => self.sqrt(),
            _ => self.map_increasing(|x| {
                let base = Self::new(x.min(f64::MAX), x);
                let root = base.power_of_non_negatives(Self::ONE / Self::point(degree.into()));
                let whole = Self::point(root.lower.round());
                if whole.natural_power(degree) == base && base.is_point() { whole } else { root }
            }),
        }
    }
}

/// No factor is negative, so rounding each product one way rounds the power that way.
fn by_squaring(mut base: f64, mut degree: u32, multiply: fn(f64, f64) -> f64) -> f64 {
    let mut power = 1.0;
    while degree > 0 {
        if degree % 2 == 1 {
            power = multiply(power, base);
        }
        base = multiply(base, base);
        degree /= 2;
    }
    power
}
