//! The primal values: where nonbasic variables sit, and how the basic ones follow them.

use crate::Simplex;
use crate::lists::Entry;
use crate::lu::Solve;
use crate::variable::{DUAL_TOLERANCE, Place};

/// A step this long leaves a rounding error near the tolerance.
const LONG_STEP: f64 = 1e7;

impl Simplex {
    /// Moves a nonbasic variable to the bound that keeps it dual feasible. [`Self::follow_moves`] must come after.
    pub(crate) fn seat(&mut self, var: usize) {
        let target = self.choose_place(var, false);
        self.move_nonbasic(var, target);
    }

    /// Gives a nonbasic variable the place that its reduced cost asks for, and returns the value that belongs there.
    ///
    /// `reprice` is for new duals, which make every stored reduced cost out of date.
    pub(crate) fn choose_place(&mut self, index: usize, reprice: bool) -> f64 {
        let var = &self.vars[index];
        let (lower, upper, value) = (var.lower, var.upper, var.value);
        if lower == upper {
            self.set_place(index, Place::Fixed);
            return lower;
        }
        if reprice || !self.matrix.is_priced(index) {
            self.prices[index].reduced_cost = self.price(index);
            self.work += self.matrix.column(index).len() as u64;
        }
        let is_nearer_lower = value - lower <= upper - value;
        if !reprice && lower.is_finite() && upper.is_finite() {
            self.break_tie(index, if is_nearer_lower { 1.0 } else { -1.0 });
        }
        let reduced_cost = self.prices[index].reduced_cost.working;
        let is_indifferent = reduced_cost.abs() <= DUAL_TOLERANCE;
        let wants_lower = if is_indifferent { is_nearer_lower } else { reduced_cost > 0.0 };
        let (place, target) = match wants_lower {
            true if lower.is_finite() => (Place::Lower, lower),
            false if upper.is_finite() => (Place::Upper, upper),
            _ if is_indifferent => (Place::Free, 0.0),
            true => (Place::ArtificialLower, upper.min(0.0) - self.box_size),
            false => (Place::ArtificialUpper, lower.max(0.0) + self.box_size),
        };
        self.set_place(index, place);
        target
    }

    /// Records a variable's place. If that is priced, its reduced cost must be up to date.
    pub(crate) fn set_place(&mut self, var: usize, place: Place) {
        self.vars[var].place = place;
        self.prices[var].direction = place.direction();
        if self.matrix.is_priced(var) != place.is_priced() {
            self.matrix.set_priced(var, place.is_priced());
            self.work += 2 * self.matrix.column(var).len() as u64;
        }
        if place.is_artificial() || (place.is_priced() && self.prices[var].gain() > DUAL_TOLERANCE) {
            self.suspect(var);
        }
    }

    /// Changes the value of a nonbasic variable. [`Self::follow_moves`] must come after.
    pub(crate) fn move_nonbasic(&mut self, var: usize, target: f64) {
        let step = target - self.vars[var].value;
        if step != 0.0 {
            self.moves.extend(self.matrix.column_times(var, step));
            self.set_value(var, target);
        }
    }

    /// Restores `Ax - s = 0` after nonbasic variables have moved, with one solve for all of them.
    pub(crate) fn follow_moves(&mut self) {
        if self.moves.is_empty() {
            return;
        }
        self.work += self.moves.len() as u64;
        let mut effect = std::mem::take(&mut self.scratch);
        self.lu.ftran(Solve::Moves, self.moves.drain(..), &mut effect);
        self.move_basics(&effect, -1.0);
        self.scratch = effect;
    }

    /// Adds `step` times a vector by position to the basic variables.
    pub(crate) fn move_basics(&mut self, direction: &[Entry], step: f64) {
        for entry in direction {
            let var = self.basis[entry.index];
            self.set_value(var, self.vars[var].value + step * entry.value);
            self.leaving.set_violation(entry.index, self.vars[var].violation());
        }
        self.work += 2 * direction.len() as u64;
    }

    #[inline]
    pub(crate) fn set_value(&mut self, var: usize, value: f64) {
        let var = &mut self.vars[var];
        let step = value - var.value;
        var.value = value;
        self.objective += var.cost * step;
        self.values[var.output as usize] = value * var.scale;
        self.stale.accuracy |= step.abs() > LONG_STEP;
    }

    /// Solves for the basic values from zero. A second solve, on the residual, refines them.
    pub(crate) fn recompute_values(&mut self) {
        for &var in &self.basis {
            self.vars[var].value = 0.0;
        }
        for _ in 0..2 {
            let nonzeros = self.vars.iter().enumerate().filter(|(_, var)| var.value != 0.0);
            let residual = nonzeros.flat_map(|(index, var)| self.matrix.column_times(index, var.value));
            self.lu.ftran(Solve::Full, residual, &mut self.scratch);
            for entry in &self.scratch {
                self.vars[self.basis[entry.index]].value -= entry.value;
            }
        }
        self.objective = 0.0;
        for var in &self.vars {
            self.objective += var.cost * var.value;
            self.values[var.output as usize] = var.value * var.scale;
        }
        self.leaving.forget_violations();
        for (position, &var) in self.basis.iter().enumerate() {
            self.leaving.set_violation(position, self.vars[var].violation());
        }
    }
}
