//! Proving that an objective has no bound: a solution, and a ray from it along which every constraint keeps holding.
//!
//! Only a variable with a side that has no bound can move. A Boolean stays as it is, so each combination of constraints
//! comes down to comparisons that must keep their truth. A linear one does if its sides do not move towards each
//! other. Any other constraint does if none of its variables moves.

use conche_constraints::real::{Comparison, RealView};
use conche_domain::Number;
use conche_model::{Assignment, Expr, IntVar, Kind, Model, Part, RealConstraint, Relation, Role};
use conche_structure::{Form, FormStep};
use num_traits::Signed;

use crate::is_disequality;
use crate::relaxation::{Cone, Rational, Sense, whole};

/// Whether it is proved that solutions get better without end, starting from `values`. Those must satisfy the model
/// and the `assumed` constraints.
pub fn has_ray<'a>(model: &Model, assumed: impl IntoIterator<Item = &'a Kind>, values: &Assignment) -> bool {
    let Some(objective) = model.objective() else { return false };
    let assumed: Vec<&Kind> = assumed.into_iter().collect();
    // Far out, a coefficient's last digit matters. So there must be a ray whether or not that digit was meant.
    let readings: [Reading; 2] = [Form::number, as_written];
    readings.into_iter().all(|reading| {
        let mut rays = Rays::new(model, values, reading);
        // A real objective is an expression in its codes, which rise as the real does.
        let Some(cost) = rays.of_expr(&objective.minimized()).filter(|cost| !cost.terms.is_empty()) else {
            return false;
        };
        model.constraints().iter().chain(assumed.iter().copied()).for_each(|kind| rays.keep(kind, true));
        rays.cone.lowers(cost.terms)
    })
}

type Reading = fn(Number) -> Option<Form<usize>>;

fn as_written(number: Number) -> Option<Form<usize>> {
    if number.written() == number.nearest() { Form::number(number) } else { Form::float(number.written()) }
}

struct Rays<'a> {
    model: &'a Model,
    values: &'a Assignment,
    reading: Reading,
    cone: Cone,
    /// For each variable, its column if it can move.
    columns: Vec<Option<usize>>,
    /// For each column, its value in the solution.
    start: Vec<Rational>,
}

impl<'a> Rays<'a> {
    fn new(model: &'a Model, values: &'a Assignment, reading: Reading) -> Self {
        let mut rays = Self {
            model,
            values,
            reading,
            cone: Cone::default(),
            columns: vec![None; model.var_count()],
            start: vec![],
        };
        for (index, variable) in model.variables().iter().enumerate() {
            if variable.role == Role::Int && variable.values.is_none() && variable.custom.is_none() {
                let (var, (min, max)) = (model.var(index), variable.bounds);
                rays.admit(var, min == i64::MIN, max == i64::MAX, || whole(values.get(var)));
            }
        }
        for real in model.declared_reals() {
            let (min, max) = model.variables()[real.codes().index()].bounds;
            let [may_fall, may_rise] = [-min, max].map(|code| code == RealView::code(f64::INFINITY));
            rays.admit(real.codes(), may_fall, may_rise, || {
                Rational::from_float(values.real(real)).unwrap_or_default()
            });
        }
        rays
    }

    fn admit(&mut self, var: IntVar, may_fall: bool, may_rise: bool, value: impl FnOnce() -> Rational) {
        if may_fall || may_rise {
            self.columns[var.index()] = Some(self.cone.column(may_fall, may_rise));
            self.start.push(value());
        }
    }

    /// Allows only the rays along which `kind` has the truth value that it has now.
    fn keep(&mut self, kind: &Kind, is_true: bool) {
        let (model, values) = (self.model, self.values);
        let is_kept = match kind {
            Kind::Not(inner) => return self.keep(inner, !is_true),
            Kind::Any(parts) if !is_true => return parts.iter().for_each(|part| self.keep(part, false)),
            Kind::Any(parts) => {
                // A part that is only nearly true may not be enough, as under a reification.
                let exact = parts.iter().find(|part| values.truth(model, part) == Some(true));
                let chosen = exact.or_else(|| parts.iter().find(|part| values.satisfies(model, part)));
                chosen.map(|part| self.keep(part, true))
            }
            Kind::Reified { holds, both_ways: false, .. } if !values.is_true(*holds) => return,
            Kind::Reified { holds, inner, .. } => return self.keep(inner, values.is_true(*holds) == is_true),
            Kind::Iff(pair) => values.truth(model, &pair[0]).map(|first| {
                self.keep(&pair[0], first);
                self.keep(&pair[1], first == is_true);
            }),
            Kind::Linear { sum, relation, .. } => self.of_expr(sum).map(|sum| match relation {
                Relation::Equal => self.keep_sign(sum, Comparison::Equal, is_true),
                Relation::Differs => self.keep_sign(sum, Comparison::Differs, is_true),
                _ => self.keep_sign(sum, Comparison::AtMost, is_true),
            }),
            Kind::Real(real) => self.difference(real).map(|sum| self.keep_sign(sum, real.comparison, is_true)),
            _ => None,
        };
        if is_kept.is_none() {
            kind.for_each_var(|var| self.cone.keep(self.columns[var.index()].map(|it| (it, whole(1))), Sense::Zero));
        }
    }

    /// Keeps the truth of `sum` compared with 0.
    fn keep_sign(&mut self, sum: Form<usize>, comparison: Comparison, is_true: bool) {
        let is_positive = if is_disequality(comparison, is_true) {
            let terms = sum.terms.iter().map(|(column, coefficient)| coefficient * &self.start[*column]);
            (terms.sum::<Rational>() + &sum.constant).is_positive()
        } else if matches!(comparison, Comparison::AtMost | Comparison::Less) {
            !is_true
        } else {
            return self.cone.keep(sum.terms, Sense::Zero);
        };
        self.cone.keep(if is_positive { sum } else { sum.negated() }.terms, Sense::NonNegative);
    }

    fn of_expr(&self, expr: &Expr) -> Option<Form<usize>> {
        let term = |&(weight, var): &(i64, IntVar)| {
            self.columns[var.index()]
                .map_or_else(|| Form::integer(self.values.get(var)), Form::var)
                .times(&whole(weight))
        };
        Some(expr.terms().iter().map(term).fold(Form::integer(expr.constant()?), Form::plus))
    }

    /// The left side less the right, if that is linear in the variables that can move.
    fn difference(&self, constraint: &RealConstraint) -> Option<Form<usize>> {
        let step = |part: &Part| {
            let form = match part {
                Part::Real(var) => match self.columns[var.codes().index()] {
                    Some(column) => Some(Form::var(column)),
                    None => Form::float(self.values.real(*var)),
                },
                Part::Int(expr) => self.of_expr(expr),
                Part::Constant(number) => (self.reading)(*number),
                Part::Apply(operation) => return FormStep::Apply(*operation),
            };
            FormStep::Leaf(form)
        };
        Form::difference(constraint.sides.iter().map(step))
    }
}
