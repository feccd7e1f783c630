//! Real variables: their declaration, their definition, and the objective on one.

use std::ops::RangeInclusive;
use std::sync::Arc;

use conche_constraints::real::RealView;
use conche_domain::{Number, RealInterval};

use super::variables::DeclaredReal;
use super::{Model, Objective, Role};
use crate::{BadArgument, Fault, Part, RealExpr, RealVar, Subject};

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

    /// Makes a real variable that equals `value`. Solutions in which `value` is undefined are ruled out.
    #[track_caller]
    pub fn define_real(&mut self, name: &str, value: impl Into<RealExpr>) -> RealVar {
        let (var, value) = (self.real(name, f64::NEG_INFINITY..=f64::INFINITY), value.into());
        if self.tie(var, &value).is_err() {
            self.post_named(name, var.eq(value));
        }
        var
    }

    /// A real variable that equals `value`, as an objective needs one. Unless `value` is a variable, that is a new and
    /// hidden one, and the declared bounds must show that `value` is always defined.
    #[track_caller]
    pub fn flatten_real(&mut self, value: impl Into<RealExpr>) -> Result<RealVar, Fault> {
        let value = value.into();
        if let [Part::Real(var)] = value.0[..] {
            return if self.owns(var.codes) { Ok(var) } else { Err(Fault::Foreign) };
        }
        let var = self.real("", f64::NEG_INFINITY..=f64::INFINITY);
        self.set_output(var, false);
        self.tie(var, &value).map(|()| var)
    }

    /// Adds `var = value` as a definition, if that rules out no values of the others.
    #[track_caller]
    fn tie(&mut self, var: RealVar, value: &RealExpr) -> Result<(), Fault> {
        let mut enclosures: Vec<RealInterval> = Vec::new();
        for part in &value.0 {
            let enclosure = match part {
                Part::Real(real) if !self.owns(real.codes) => return Err(Fault::Foreign),
                Part::Real(real) => {
                    let (min, max) = self.variables[real.codes.index()].bounds;
                    if min > max { RealInterval::point(1.0) } else { RealView::decode(min, max) }
                }
                Part::Int(expr) => {
                    let flat = self.flatten_expr((**expr).clone())?;
                    let (min, max) = self.range(&flat)?.bounds()?;
                    RealInterval::from(min).hull(max.into())
                }
                Part::Constant(number) if !number.nearest().is_finite() => return Err(BadArgument::NotFinite.into()),
                Part::Constant(number) => number.interval(),
                Part::Apply(operation) => {
                    let mut pop = || enclosures.pop().expect("an operation follows its arguments");
                    let y = pop();
                    let x = if operation.is_binary() { pop() } else { y };
                    let image = operation.image(x, y);
                    if !operation.is_total(x, y, image) {
                        return Err(Fault::Undefined);
                    }
                    image
                }
            };
            enclosures.push(enclosure);
        }
        let definition = self.flatten(var.eq(value))?;
        self.add_owned(definition, None);
        Ok(())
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
            let mut objective =
                if is_maximized { Objective::maximize_real(var) } else { Objective::minimize_real(var) };
            objective.real_step = Some(step);
            self.objective = Some(objective);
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
