//! Operations on floats, rounded down or up.
//!
//! An overflow needs no case of its own: its error term is an infinity of the other sign, which steps the bound
//! back to the largest float when that is the safe side.

use super::RealInterval;

/// Below this, an error term may underflow, so that a zero no longer proves a result exact.
const TINY: f64 = 1e-290;

/// How many floats a result of `libm` is moved outward. Steps halve below a power of two, so this covers four ulps.
const LIBRARY_MARGIN: usize = 8;

/// Rounds down, given a number with the sign of `exact - nearest` and the size of the terms that it came from.
fn round_down(nearest: f64, error: f64, scale: f64) -> f64 {
    // Underflow keeps the sign, so +0 is never too high.
    let doubtful = error == 0.0 && scale.abs() < TINY && nearest.to_bits() != 0;
    if error < 0.0 || doubtful { nearest.next_down() } else { nearest }
}

pub(super) fn add_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if a.is_infinite() || b.is_infinite() {
        return sum;
    }
    // Dekker's two-sum is exact, even among subnormals, when the larger term comes first.
    let (large, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
    if small - (sum - large) < 0.0 { sum.next_down() } else { sum }
}

pub(super) fn add_up(a: f64, b: f64) -> f64 {
    -add_down(-a, -b)
}

/// Zero times an infinity is zero, since the infinity stands for large finite numbers.
pub(super) fn mul_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 {
        return 0.0;
    }
    let product = a * b;
    if a.is_infinite() || b.is_infinite() { product } else { round_down(product, a.mul_add(b, -product), product) }
}

pub(super) fn mul_up(a: f64, b: f64) -> f64 {
    -mul_down(-a, b)
}

/// Needs `b >= +0`, and not both zero or both infinite.
pub(super) fn div_down(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    let is_limit = |x: f64| x == 0.0 || x.is_infinite();
    if is_limit(a) || is_limit(b) { quotient } else { round_down(quotient, (-quotient).mul_add(b, a), a) }
}

pub(super) fn div_up(a: f64, b: f64) -> f64 {
    -div_down(-a, b)
}

/// Encloses the square root of `x >= 0`.
pub(super) fn sqrt(x: f64) -> RealInterval {
    if x == 0.0 || x.is_infinite() {
        return RealInterval::new(x.min(f64::MAX), x);
    }
    let root = x.sqrt();
    let error = (-root).mul_add(root, x);
    RealInterval::new(round_down(root, error, x), -round_down(-root, -error, x))
}

/// Encloses the number that `libm` approximated by `value`.
pub(super) fn around(value: f64) -> RealInterval {
    let (lower, upper) = (0..LIBRARY_MARGIN).fold((value, value), |(low, high), _| (low.next_down(), high.next_up()));
    RealInterval::new(lower, upper)
}

/// Encloses the values of a `libm` function that is exact at `exact_at`.
pub(super) fn enclosing(function: fn(f64) -> f64, exact_at: f64) -> impl Fn(f64) -> RealInterval {
    move |x| if x == exact_at { RealInterval::point(function(x)) } else { around(function(x)) }
}
