//! The circular functions, their inverses and their preimages.

use std::f64::consts;

use super::RealInterval;
use super::rounding::enclosing;

// The float nearest to π is below it.
const PI: RealInterval = RealInterval::new(consts::PI, consts::PI.next_up());
const HALF_PI: RealInterval = RealInterval::new(consts::FRAC_PI_2, consts::FRAC_PI_2.next_up());
const RIGHT_HALF_PLANE: RealInterval = RealInterval::new(-HALF_PI.upper, HALF_PI.upper);

/// Beyond this, floats are too far apart to tell one quarter turn from the next.
const RESOLVABLE: f64 = 1e15;

impl RealInterval {
    /// The sine.
    pub fn sin(self) -> Self {
        self.wave(libm::sin, 1)
    }

    /// The cosine.
    pub fn cos(self) -> Self {
        self.wave(libm::cos, 0)
    }

    /// The tangent, which is unbounded across a pole.
    pub fn tan(self) -> Self {
        if self.may_cross(1, 2) { Self::ENTIRE } else { self.map_increasing(enclosing(libm::tan, 0.0)) }
    }

    /// The arcsine of the members from -1 to 1.
    pub fn asin(self) -> Self {
        self.intersection(Self::UNIT).map_increasing(enclosing(libm::asin, 0.0)).intersection(RIGHT_HALF_PLANE)
    }

    /// The arccosine of the members from -1 to 1.
    pub fn acos(self) -> Self {
        let acos = enclosing(libm::acos, 1.0);
        (-self).intersection(Self::UNIT).map_increasing(|x| acos(-x)).intersection(Self::ZERO.hull(PI))
    }

    /// The arctangent.
    pub fn atan(self) -> Self {
        self.map_increasing(enclosing(libm::atan, 0.0)).intersection(RIGHT_HALF_PLANE)
    }

    /// The members whose sine is in `image`.
    pub fn sin_preimage(self, image: Self) -> Self {
        let angles = image.asin();
        self.periodic_preimage(angles, -angles)
    }

    /// The members whose cosine is in `image`.
    pub fn cos_preimage(self, image: Self) -> Self {
        let angles = image.acos();
        self.periodic_preimage(angles, PI - angles)
    }

    /// The members whose tangent is in `image`.
    pub fn tan_preimage(self, image: Self) -> Self {
        let angles = image.atan();
        self.periodic_preimage(angles, angles)
    }

    /// The image under a sinusoid that peaks `peak` quarter turns from zero.
    fn wave(self, function: fn(f64) -> f64, peak: i64) -> Self {
        if self.is_empty() {
            return self;
        }
        let (has_peak, has_trough) = (self.may_cross(peak, 4), self.may_cross(peak + 2, 4));
        if has_peak && has_trough {
            return Self::UNIT;
        }
        let enclose = enclosing(function, 0.0);
        let ends = enclose(self.lower).hull(enclose(self.upper)).intersection(Self::UNIT);
        Self::new(if has_trough { -1.0 } else { ends.lower }, if has_peak { 1.0 } else { ends.upper })
    }

    /// Whether an angle of `phase` quarter turns, modulo `period`, may lie strictly between the bounds.
    fn may_cross(self, phase: i64, period: i64) -> bool {
        if self.is_empty() || self.is_point() {
            return false;
        }
        if self.abs().upper > RESOLVABLE {
            return true;
        }
        let quarters = self / HALF_PI;
        let first = quarters.lower.floor() as i64 + 1;
        ((first + (phase - first).rem_euclid(period)) as f64) < quarters.upper
    }

    /// Narrows to the pieces `kπ + even` for even `k` and `kπ + odd` for odd `k`. Exact pieces come in the order
    /// of `k`, each within π of `kπ`.
    fn periodic_preimage(self, even: Self, odd: Self) -> Self {
        if self.is_empty() || even.is_empty() {
            return Self::EMPTY;
        }
        // Negating every piece leaves a family of the same form, so an upper bound is a lower one mirrored.
        Self::new(first_in_pieces(self.lower, even, odd), -first_in_pieces(-self.upper, -even, -odd))
    }
}

/// A lower bound on the members of the pieces from `start` up.
fn first_in_pieces(start: f64, even: RealInterval, odd: RealInterval) -> f64 {
    if start.abs() > RESOLVABLE {
        return start;
    }
    // Every earlier piece ends below `start`.
    let first = (RealInterval::point(start) / PI).lower.floor() as i64 - 1;
    let mut pieces = (first..first + 5).map(|k| RealInterval::from(k) * PI + if k % 2 == 0 { even } else { odd });
    pieces.find(|piece| piece.upper >= start).map_or(start, |piece| piece.lower.max(start))
}
