//! Reading the solution, in the user's units.

use crate::Simplex;
use crate::variable::Place;

/// Where a column, or the activity of a row, stands in the basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BasisStatus {
    /// Its value follows from the nonbasic ones.
    Basic,
    /// Nonbasic at its lower bound, which may equal its upper bound.
    AtLower,
    /// Nonbasic at its upper bound, which is above its lower bound.
    AtUpper,
    /// Nonbasic at neither bound, since at least one is infinite. At an optimum both are, and the value is zero.
    Free,
}

impl Simplex {
    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.slacks.len()
    }

    /// The value of each column. They satisfy the problem only after `Optimal` or `Unbounded`.
    pub fn values(&self) -> &[f64] {
        &self.values[1..]
    }

    /// The sum of a row's terms at the [values](Self::values).
    pub fn activity(&self, row: usize) -> f64 {
        let slack = &self.vars[self.slacks[row]];
        slack.value * slack.scale
    }

    /// The cost of the [values](Self::values).
    ///
    /// After `Cutoff`, `Limit` or `Infeasible` it estimates the bound that the duals prove. It is above that bound by
    /// what the columns whose reduced costs have the wrong sign could still gain.
    pub fn objective(&self) -> f64 {
        self.objective / self.cost_scale
    }

    /// The dual value `y` of each row, from the true costs, wherever the solve stopped.
    ///
    /// The reduced costs are `c - Aᵀy`. At an optimum, `y` is positive only where a row is at its lower bound, and
    /// negative only where it is at its upper bound. It is zero where the slack is basic.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// A column's entry of `c - Aᵀy`, in time proportional to the column's length.
    pub fn reduced_cost(&self, column: usize) -> f64 {
        let var = self.columns[column];
        self.price(var).actual / (self.vars[var].scale * self.cost_scale)
    }

    /// After `Infeasible`, multipliers `y` of rows that prove it. Otherwise empty.
    ///
    /// The signs are those of the duals: take a row's lower bound where `y` is positive and its upper bound where it is
    /// negative. The sum of those bounds times `y` exceeds all that `yᵀA x` reaches within the columns' bounds. The ray
    /// is empty if the bounds of one column or row cross.
    pub fn farkas_ray(&self) -> &[(usize, f64)] {
        &self.farkas_ray
    }

    /// After `Unbounded`, a direction on columns in which the values stay feasible and the cost falls. Otherwise empty.
    pub fn primal_ray(&self) -> &[(usize, f64)] {
        &self.primal_ray
    }

    /// Where a column stands in the basis.
    pub fn column_status(&self, column: usize) -> BasisStatus {
        self.status(self.columns[column])
    }

    /// Where a row's slack, which equals its activity, stands in the basis.
    pub fn row_status(&self, row: usize) -> BasisStatus {
        self.status(self.slacks[row])
    }

    /// The multipliers of rows that give a basic column's row of the tableau, or `None` if the column is not basic.
    ///
    /// This is the column's row of `B⁻¹`. In the sum of the rows times their multipliers, the column has the
    /// coefficient 1 and other basic columns have 0. No row with a basic slack takes part.
    pub fn tableau_multipliers(&mut self, column: usize) -> Option<Vec<(usize, f64)>> {
        if self.stale.factors {
            self.factorise();
        }
        let var = &self.vars[self.columns[column]];
        let (position, scale) = (var.place == Place::Basic).then_some((var.position as usize, var.scale))?;
        self.compute_inverse_row(position);
        Some(self.unscaled_inverse_row(scale).collect())
    }

    /// The pivots of all solves so far.
    pub fn pivots(&self) -> u64 {
        self.pivots
    }

    /// A deterministic measure of the time spent so far: about the number of matrix entries touched.
    pub fn work(&self) -> u64 {
        self.work + self.lu.work
    }

    fn status(&self, var: usize) -> BasisStatus {
        match self.vars[var].place {
            Place::Basic => BasisStatus::Basic,
            Place::Lower | Place::Fixed => BasisStatus::AtLower,
            Place::Upper => BasisStatus::AtUpper,
            Place::Free | Place::ArtificialLower | Place::ArtificialUpper => BasisStatus::Free,
        }
    }
}
