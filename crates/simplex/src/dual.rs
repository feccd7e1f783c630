//! The duals and reduced costs, under the perturbed and the true costs side by side.
//!
//! Both follow each pivot along the same row, so the second costs little. In return a solve can stop anywhere with
//! true duals, and needs no pass over the columns to learn whether its optimum survives the perturbation: a variable
//! becomes a *suspect* at the moment that its true reduced cost takes the wrong sign.

use crate::Simplex;
use crate::lists::Entry;
use crate::lu::Solve;
use crate::variable::{DUAL_TOLERANCE, Dual, Place};

/// After this many cleanups, what dual infeasibility remains is rounding error, and more of it is tolerated.
const PATIENT_CLEANUPS: u32 = 10;

impl Simplex {
    /// A variable's reduced cost, from the duals.
    #[inline]
    pub(crate) fn price(&self, var: usize) -> Dual {
        let cost = self.vars[var].cost;
        let mut reduced_cost = Dual { working: cost + self.perturbation.shifts[var], actual: cost };
        for a in self.matrix.column(var) {
            reduced_cost.add(self.row_duals[a.index()], -a.value);
        }
        reduced_cost
    }

    /// Solves `Bᵀy = c` for both cost vectors.
    pub(crate) fn recompute_duals(&mut self) {
        self.row_duals.fill(Dual::default());
        let costs = self.basis.iter().enumerate().map(|(index, &var)| Entry { index, value: self.vars[var].cost });
        self.lu.btran(Solve::Full, costs, &mut self.scratch);
        for entry in &self.scratch {
            if self.vars[self.slacks[entry.index]].place != Place::Basic {
                self.row_duals[entry.index] = Dual { working: entry.value, actual: entry.value };
            }
        }
        let shifts = &self.perturbation.shifts;
        let shifts = self.basis.iter().enumerate().map(|(index, &var)| Entry { index, value: shifts[var] });
        self.lu.btran(Solve::Full, shifts, &mut self.scratch);
        for entry in &self.scratch {
            self.row_duals[entry.index].working += entry.value;
        }
        (0..self.slacks.len()).for_each(|row| self.publish_dual(row));
    }

    /// Moves the duals along the pivot row until the reduced cost of `entering` is zero.
    pub(crate) fn update_duals(&mut self, entering: usize, leaving: usize, pivot: f64) {
        self.absorb_wrong_sign(entering);
        let Dual { working, actual } = self.prices[entering].reduced_cost;
        let step = Dual { working: working / pivot, actual: actual / pivot };
        self.perturbation.degenerate_pivots += u64::from(working.abs() < 1e-3 * DUAL_TOLERANCE);
        for entry in self.pivot_row.entries() {
            let price = &mut self.prices[entry.index];
            price.reduced_cost.add(step, -entry.value);
            if price.gain() > DUAL_TOLERANCE && !std::mem::replace(&mut price.is_suspect, true) {
                self.suspects.push(entry.index);
            }
        }
        self.prices[leaving].reduced_cost = Dual { working: -step.working, actual: -step.actual };
        for offset in 0..self.inverse_row.len() {
            let Entry { index: row, value } = self.inverse_row[offset];
            self.row_duals[row].add(step, value);
            if self.slacks[row] == entering {
                self.row_duals[row].actual = 0.0;
            }
            self.publish_dual(row);
        }
        self.work += (self.pivot_row.entries().len() + self.inverse_row.len()) as u64;
    }

    #[inline]
    fn publish_dual(&mut self, row: usize) {
        self.duals[row] = self.row_duals[row].actual / (self.vars[self.slacks[row]].scale * self.cost_scale);
    }

    pub(crate) fn suspect(&mut self, var: usize) {
        if !std::mem::replace(&mut self.prices[var].is_suspect, true) {
            self.suspects.push(var);
        }
    }

    /// Keeps only the suspects that are dual infeasible or at an artificial bound.
    pub(crate) fn clear_suspects(&mut self) {
        let tolerance = if self.progress.cleanups < PATIENT_CLEANUPS { DUAL_TOLERANCE } else { 100.0 * DUAL_TOLERANCE };
        self.work += self.suspects.len() as u64;
        self.suspects.retain(|&var| {
            let (place, price) = (self.vars[var].place, &mut self.prices[var]);
            price.is_suspect = place.is_artificial() || (place.is_priced() && price.gain() > tolerance);
            price.is_suspect
        });
    }

    /// The scaled lower bound on the objective that the true duals prove.
    pub(crate) fn dual_bound(&mut self) -> f64 {
        self.clear_suspects();
        let gains = self.suspects.iter().map(|&index| {
            let (var, reduced_cost) = (&self.vars[index], self.prices[index].reduced_cost.actual);
            let best = if reduced_cost > 0.0 { var.lower } else { var.upper };
            if reduced_cost.abs() > DUAL_TOLERANCE { reduced_cost * (var.value - best) } else { 0.0 }
        });
        self.objective - gains.sum::<f64>()
    }
}
