//! How the propagators of reals read and narrow their variables.

use conche_domain::RealInterval;
use conche_engine::{Conflict, Context, FAR, IntView, Store};

use super::RealView;

/// A real is only narrowed by at least this part of its width, which cuts slow convergence short.
const LEAST_GAIN: f64 = 0.01;

/// A lower bound of an integer. An unbounded side must not pass its stand-in on to the reals.
pub(super) fn least(store: &Store, x: IntView) -> f64 {
    let is_open = store.min(x) <= -FAR && store.has_unbounded() && !store.is_fixed(x);
    if is_open { f64::NEG_INFINITY } else { RealInterval::from(store.min(x)).lower() }
}

/// Narrows `real` to `allowed` if that gains enough, and tells whether it did.
pub(super) fn narrow(
    cx: &mut Context<'_>,
    real: RealView,
    allowed: RealInterval,
    payload: usize,
) -> Result<bool, Conflict> {
    let (old, codes) = (real.interval(cx), real.codes());
    let new = old.intersection(allowed);
    let width = old.upper() - old.lower();
    // On a half line, the size of the bound stands in for the width.
    let is_gain = |from: f64, to: f64| {
        let scale = if width.is_finite() { width } else { from.abs() };
        from != to && (to - from).abs() >= LEAST_GAIN * scale
    };
    if !(cx.is_fresh() || new.is_empty() || is_gain(old.lower(), new.lower()) || is_gain(old.upper(), new.upper())) {
        return Ok(false);
    }
    let has_risen = cx.set_min(codes, RealView::code(allowed.lower()), payload)?;
    let has_fallen = cx.set_max(codes, RealView::code(allowed.upper()), payload)?;
    Ok(has_risen || has_fallen)
}
