//! Cost perturbation, the cure for stalling.
//!
//! Combinatorial problems have many reduced costs of zero, and a pivot on one makes no progress. Small random shifts of
//! the costs break those ties. The shifts stay from one solve to the next, and are removed only if they lead to a basis
//! that is not optimal under the true costs. They return when pivots stall again.

use rand::Rng;

use crate::Simplex;
use crate::scaling::TYPICAL_COST;
use crate::simplex::Perturbation;
use crate::variable::{DUAL_TOLERANCE, Place};

/// The size of a shift, as a share of the cost.
const RELATIVE_SHIFT: f64 = 2e-7;
/// The largest shift that breaking a tie may leave, as a multiple of that.
const MAX_TIE_SHIFT: f64 = 100.0;

impl Simplex {
    /// Shifts the cost of each nonbasic variable so that it holds to its bound more firmly. The duals stay as they are.
    pub(crate) fn perturb(&mut self) {
        // Shifts that misled once must be smaller the next time.
        let size = RELATIVE_SHIFT / f64::from(1 << self.progress.cleanups.min(8));
        let Perturbation { shifts, degenerate_pivots, rng } = &mut self.perturbation;
        for ((var, price), total) in self.vars.iter().zip(&mut self.prices).zip(shifts) {
            let sign = match var.place {
                Place::Lower => 1.0,
                Place::Upper => -1.0,
                // A fixed column may be freed later.
                Place::Fixed if var.output > 0 => 1.0,
                _ => continue,
            };
            let shift = sign * size * (var.cost.abs() + TYPICAL_COST) * (1.0 + rng.random::<f64>());
            *total += shift;
            price.reduced_cost.working += shift;
        }
        *degenerate_pivots = 0;
        self.work += self.vars.len() as u64;
    }

    /// If a variable's true reduced cost is zero, gives the working one this `sign`. A column that is freed then keeps
    /// its value, and no pivots are spent on optimising the perturbation.
    pub(crate) fn break_tie(&mut self, var: usize, sign: f64) {
        let reduced_cost = &mut self.prices[var].reduced_cost;
        if reduced_cost.actual.abs() <= DUAL_TOLERANCE && sign * reduced_cost.working < 0.0 {
            let size = RELATIVE_SHIFT * (self.vars[var].cost.abs() + TYPICAL_COST);
            let wanted = sign * size * self.perturbation.rng.random::<f64>();
            let shift = self.perturbation.shifts[var] + wanted - reduced_cost.working;
            if shift.abs() <= MAX_TIE_SHIFT * size {
                (self.perturbation.shifts[var], reduced_cost.working) = (shift, wanted);
            }
        }
    }

    pub(crate) fn perturb_if_stalling(&mut self) {
        if self.perturbation.degenerate_pivots > 50 + self.vars.len() as u64 / 100 {
            self.perturb();
        }
    }

    pub(crate) fn remove_perturbation(&mut self) {
        self.perturbation.shifts.fill(0.0);
        self.perturbation.degenerate_pivots = 0;
        self.stale.solution = true;
    }

    /// A basic slack with a shift gives its row a working dual. Before the row is removed, this passes that on to the
    /// costs of its variables, so that no reduced cost changes.
    pub(crate) fn absorb_working_dual(&mut self, row: usize) {
        let dual = std::mem::take(&mut self.row_duals[row].working);
        for a in self.matrix.row(row) {
            self.perturbation.shifts[a.index()] -= a.value * dual;
        }
        self.perturbation.shifts[self.slacks[row]] = 0.0;
    }

    /// The ratio test tolerates reduced costs that are slightly wrong, and a pivot on one would be a step backwards.
    /// This shifts such a cost to zero.
    pub(crate) fn absorb_wrong_sign(&mut self, var: usize) {
        let price = &mut self.prices[var];
        if f64::from(price.direction) * price.reduced_cost.working <= 0.0 {
            self.perturbation.shifts[var] -= std::mem::take(&mut price.reduced_cost.working);
        }
    }
}
