//! Secant cuts: a convex power of an integer lies on or above the line through its values at two neighbours.
//!
//! Together these lines are the lower side of its convex hull, so they bound a sum of squares exactly where McCormick's
//! envelope has only the two tangents at the ends.

use super::{LARGEST_COEFFICIENT, TOLERANCE};
use crate::column::Column;
use crate::row::{Draft, Row};
use crate::structure::Power;

/// The secant of `power` under `point`, if the point breaks it.
pub(crate) fn separate(power: &Power, columns: &[Column], point: &[f64]) -> Option<Row> {
    let base: f64 = power.base.iter().map(|&(weight, x)| weight as f64 * x.value(point)).sum();
    // The left one of the two neighbours, which for an odd power must not be negative.
    let left = if power.exponent.is_multiple_of(2) { base.floor() } else { base.floor().max(0.0) } as i64;
    let [low, high] = [left, left.checked_add(1)?].map(|at| at.checked_pow(power.exponent));
    let (low, slope) = (i128::from(low?), i128::from(high?) - i128::from(low?));
    let mut cut = Draft::default();
    cut.add_constant(low, 1);
    cut.add_constant(-slope, left.into());
    power.base.iter().for_each(|&(weight, x)| cut.add(slope * i128::from(weight), x));
    cut.add(-1, power.result);
    let is_broken = |cut: &Row| cut.violation(point) > 100.0 * TOLERANCE * cut.largest as f64;
    cut.at_most_zero(columns).filter(|cut| cut.largest <= LARGEST_COEFFICIENT && is_broken(cut))
}
