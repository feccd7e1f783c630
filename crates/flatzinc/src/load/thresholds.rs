//! The bounds and the right sides of floats, on which the compiler has done arithmetic of its own.
//!
//! It moves constants across a comparison and divides by coefficients, so `1.1 * n + 1e6 <= 1000003.3` may arrive as
//! `n <= 2.99999999996`. Such a number may mean the simple one beside it, or itself. Either counts as a tie here.

use conche::domain::Number;
use conche::{Constraint, RealExpr};

/// Whether `end` is the float next to 0, which is how the compiler says that a range leaves 0 out.
pub(super) fn is_beside_zero(end: f64) -> bool {
    end.abs() == 0.0_f64.next_up()
}

/// The lesser and the greater of what `value` may mean.
fn readings(value: f64) -> [Number; 2] {
    if is_beside_zero(value) {
        return [Number::new(0.0); 2];
    }
    let (plain, simple) = (Number::new(value), Number::threshold(value));
    if plain.nearest() <= simple.nearest() { [plain, simple] } else { [simple, plain] }
}

/// One side of a comparison.
#[derive(Clone)]
pub(super) enum Side {
    Plain(RealExpr),
    /// A constant with two readings, the lesser first.
    Between(f64, f64),
}

impl Side {
    pub(super) fn threshold(value: f64) -> Self {
        let [least, greatest] = readings(value).map(Number::nearest);
        if least == greatest { Self::Plain(least.into()) } else { Self::Between(least, greatest) }
    }

    fn least(self) -> RealExpr {
        match self {
            Self::Plain(expr) => expr,
            Self::Between(least, _) => least.into(),
        }
    }

    fn greatest(self) -> RealExpr {
        match self {
            Self::Plain(expr) => expr,
            Self::Between(_, greatest) => greatest.into(),
        }
    }

    pub(super) fn le(self, other: Self) -> Constraint {
        self.least().le(other.greatest())
    }

    pub(super) fn lt(self, other: Self) -> Constraint {
        self.greatest().lt(other.least())
    }

    pub(super) fn eq(self, other: Self) -> Constraint {
        match (self, other) {
            (Self::Plain(left), Self::Plain(right)) => left.eq(right),
            (left, right) => left.clone().le(right.clone()).and(right.le(left)),
        }
    }

    pub(super) fn ne(self, other: Self) -> Constraint {
        match (self, other) {
            (Self::Plain(left), Self::Plain(right)) => left.ne(right),
            (left, right) => left.clone().lt(right.clone()).or(right.lt(left)),
        }
    }
}

/// The bounds of a variable that the user declared. Its points stay within them as they are written.
pub(super) fn declared(lower: f64, upper: f64) -> [Number; 2] {
    [readings(lower)[0], readings(upper)[1]]
}

/// Bounds that the compiler derived, with room for its errors. It rounds them to nearest and prints 16 digits, which
/// can cut off the extreme solutions. A small bound that is a short decimal or fraction is taken to be exact.
pub(super) fn derived(lower: f64, upper: f64) -> [Number; 2] {
    const RELATIVE_ERROR: f64 = 4e-15;
    /// Beyond this, a bound may be short because it has swallowed a small term.
    const SMALL: f64 = 1e9;

    let [least, greatest] = declared(lower, upper);
    let scale = [lower, upper].into_iter().filter(|end| end.is_finite()).map(f64::abs).fold(0.0, f64::max);
    let margin = |end: Number| {
        let size = end.nearest().abs();
        let is_exact = f64::from(size as f32) == size || (size < SMALL && !end.is_rounded());
        // Cancellation leaves an error of the size of the larger bound, but a small bound must keep its sign.
        let rounding = if is_exact { 0.0 } else { RELATIVE_ERROR * scale.min(1e3 * size) };
        rounding.max(end.cancellation_error())
    };
    let lower = (least.nearest() - margin(least)).min(least.written());
    let upper = (greatest.nearest() + margin(greatest)).max(greatest.written());
    [lower, upper].map(Number::new)
}

/// Whether two ascending ends may mean the same.
fn ties(lower: f64, upper: f64) -> bool {
    let are_finite = lower.is_finite() && upper.is_finite();
    are_finite && readings(lower)[1].interval().upper() >= readings(upper)[0].interval().lower()
}

/// That `x` is in one of `ranges`, which ascend and whose ends may be infinite. Two that meet have a hole there.
pub(super) fn within(x: &RealExpr, ranges: &[(f64, f64)]) -> Constraint {
    let meet = |place: usize| {
        let Some(&[(first, upper), (lower, last)]) = ranges.get(place..place + 2) else { return false };
        // A single member would be lost in the hole.
        !ties(first, upper) && ties(upper, lower) && !ties(lower, last)
    };
    Constraint::any(ranges.iter().enumerate().map(|(place, &(lower, upper))| {
        let mut sides = Vec::new();
        if lower != f64::NEG_INFINITY {
            let is_open = is_beside_zero(lower) || (place > 0 && meet(place - 1));
            let compare = if is_open { Side::lt } else { Side::le };
            sides.push(compare(Side::threshold(lower), Side::Plain(x.clone())));
        }
        if upper != f64::INFINITY {
            let compare = if is_beside_zero(upper) || meet(place) { Side::lt } else { Side::le };
            sides.push(compare(Side::Plain(x.clone()), Side::threshold(upper)));
        }
        Constraint::all(sides)
    }))
}
