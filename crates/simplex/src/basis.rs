//! Making a basis and its solution afresh: factorising, repairing a singular basis, and starting over.

use crate::Simplex;
use crate::simplex::INITIAL_BOX;
use crate::variable::Place;

/// One repair is enough in exact arithmetic.
const MAX_REPAIRS: usize = 3;

impl Simplex {
    /// Factorises the basis. Slacks take the place of columns that make it singular.
    pub(crate) fn factorise(&mut self) {
        let mut repairs = 0;
        while let Err(defects) = self.lu.factorise(self.basis.iter().map(|&var| self.matrix.column_times(var, 1.0))) {
            repairs += 1;
            // A slack that lost its row to another singleton is among the defects itself, so all leave first.
            for defect in &defects {
                self.set_place(self.basis[defect.position], Place::Fixed);
            }
            for defect in &defects {
                self.make_basic(self.slacks[defect.row], defect.position);
                self.leaving.weights[defect.position] = 1.0;
            }
            if repairs > MAX_REPAIRS {
                self.take_slack_basis();
            }
            self.stale.solution = true;
        }
        self.stale.factors = false;
    }

    /// Computes the whole solution from the factors, which discards the errors that updates have left.
    pub(crate) fn recompute(&mut self) {
        self.recompute_duals();
        for index in 0..self.vars.len() {
            if self.vars[index].place != Place::Basic {
                self.vars[index].value = self.choose_place(index, true);
            }
        }
        self.recompute_values();
        (self.stale.solution, self.stale.accuracy) = (false, false);
        self.work += 2 * self.size();
        self.work_when_recomputed = self.work();
    }

    /// Forgets everything that numerical trouble may have spoilt.
    pub(crate) fn restart(&mut self) {
        self.take_slack_basis();
        self.vars.iter_mut().for_each(|var| var.value = 0.0);
        self.box_size = INITIAL_BOX;
        self.remove_perturbation();
        self.factorise();
        self.recompute();
        self.perturb();
    }

    pub(crate) fn make_basic(&mut self, var: usize, position: usize) {
        self.set_place(var, Place::Basic);
        self.vars[var].position = position as u32;
        self.basis[position] = var;
    }

    fn take_slack_basis(&mut self) {
        for position in 0..self.basis.len() {
            self.set_place(self.basis[position], Place::Fixed);
        }
        for row in 0..self.slacks.len() {
            self.make_basic(self.slacks[row], row);
        }
        self.leaving.weights.fill(1.0);
    }
}

#[cfg(test)]
mod tests {
    use crate::{Limits, Simplex, Status};

    #[test]
    fn a_singular_basis_is_repaired() {
        let mut lp = Simplex::new();
        let [x, y, z] = [1.0, 3.0, 1.0].map(|cost| lp.add_column(0.0, 10.0, cost));
        lp.add_row([(x, 1.0), (y, 2.0)], 4.0, 9.0);
        lp.add_row([(x, 2.0), (y, 4.0)], 2.0, 30.0);
        lp.add_row([(x, 1.0), (y, 2.0)], 0.0, 20.0);
        assert_eq!(lp.solve(Limits::NONE.pivots(0)), Status::Limit);
        // Two of these columns are parallel, and the third is empty.
        for column in [x, y, z] {
            lp.set_place(lp.basis[column], super::Place::Fixed);
            lp.make_basic(lp.columns[column], column);
        }
        lp.stale.factors = true;
        assert_eq!((lp.solve(Limits::NONE), lp.values()), (Status::Optimal, &[4.0, 0.0, 0.0][..]));
    }
}
