//! Scaling, which brings coefficients near 1 so that one tolerance fits them all.
//!
//! Every factor is a power of two, so scaling rounds nothing. A new row is scaled by itself. The columns are scaled
//! when the matrix has doubled since they last were, so a problem that grows row by row pays a constant for each entry.

use crate::Simplex;

/// The geometric mean of the scaled costs. Being above 1, it makes the dual tolerance finer for the typical column.
pub(crate) const TYPICAL_COST: f64 = 32.0;
/// The rounding errors of a larger cost would exceed the dual tolerance.
const MAX_COST: f64 = 1e8;
/// If no row's coefficients differ by a larger factor, the columns keep their scales.
const MAX_SPREAD: f64 = 16.0;
const PASSES: usize = 3;
const MAX_COLUMN_SCALE: f64 = 1e6;

/// The power of two nearest to a positive number, within a range in which products of scales cannot overflow.
fn power_of_two(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits((value.clamp(1e-40, 1e40) * std::f64::consts::SQRT_2).to_bits() & EXPONENT)
}

/// The least and the greatest magnitude among some numbers.
struct Spread {
    least: f64,
    greatest: f64,
}

impl Spread {
    /// Ignores zeros. If there is nothing else, both ends are 1.
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let sizes = values.map(f64::abs).filter(|&size| size > 0.0);
        let (least, greatest) = sizes.fold((f64::MAX, 0.0_f64), |(low, high), size| (low.min(size), high.max(size)));
        if greatest > 0.0 { Self { least, greatest } } else { Self { least: 1.0, greatest: 1.0 } }
    }

    /// The geometric mean of the ends. A stray tiny number counts for little.
    fn centre(&self) -> f64 {
        self.least.max(1e-12 * self.greatest).sqrt() * self.greatest.sqrt()
    }
}

/// The divisor that brings a row's largest coefficient near 1.
pub(crate) fn row_scale(coefficients: impl Iterator<Item = f64>) -> f64 {
    power_of_two(Spread::of(coefficients).greatest)
}

impl Simplex {
    /// Scales rows and columns in turn by their geometric means, and at last the rows by their largest entries.
    pub(crate) fn rescale_if_grown(&mut self) {
        if self.matrix.nonzeros() <= 2 * self.nonzeros_when_scaled {
            return;
        }
        self.nonzeros_when_scaled = self.matrix.nonzeros();
        self.work += self.size();
        // What each variable's scale is to be multiplied by. That divides a row, if the variable is its slack.
        let mut factors = vec![1.0; self.vars.len()];
        let mut spreads = (0..self.slacks.len()).map(|row| Spread::of(self.terms_scaled_by(row, &factors)));
        if spreads.all(|spread| spread.greatest <= MAX_SPREAD * spread.least) {
            return;
        }
        for _ in 0..PASSES {
            for (row, &slack) in self.slacks.iter().enumerate() {
                factors[slack] = power_of_two(Spread::of(self.terms_scaled_by(row, &factors)).centre());
            }
            for &var in &self.columns {
                let column = self.matrix.column(var).iter().map(|a| a.value / factors[self.slacks[a.index()]]);
                let scale = self.vars[var].scale;
                let wanted = (scale / Spread::of(column).centre()).clamp(1.0 / MAX_COLUMN_SCALE, MAX_COLUMN_SCALE);
                factors[var] = power_of_two(wanted) / scale;
            }
        }
        for (row, &slack) in self.slacks.iter().enumerate() {
            factors[slack] = row_scale(self.terms_scaled_by(row, &factors));
        }

        self.matrix.scale(|row, var| factors[var] / factors[self.slacks[row]]);
        for (var, factor) in self.vars.iter_mut().zip(factors) {
            var.set_scale(var.scale * factor);
        }
        self.leaving.weights.fill(1.0);
        (self.stale.factors, self.stale.costs) = (true, true);
        self.work += 2 * PASSES as u64 * self.size();
    }

    /// A row's coefficients on columns, each times its column's factor.
    fn terms_scaled_by(&self, row: usize, factors: &[f64]) -> impl Iterator<Item = f64> {
        let slack = self.slacks[row];
        self.matrix.row(row).iter().filter(move |a| a.index() != slack).map(|a| a.value * factors[a.index()])
    }

    /// Scales the objective. The solution must be computed again afterwards.
    pub(crate) fn rescale_costs(&mut self) {
        let costs = self.vars.iter().map(|var| var.cost.abs()).filter(|&cost| cost > 0.0);
        // The mean of the bit patterns is near the geometric mean, and unlike a logarithm is the same on all platforms.
        let (count, bits) =
            costs.clone().fold((0, 0), |(count, bits), cost| (count + 1, bits + u128::from(cost.to_bits())));
        let Some(mean) = bits.checked_div(count).map(|bits| f64::from_bits(bits as u64)) else { return };
        let wanted = (TYPICAL_COST / mean).min(MAX_COST / Spread::of(costs).greatest);
        let factor = power_of_two(self.cost_scale * wanted) / self.cost_scale;
        self.cost_scale *= factor;
        self.vars.iter_mut().for_each(|var| var.cost *= factor);
    }
}
