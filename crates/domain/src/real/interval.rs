//! The interval as a set.

use std::fmt;

/// A closed interval of real numbers, possibly empty or unbounded. An infinity is a bound, never a member.
///
/// Each operation returns an interval that holds its exact result for every choice of members at which it is
/// defined. Each `*_preimage` method narrows `self` to the members that can give a result in `image`, and loses
/// none of them. Either may keep more: the result has no holes, and its bounds are rounded outward.
///
/// The four operations and the square root round as little as they can, short of underflow. Transcendental
/// functions allow a margin of eight floats for the error of the `libm` crate.
///
/// ```
/// use conche_domain::RealInterval;
///
/// let [one, two, three] = [1.0, 2.0, 3.0].map(RealInterval::point);
/// assert_eq!(two * three, RealInterval::point(6.0));
/// assert!((one / three).lower() < (one / three).upper());
///
/// // What is left of x in [-1, 10] once x² must be in [4, 9].
/// let x = RealInterval::new(-1.0, 10.0);
/// assert_eq!(x.powi_preimage(2, RealInterval::new(4.0, 9.0)), RealInterval::new(2.0, 3.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct RealInterval {
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl RealInterval {
    /// No number.
    pub const EMPTY: Self = Self { lower: f64::INFINITY, upper: f64::NEG_INFINITY };
    /// Every number.
    pub const ENTIRE: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    pub(super) const ZERO: Self = Self::point(0.0);
    pub(super) const ONE: Self = Self::point(1.0);
    pub(super) const UNIT: Self = Self::new(-1.0, 1.0);
    pub(super) const NON_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);

    /// The numbers from `lower` to `upper`, of which there may be none.
    ///
    /// # Panics
    ///
    /// If a bound is NaN: taking that for the empty interval would turn a mistake into a proof of failure.
    pub const fn new(lower: f64, upper: f64) -> Self {
        assert!(!lower.is_nan() && !upper.is_nan(), "the bound of an interval cannot be NaN");
        if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            return Self::EMPTY;
        }
        // Adding zero turns -0 into +0, so that dividing by a bound gives an infinity of a known sign.
        Self { lower: lower + 0.0, upper: upper + 0.0 }
    }

    /// One number, or none if `value` is infinite.
    ///
    /// # Panics
    ///
    /// If `value` is NaN.
    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The lower bound, which is +∞ for the empty interval.
    pub const fn lower(self) -> f64 {
        self.lower
    }

    /// The upper bound, which is -∞ for the empty interval.
    pub const fn upper(self) -> f64 {
        self.upper
    }

    /// Whether there is no member.
    pub fn is_empty(self) -> bool {
        self.lower > self.upper
    }

    /// Whether `value` is a member.
    pub fn contains(self, value: f64) -> bool {
        value.is_finite() && self.lower <= value && value <= self.upper
    }

    /// The members of both.
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    /// The smallest interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.lower.min(other.lower), self.upper.max(other.upper))
    }

    pub(super) fn is_point(self) -> bool {
        self.lower == self.upper
    }

    pub(super) fn non_negative_part(self) -> Self {
        self.intersection(Self::NON_NEGATIVE)
    }

    /// The image under an increasing function, given an enclosure of its value at any one float.
    pub(super) fn map_increasing(self, enclose: impl Fn(f64) -> Self) -> Self {
        if self.is_empty() { self } else { Self::new(enclose(self.lower).lower, enclose(self.upper).upper) }
    }
}

impl From<i64> for RealInterval {
    /// The smallest interval around an integer. Beyond 2^53 it may not be a point.
    fn from(value: i64) -> Self {
        let nearest = value as f64;
        let error = nearest as i128 - i128::from(value);
        let lower = if error > 0 { nearest.next_down() } else { nearest };
        Self::new(lower, if error < 0 { nearest.next_up() } else { nearest })
    }
}

impl fmt::Display for RealInterval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() { f.write_str("[]") } else { write!(f, "[{:?}, {:?}]", self.lower, self.upper) }
    }
}
