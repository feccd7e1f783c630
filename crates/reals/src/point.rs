//! Choosing a point of a box.
//!
//! The reals are fixed one after another, with propagation in between, so that their values fit together and keep
//! off the edge of a strict inequality. One that no tried value suits stays an interval.

use std::collections::HashMap;

use conche_constraints::real::RealView;
use conche_domain::RealInterval;
use conche_engine::{Engine, Store, Var};

use crate::bisection::Real;
use crate::center;

/// The rounding errors of a simplex are mostly below this part of a value, or of 1.
const SIMPLEX_ERROR: f64 = 1e-13;
/// A core reaches at least this part of its point, or of 1, to either side.
const CORE: f64 = 1e-12;

/// What a solution knows of one real.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Enclosure {
    /// Its side of the box.
    pub interval: RealInterval,
    /// Its value at the chosen point.
    pub point: f64,
    /// What propagation leaves of it around that point. Fixing it to less may be refuted.
    pub core: RealInterval,
}

impl Enclosure {
    /// One of which nothing is known but its interval and its point.
    pub fn around(point: f64, interval: RealInterval) -> Self {
        Self::new(interval, point, RealInterval::point(point))
    }

    /// `left` is what is left of the real when the point has been chosen.
    pub(super) fn new(interval: RealInterval, point: f64, left: RealInterval) -> Self {
        // A short decimal is most likely exact, and room around it would only let a strict comparison slip by.
        let reach = if is_short(point) { 0.0 } else { CORE * point.abs().max(1.0) };
        let core = left.hull(RealInterval::new(point - reach, point + reach));
        Self { interval: interval.hull(RealInterval::point(point)), point, core }
    }
}

/// The box of `reals` and a point of it. The engine is at a solution, and is left at a deeper level.
///
/// The shortest decimal of an interval is often at an end, where it may tie a strict comparison. `avoids_ends` helps
/// then.
pub(super) fn enclosures(engine: &mut Engine, reals: &[Real], avoids_ends: bool) -> Box<[Enclosure]> {
    let intervals: Vec<RealInterval> = reals.iter().map(|real| real.interval(engine)).collect();
    for &real in reals {
        let interval = real.interval(engine);
        let (lower, middle, upper) = (interval.lower(), center(interval), interval.upper());
        let half = RealInterval::new(lower.midpoint(middle), middle.midpoint(upper));
        let rounded =
            [interval, half].into_iter().skip(avoids_ends.into()).filter(|part| !part.is_empty()).map(shortest_decimal);
        for value in rounded.chain([middle, lower, upper]) {
            if try_value(engine, RealView::from_codes(real.codes), real.confine(value)) {
                break;
            }
        }
    }
    let enclose = |(real, interval): (&Real, _)| {
        let left = real.interval(engine);
        Enclosure::new(interval, real.confine(shortest_decimal(left)), left)
    };
    reals.iter().zip(intervals).map(enclose).collect()
}

/// The points to try for `proposed`, the values that a simplex gives some of `reals`: rounded to short decimals, as
/// the exact ones often are, and then as they are. Each value lies within the codes of its real, if any float does.
pub(super) fn candidates(reals: &[Real], proposed: &[(Var, f64)], store: &Store) -> Vec<Vec<f64>> {
    let proposed: HashMap<Var, f64> = proposed.iter().copied().collect();
    let value_of = |real: &Real, error: f64| {
        let (min, max) = (store.min(real.codes), store.max(real.codes));
        // An odd code is an open end.
        let (first, last) = (min + (min & 1), max - (max & 1));
        let allowed = if first <= last { RealView::decode(first, last) } else { real.interval(store) };
        let Some(value) = proposed.get(&real.codes.var()) else { return shortest_decimal(real.interval(store)) };
        let value = value.clamp(allowed.lower(), allowed.upper());
        let (size, width) = (value.abs().max(1.0), allowed.upper() - allowed.lower());
        // In an interval as narrow as a few cores, the simplex has only chosen an end.
        let reach = if width <= 100.0 * CORE * size { width } else { error * size };
        if error == 0.0 {
            value
        } else {
            shortest_decimal(allowed.intersection(RealInterval::new(value - reach, value + reach)))
        }
    };
    let mut points: Vec<Vec<f64>> =
        [SIMPLEX_ERROR, 0.0].map(|error| reals.iter().map(|real| real.confine(value_of(real, error))).collect()).into();
    points.dedup();
    points
}

/// Fixes `real` to the decimal of `value`, as far as codes can, unless propagation refutes that.
fn try_value(engine: &mut Engine, real: RealView, value: f64) -> bool {
    let level = engine.level();
    let (first, last) = RealView::decimal_codes(value);
    for bound in [real.codes().ge(first), real.codes().le(last)] {
        let holds = match engine.truth(bound) {
            Some(holds) => holds,
            None => {
                engine.decide(bound);
                engine.propagate().is_ok()
            }
        };
        if !holds {
            engine.backtrack_to(level);
            return false;
        }
    }
    true
}

fn is_short(value: f64) -> bool {
    format!("{value:.9e}").parse() == Ok(value)
}

/// A member of `interval` with as few significant digits as any.
fn shortest_decimal(interval: RealInterval) -> f64 {
    if interval.contains(0.0) {
        return 0.0;
    }
    let middle = center(interval);
    let mut rounded = (0..17).filter_map(|decimals| format!("{middle:.decimals$e}").parse().ok());
    rounded.find(|&value| interval.contains(value)).unwrap_or(middle)
}
