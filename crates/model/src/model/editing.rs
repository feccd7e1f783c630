//! Editing a model, as presolve does. Its variables keep their handles, and each constraint keeps its source.

use std::sync::Arc;

use conche_domain::IntSet;

use super::Model;
use crate::{Constraint, IntVar};

impl Model {
    /// Puts a [valid](Self::validate) constraint in place of the one at `index`, whose [source](Self::constraint_id)
    /// it takes.
    pub fn replace_constraint(&mut self, index: usize, constraint: Constraint) {
        self.constraints.replace(index, constraint.0);
    }

    /// Adds a [valid](Self::validate) constraint that has the same source as the one at `index`.
    pub fn derive_constraint(&mut self, index: usize, constraint: Constraint) {
        self.constraints.derive(index, constraint.0, false);
    }

    /// Like [`derive_constraint`](Self::derive_constraint), for one that follows from the others.
    pub fn derive_implied(&mut self, index: usize, constraint: Constraint) {
        self.constraints.derive(index, constraint.0, true);
    }

    /// Whether the constraint at `index` was [added as implied](Self::derive_implied). It helps to prune, and values
    /// need no test against it.
    pub fn is_implied(&self, index: usize) -> bool {
        self.constraints.is_implied(index)
    }

    /// Keeps only the constraints whose index passes the test. The later ones move up.
    pub fn retain_constraints(&mut self, keeps: impl FnMut(usize) -> bool) {
        self.constraints.retain(keeps);
    }

    /// Gives an integer, or a part of a set, these values in place of its own.
    pub fn replace_values(&mut self, var: IntVar, values: IntSet) {
        let variable = &mut Arc::make_mut(&mut self.variables)[var.index()];
        variable.bounds = values.bounds().unwrap_or((1, 0));
        variable.values = (values.ranges().len() > 1).then(|| Arc::new(values));
    }

    /// Takes over the edits of `earlier`, which is an edited clone of this model as it once was. The variables and the
    /// constraints that have been added since then follow those of `earlier`.
    pub fn adopt_edits(&mut self, earlier: &Self) {
        self.constraints.adopt_edits(&earlier.constraints);
        let later = &self.variables[earlier.var_count()..];
        if later.is_empty() {
            self.variables = Arc::clone(&earlier.variables);
        } else {
            self.variables = Arc::new([earlier.variables(), later].concat());
        }
    }
}
