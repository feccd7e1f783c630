//! One iteration of the dual simplex: a basic variable leaves for the bound that it violates, and another enters.

use crate::lists::Entry;
use crate::lu::Solve;
use crate::ratio_test::Violation;
use crate::variable::Place;
use crate::{Simplex, Status};

/// Smaller entries of the pivot row are passed over.
const MIN_PIVOT: f64 = 1e-7;
/// The same for fresh factors, when nothing else can enter.
const LAST_RESORT_PIVOT: f64 = 1e-11;
/// A smaller pivot magnifies the errors in the solution enough to matter.
const SMALL_PIVOT: f64 = 1e-5;
/// The relative difference allowed between the pivot as its row and its column give it.
const PIVOT_AGREEMENT: f64 = 1e-8;

impl Simplex {
    /// Tries to pivot at a violated position. Returns a status if that ends the solve.
    pub(crate) fn iterate(&mut self, position: usize) -> Option<Status> {
        self.compute_inverse_row(position);
        if self.correct_weight(position) {
            return None;
        }
        self.work += self.pivot_row.compute(&self.inverse_row, self.vars.len(), |row| self.matrix.priced_row(row));

        let var = &self.vars[self.basis[position]];
        let sign = if var.value > var.upper { 1.0 } else { -1.0 };
        let violation = Violation { sign, amount: var.violation() - 0.5 * var.tolerance };
        let mut entering = self.choose_entering(violation, MIN_PIVOT);
        if entering.is_none() && self.lu.updates() == 0 {
            entering = self.choose_entering(violation, LAST_RESORT_PIVOT);
        }
        let Some(entering) = entering else { return self.refute(position, sign) };

        self.lu.ftran(Solve::Column, self.matrix.column_times(entering.index, 1.0), &mut self.pivot_column);
        let pivot = self.pivot_column.iter().find(|entry| entry.index == position).map_or(0.0, |entry| entry.value);
        let disagreement = (pivot / entering.value - 1.0).abs();
        if disagreement > PIVOT_AGREEMENT && self.lu.updates() > 0 {
            self.request_recompute();
            return None;
        }
        if disagreement > 0.1 || disagreement.is_nan() {
            return Some(Status::NumericalTrouble);
        }
        self.exchange(position, sign, entering, pivot);
        None
    }

    /// Computes `ρ`.
    pub(crate) fn compute_inverse_row(&mut self, position: usize) {
        self.lu.btran(Solve::Row, [Entry { index: position, value: 1.0 }], &mut self.inverse_row);
        // Where another slack is basic, the entry is rounding error.
        self.inverse_row.retain(|entry| {
            let slack = &self.vars[self.slacks[entry.index]];
            (slack.place != Place::Basic) | (slack.position as usize == position)
        });
    }

    /// `ρ` times `factor`, as multipliers of the user's rows.
    pub(crate) fn unscaled_inverse_row(&self, factor: f64) -> impl Iterator<Item = (usize, f64)> {
        let scale = |row: usize| self.vars[self.slacks[row]].scale;
        self.inverse_row.iter().map(move |entry| (entry.index, factor * entry.value / scale(entry.index)))
    }

    /// Takes the position's exact weight from `ρ`, and tells whether the old one was so low that the choice is void.
    fn correct_weight(&mut self, position: usize) -> bool {
        let exact = self.inverse_row.iter().map(|entry| entry.value * entry.value).sum::<f64>().clamp(1e-30, 1e60);
        let estimate = std::mem::replace(&mut self.leaving.weights[position], exact);
        self.leaving.set_violation(position, self.vars[self.basis[position]].violation());
        let is_void = estimate < 0.25 * exact;
        // This happens once to a position between pivots, so it is no sign of a loop.
        self.progress.void_choices += u64::from(is_void);
        is_void
    }

    fn choose_entering(&mut self, violation: Violation, min_pivot: f64) -> Option<Entry> {
        self.work += self.pivot_row.entries().len() as u64;
        self.ratio_test.choose(self.pivot_row.entries(), violation, min_pivot, &self.vars, &self.prices)
    }

    /// Updates the duals, weights, values, basis and factors. `pivot` is the entry as the column gives it.
    fn exchange(&mut self, position: usize, sign: f64, entering: Entry, pivot: f64) {
        let leaving = self.basis[position];
        self.update_duals(entering.index, leaving, entering.value);
        self.flip_bounds();

        self.lu.ftran(Solve::Weights, self.inverse_row.iter().copied(), &mut self.scratch);
        self.leaving.update_weights(position, pivot, &self.pivot_column, &self.scratch);
        self.work += (self.pivot_column.len() + self.scratch.len()) as u64;

        let var = &self.vars[leaving];
        let (place, bound) = if sign > 0.0 { (Place::Upper, var.upper) } else { (Place::Lower, var.lower) };
        let place = if var.lower == var.upper { Place::Fixed } else { place };
        let step = (var.value - bound) / pivot;
        let column = std::mem::take(&mut self.pivot_column);
        self.move_basics(&column, -step);
        self.pivot_column = column;
        self.set_value(leaving, bound);
        self.set_value(entering.index, self.vars[entering.index].value + step);

        self.set_place(leaving, place);
        self.make_basic(entering.index, position);
        self.leaving.set_violation(position, self.vars[entering.index].violation());
        self.lu.update(position, pivot);
        self.stale.accuracy |= pivot.abs() < SMALL_PIVOT;
        self.pivots += 1;
        self.progress.pivots += 1;
        self.perturb_if_stalling();
    }

    fn flip_bounds(&mut self) {
        while let Some(index) = self.ratio_test.flips.pop() {
            let var = &self.vars[index];
            let (place, bound) =
                if var.place == Place::Lower { (Place::Upper, var.upper) } else { (Place::Lower, var.lower) };
            self.set_place(index, place);
            self.move_nonbasic(index, bound);
        }
        self.follow_moves();
    }
}
