//! Proving infeasibility.
//!
//! If no variable can enter, the pivot row says that the leaving variable cannot reach its bound, and `±ρ` is a Farkas
//! ray. But the row was made from updated factors and the violation from updated values, and the ratio test passed
//! over small entries. So the claim is checked against the matrix and the bounds alone.

use crate::variable::Place;
use crate::{Simplex, Status};

/// On a variable without a bound, a coefficient below this is taken for the rounding error of a zero.
const NEGLIGIBLE: f64 = 1e-11;
/// The share of its terms' magnitudes by which a sum may be wrong.
const ROUNDING: f64 = 1e-14;

impl Simplex {
    /// Deals with a position at which no variable can enter. `sign` is 1 if it is above its bounds, and else -1.
    pub(crate) fn refute(&mut self, position: usize, sign: f64) -> Option<Status> {
        self.confirm(Status::Infeasible)?;
        self.work += self.pivot_row.compute(&self.inverse_row, self.vars.len(), |row| self.matrix.row(row));
        // The sum of these terms is zero in any solution. Find the most that it can be.
        let (mut most, mut magnitude, mut rests_on_box) = (0.0, 0.0, false);
        for entry in self.pivot_row.entries() {
            let (var, coefficient) = (&self.vars[entry.index], sign * entry.value);
            let bound = if coefficient > 0.0 { var.upper } else { var.lower };
            let is_zero = var.place == Place::Basic || bound.is_infinite();
            if !is_zero || coefficient.abs() > NEGLIGIBLE {
                most += coefficient * bound;
                magnitude += (coefficient * bound).abs();
                rests_on_box |= bound.is_infinite() && var.place.is_artificial();
            }
        }
        let leaving = self.basis[position];
        if most < -(0.5 * self.vars[leaving].tolerance + ROUNDING * magnitude) {
            self.farkas_ray = self.unscaled_inverse_row(sign).collect();
            Some(Status::Infeasible)
        } else if rests_on_box {
            self.grow_box()
        } else if self.lu.updates() > 0 {
            self.request_recompute();
            None
        } else if most.is_finite() && most <= self.vars[leaving].tolerance + ROUNDING * magnitude {
            // The violation is no more than rounding error.
            self.leaving.set_violation(position, 0.0);
            None
        } else {
            Some(Status::NumericalTrouble)
        }
    }
}
