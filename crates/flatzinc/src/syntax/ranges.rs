//! Brings the ranges of a set literal to one form: sorted, disjoint and not empty.

use super::number::Number;

/// The ranges of the set literal being read.
#[derive(Default)]
pub(super) struct RangeBuffer {
    pub(super) ints: Vec<(i64, i64)>,
    pub(super) floats: Vec<(f64, f64)>,
}

impl RangeBuffer {
    pub(super) fn push(&mut self, low: Number, high: Number) {
        match (int_bound(low), int_bound(high)) {
            (Some(low), Some(high)) => self.ints.push((low, high)),
            _ => self.floats.push((float_bound(low), float_bound(high))),
        }
    }

    /// Leaves the set in `ints` or in `floats`, and tells whether it is the latter. One float makes all floats.
    pub(super) fn normalize(&mut self, force_floats: bool) -> bool {
        let is_float = force_floats || !self.floats.is_empty();
        if is_float {
            self.floats.extend(self.ints.drain(..).map(|(low, high)| (to_float(low), to_float(high))));
            self.floats.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            merge(&mut self.floats, |high| high);
        } else {
            self.ints.sort_unstable();
            merge(&mut self.ints, |high| high.saturating_add(1));
        }
        is_float
    }
}

/// Joins sorted ranges where one starts no later than `reach` of the end of the one before.
fn merge<T: Copy + PartialOrd>(ranges: &mut Vec<(T, T)>, reach: impl Fn(T) -> T) {
    ranges.retain(|(low, high)| low <= high);
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= reach(kept.1);
        if touches && next.1 > kept.1 {
            kept.1 = next.1;
        }
        touches
    });
}

fn int_bound(number: Number) -> Option<i64> {
    match number {
        Number::Int(value) => Some(value),
        Number::Float(f64::INFINITY) => Some(i64::MAX),
        Number::Float(f64::NEG_INFINITY) => Some(i64::MIN),
        Number::Float(_) => None,
    }
}

fn float_bound(number: Number) -> f64 {
    match number {
        Number::Int(value) => value as f64,
        Number::Float(value) => value,
    }
}

fn to_float(bound: i64) -> f64 {
    match bound {
        i64::MAX => f64::INFINITY,
        i64::MIN => f64::NEG_INFINITY,
        _ => bound as f64,
    }
}
