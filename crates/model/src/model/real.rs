//! Real variables: their declaration, and the objective on one.

use std::ops::RangeInclusive;
use std::sync::Arc;

use conche_constraints::real::RealView;
use conche_domain::{Number, RealInterval};

use super::variables::DeclaredReal;
use super::{Model, Objective, Role};
use crate::{BadArgument, RealVar, Subject};

const DEFAULT_PRECISION: f64 = 1e-6;

impl Model {
    /// Makes a real variable, with a [precision](Self::set_precision) of 10^-6. An infinite end means that there is no
    /// bound. With no value at all, the model has no solution.
    pub fn real(&mut self, name: &str, values: RangeInclusive<f64>) -> RealVar {
        self.real_between(name, [*values.start(), *values.end()].map(Number::new))
    }

    /// Like [`real`](Self::real), with bounds whose meaning is already known.
    pub fn real_between(&mut self, name: &str, range: [Number; 2]) -> RealVar {
        let [lower, upper] = range.map(Number::nearest);
        if lower.is_nan() || upper.is_nan() {
            self.refuse(Subject::Variable(name.into()), BadArgument::NanBound);
        }
        let has_value = lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        let outermost = |end: Number, outward: fn(RealInterval) -> f64| {
            RealView::code(if end.nearest().is_finite() { outward(end.interval()) } else { end.nearest() })
        };
        let bounds = match has_value {
            true => (outermost(range[0], RealInterval::lower), outermost(range[1], RealInterval::upper)),
            false => (1, 0),
        };
        let var = RealVar { codes: self.declare_as(name, bounds, Role::Real) };
        Arc::make_mut(&mut self.declarations).reals.push(DeclaredReal { var, precision: DEFAULT_PRECISION, range });
        var
    }

    /// Sets the width at which search stops splitting a real. It also stops at 10^-12 of the real's magnitude.
    pub fn set_precision(&mut self, var: RealVar, precision: f64) {
        if self.accept_tolerance(Subject::Argument("set_precision"), "precision", var, precision)
            && let Some(place) = self.place_of_real(var)
        {
            Arc::make_mut(&mut self.declarations).reals[place].precision = precision;
        }
    }

    /// Its real variables, in the order that they were made.
    pub fn declared_reals(&self) -> impl ExactSizeIterator<Item = RealVar> {
        self.declarations.reals.iter().map(|real| real.var)
    }

    /// The width at which search stops splitting `var`.
    pub fn precision(&self, var: RealVar) -> f64 {
        self.place_of_real(var).map_or(DEFAULT_PRECISION, |place| self.declarations.reals[place].precision)
    }

    /// The least and the greatest value that `var` was declared with. The codes of its bounds lie a little outside.
    pub fn real_range(&self, var: RealVar) -> [Number; 2] {
        let unbounded = [f64::NEG_INFINITY, f64::INFINITY].map(Number::new);
        self.place_of_real(var).map_or(unbounded, |place| self.declarations.reals[place].range)
    }

    /// The floats that a solution may give `var`. They keep within its bounds both as meant and as written, if any do.
    pub fn real_floats(&self, var: RealVar) -> RealInterval {
        let [least, greatest] = self.real_range(var);
        let meant = RealInterval::new(least.nearest(), greatest.nearest());
        let both = meant.intersection(RealInterval::new(least.written(), greatest.written()));
        if both.is_empty() { meant } else { both }
    }

    /// The place of `var` among the [`declared_reals`](Self::declared_reals).
    pub fn place_of_real(&self, var: RealVar) -> Option<usize> {
        self.declarations.reals.binary_search_by_key(&var.codes.index, |real| real.var.codes.index).ok()
    }

    /// Asks for the solution with the least `objective`, in place of any earlier objective.
    ///
    /// Each solution must lie at least `step` below the interval of the one before. A solve whose step has skipped
    /// values proves only this: no solution is better by more than the step.
    pub fn minimize_real(&mut self, objective: RealVar, step: f64) {
        self.set_real_objective(objective, step, false);
    }

    /// Like [`minimize_real`](Self::minimize_real), for the greatest `objective`.
    pub fn maximize_real(&mut self, objective: RealVar, step: f64) {
        self.set_real_objective(objective, step, true);
    }

    fn set_real_objective(&mut self, var: RealVar, step: f64, is_maximized: bool) {
        if self.accept_tolerance(Subject::Objective, "step", var, step) {
            self.objective = Some(Objective { expr: var.codes.into(), is_maximized, real_step: Some(step) });
        }
    }

    fn accept_tolerance(&mut self, subject: Subject, what: &'static str, var: RealVar, tolerance: f64) -> bool {
        if !tolerance.is_finite() || tolerance < 0.0 {
            self.refuse(subject, BadArgument::BadTolerance { what, value: tolerance });
            return false;
        }
        self.accept(|| subject, &var.codes.into())
    }
}
