//! Search on reals: their linear relaxation, splitting them down to a box, and choosing a point of it.

mod bisection;
mod boxes;
mod exact;
mod linearize;
mod point;
mod ray;
mod relaxation;
mod relaxed;
mod switched;
mod ties;

use conche_constraints::real::{Comparison, RealView};
use conche_domain::RealInterval;

pub use self::bisection::Bisection;
pub use self::boxes::{Boxes, Finding, Wanted};
pub use self::linearize::relax;
pub use self::point::Enclosure;
pub use self::ray::has_ray;
pub use self::relaxed::Relaxed;
pub use self::switched::switched_judge;

/// The objective cut that follows a minimised real whose least code is `best`.
fn step_below(best: i64, step: f64) -> i64 {
    let stepped = RealView::decode(best, best) - RealInterval::point(step);
    RealView::code(stepped.lower()).min(best - 1)
}

/// Whether a minimised real with this least code has no bound.
pub fn is_unbounded(code: i64) -> bool {
    code == RealView::code(f64::NEG_INFINITY)
}

fn is_disequality(comparison: Comparison, is_true: bool) -> bool {
    matches!((comparison, is_true), (Comparison::Equal, false) | (Comparison::Differs, true))
}

/// A finite member of `interval`: its middle, or on a half line one that is further out the larger the bound is.
fn center(interval: RealInterval) -> f64 {
    let beyond = |bound: f64| if bound < 0.0 { 0.0 } else { ((bound + 1.0) * bound.max(1.0)).min(f64::MAX) };
    match (interval.lower(), interval.upper()) {
        (f64::NEG_INFINITY, f64::INFINITY) => 0.0,
        (lower, f64::INFINITY) => beyond(lower),
        (f64::NEG_INFINITY, upper) => -beyond(-upper),
        (lower, upper) => lower.midpoint(upper),
    }
}
