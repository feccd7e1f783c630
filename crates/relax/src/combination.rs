//! Combining rows exactly, by multipliers that floats have only proposed.
//!
//! Take rows `l <= a·x <= u`, the objective `c·x + offset <= z`, and any duals `y`. With a scale `s` and the integers
//! `m = round(-s·y)`, let `b` be `u` where `m > 0` and `l` where `m < 0`. Then
//!
//! ```text
//! (s·c + Σ m·a)·x - s·z <= Σ m·b - s·offset
//! ```
//!
//! is true of every solution, whatever `y` was. Good duals make it strong, and bad ones only make it weak.

use crate::column::Column;
use crate::row::Row;

/// The coefficients are scaled to about this size, which leaves room for the rounding of the multipliers.
const TARGET: f64 = (1_u64 << 60) as f64;

/// `Σ weights·x - scale·z <= limit`. The scale is 0 if the objective plays no part.
#[derive(Debug, Default)]
pub(crate) struct Combination {
    /// One for each column.
    pub(crate) weights: Vec<i64>,
    pub(crate) scale: i64,
    pub(crate) limit: i128,
}

impl Combination {
    /// Combines the rows by their duals, with the objective if its `offset` is given. Returns the number of terms that
    /// it read, or nothing if the numbers do not allow it.
    pub(crate) fn combine<'a>(
        &mut self,
        columns: &[Column],
        duals: impl Iterator<Item = (&'a Row, f64)> + Clone,
        offset: Option<i64>,
    ) -> Option<usize> {
        let side = |row: &Row, dual: f64| if dual < 0.0 { row.upper } else { row.lower };
        let duals = duals.filter(|&(row, dual)| dual != 0.0 && dual.is_finite() && side(row, dual).is_some());
        let largest_cost =
            offset.map_or(0, |_| columns.iter().map(|column| column.cost.abs()).max().unwrap_or(0).max(1));
        let size =
            largest_cost as f64 + duals.clone().map(|(row, dual)| dual.abs() * row.largest.max(1) as f64).sum::<f64>();
        let scale = Some((TARGET / size).log2().floor().exp2()).filter(|scale| scale.is_finite())?;
        self.scale = if offset.is_some() { Some(scale as i64).filter(|&scale| scale > 0)? } else { 0 };

        // While this bound on every coefficient fits 64 bits, none of the sums below can overflow.
        let mut bound = self.scale.checked_mul(largest_cost)?;
        self.weights.clear();
        self.weights.extend(columns.iter().map(|column| column.cost * self.scale));
        self.limit = -i128::from(self.scale) * i128::from(offset.unwrap_or(0));
        let mut work = columns.len();
        for (row, dual) in duals {
            let multiplier = (-scale * dual).round() as i64;
            bound = bound.checked_add(multiplier.checked_abs()?.checked_mul(row.largest)?)?;
            self.limit = self.limit.checked_add(i128::from(multiplier) * i128::from(side(row, dual)?))?;
            row.terms.iter().for_each(|&(column, weight)| self.weights[column as usize] += multiplier * weight);
            work += row.terms.len();
        }
        Some(work)
    }
}
