//! The artificial box, which stands in for infinite bounds.
//!
//! A nonbasic variable whose reduced cost asks for an infinite bound sits at a distant finite one. Basic variables keep
//! their true bounds, so most such variables enter the basis and the box is forgotten. An answer that rests on the box
//! is never given: either the problem is shown to be unbounded, or the box grows.

use crate::lu::Solve;
use crate::variable::{DUAL_TOLERANCE, HUGE};
use crate::{Simplex, Status};

const GROWTH: f64 = 64.0;
/// A basic variable that moves more slowly along a ray does not move.
const RAY_TOLERANCE: f64 = 1e-11;

impl Simplex {
    /// Whether the true objective would fall if this variable's artificial bound were further out.
    pub(crate) fn presses_on_box(&self, var: usize) -> bool {
        self.vars[var].place.is_artificial() && self.prices[var].gain() < -DUAL_TOLERANCE
    }

    /// Moves the artificial bounds outwards, or gives up if they are already huge.
    pub(crate) fn grow_box(&mut self) -> Option<Status> {
        self.box_size *= GROWTH;
        self.stale.solution = true;
        (self.box_size > HUGE).then_some(Status::NumericalTrouble)
    }

    /// Records the way in which the solution moves as the box grows, if no bound ever stops it. The suspects must be
    /// the variables at artificial bounds.
    pub(crate) fn find_primal_ray(&mut self) -> bool {
        let outwards = self.suspects.iter().map(|&var| (var, -f64::from(self.prices[var].direction)));
        let rhs = outwards.clone().flat_map(|(var, rate)| self.matrix.column_times(var, -rate));
        self.lu.ftran(Solve::Full, rhs, &mut self.scratch);
        let basics = self.scratch.iter().map(|entry| (self.basis[entry.index], entry.value));
        let ray = outwards.chain(basics).map(|(var, rate)| (&self.vars[var], rate));
        let ray = ray.filter(|(_, rate)| rate.abs() > RAY_TOLERANCE);
        let is_endless = ray.clone().all(|(var, rate)| if rate > 0.0 { var.upper } else { var.lower }.is_infinite());
        if is_endless {
            let on_columns = ray.filter(|(var, _)| var.output > 0);
            self.primal_ray.extend(on_columns.map(|(var, rate)| (var.output as usize - 1, rate * var.scale)));
        }
        is_endless
    }
}
