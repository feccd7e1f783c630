//! Linear comparisons of reals that are comparisons of integers, once their decimals are scaled away.
//!
//! A real that an equation makes a linear form of integers is *discrete*. It takes only the values of a lattice.

use conche_constraints::real::Comparison;
use conche_domain::Number;
use conche_model::{Expr, IntVar, Kind, Model, Part, RealConstraint, RealVar};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use crate::form::{Form, FormStep, Rational};

/// A scaled sum stays below this. So one unit of it is far more than the rounding errors of the check of a solution,
/// which therefore agrees with the integers on every tie.
const LARGEST_SUM: f64 = 1e12;
/// A number whose reading undoes a larger relative error could be off by more than that allows.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// The longest chain of definitions that is followed against the order of the constraints.
const MOST_PASSES: usize = 4;
/// A definition is put in the place of its real only if it has at most so many terms.
const LONGEST_SUBSTITUTED: usize = 1000;

/// A linear form of integers, as `(step * sum + offset) / scale`. The weights of the sum have no common divisor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lattice {
    /// The sum, which has no constant.
    pub sum: Expr,
    /// It is positive.
    pub step: i64,
    /// What is added to the multiples of the step.
    pub offset: i64,
    /// It is positive.
    pub scale: i64,
}

impl Lattice {
    fn of(model: &Model, form: &Form<IntVar>) -> Option<Self> {
        let mut scale = Rational::one();
        let mut size = form.constant.abs().to_f64()?;
        for (var, coefficient) in &form.terms {
            let (min, max) = model.variables()[var.index()].bounds;
            size += coefficient.abs().to_f64()? * min.unsigned_abs().max(max.unsigned_abs()).max(1) as f64;
        }
        for number in form.terms.iter().map(|term| &term.1).chain([&form.constant]) {
            scale = Rational::from_integer(scale.numer().lcm(number.denom()));
            if scale.to_f64()? * size.max(1.0) > LARGEST_SUM {
                return None;
            }
        }
        let form = form.clone().times(&scale).merged_by(|var| var.index());
        let terms = form.terms.iter().map(|(var, weight)| Some((weight.to_i64()?, *var)));
        let terms: Vec<(i64, IntVar)> = terms.collect::<Option<_>>()?;
        let step = terms.iter().fold(0, |step, term| term.0.gcd(&step)).max(1);
        let sum = Expr::weighted(terms.into_iter().map(|(weight, var)| (weight / step, var)));
        Some(Self { sum, step, offset: form.constant.to_i64()?, scale: scale.to_i64()? })
    }

    /// The form times its scale.
    pub fn scaled(&self) -> Expr {
        self.sum.clone() * self.step + self.offset
    }

    /// The value of the sum at which the form is `value`, if that is finite.
    pub fn sum_at(&self, value: f64) -> Option<Rational> {
        let whole = |value: i64| Rational::from_integer(value.into());
        Some((Rational::from_float(value)? * whole(self.scale) - whole(self.offset)) / whole(self.step))
    }
}

/// A discrete real.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Discrete {
    /// The real.
    pub var: RealVar,
    /// The index of the equation that defines it.
    pub constraint: usize,
    /// Its value.
    pub lattice: Lattice,
    form: Form<IntVar>,
}

impl Discrete {
    /// Whether it only shows an integer as a real.
    pub fn is_copy(&self) -> bool {
        self.lattice.scale == 1 && self.lattice.sum.terms().len() <= 1
    }
}

/// The discrete reals of a model.
#[derive(Debug, Default)]
pub struct Decimals {
    list: Vec<Discrete>,
    /// By the index of a real's codes.
    places: FxHashMap<usize, usize>,
}

impl Decimals {
    /// Reads the equations of `model` that always hold.
    pub fn new(model: &Model) -> Self {
        let mut decimals = Self::default();
        let mut open = Vec::new();
        for (index, kind) in model.constraints().iter().enumerate() {
            if let Kind::Real(real) = kind
                && real.comparison == Comparison::Equal
            {
                open.push((index, &**real));
            }
        }
        for _ in 0..MOST_PASSES {
            open.retain(|&(index, equation)| {
                let mut others = reals(equation).filter(|&var| decimals.get(var).is_none());
                let Some(var) = others.next() else { return false };
                if others.any(|other| other.codes() != var.codes()) {
                    return true;
                }
                decimals.define(model, var, index, equation);
                false
            });
        }
        decimals
    }

    /// All of them, each after those that its equation names.
    pub fn all(&self) -> &[Discrete] {
        &self.list
    }

    /// What `var` is, if it is discrete.
    pub fn get(&self, var: RealVar) -> Option<&Discrete> {
        self.places.get(&var.codes().index()).map(|&place| &self.list[place])
    }

    /// The left side of `comparison` less the right, if that is a linear form of integers and discrete reals.
    pub fn lattice(&self, model: &Model, comparison: &RealConstraint) -> Option<Lattice> {
        if reals(comparison).any(|var| self.get(var).is_none()) {
            return None;
        }
        Lattice::of(model, &self.difference(comparison)?)
    }

    /// Whether each real of `comparison` is a [copy](Discrete::is_copy).
    pub fn has_only_copies(&self, comparison: &RealConstraint) -> bool {
        reals(comparison).all(|var| self.get(var).is_some_and(Discrete::is_copy))
    }

    fn define(&mut self, model: &Model, var: RealVar, constraint: usize, equation: &RealConstraint) -> Option<()> {
        let mut rest = self.difference(equation)?;
        let own: Rational = rest.terms.extract_if(.., |term| term.0 == var.codes()).map(|term| term.1).sum();
        if own.is_zero() {
            return None;
        }
        let form = rest.times(&-own.recip());
        let lattice = Lattice::of(model, &form)?;
        self.places.insert(var.codes().index(), self.list.len());
        self.list.push(Discrete { var, constraint, lattice, form });
        Some(())
    }

    /// A real that is not discrete appears as its codes.
    fn difference(&self, comparison: &RealConstraint) -> Option<Form<IntVar>> {
        let step = |part: &Part| match part {
            Part::Real(var) => FormStep::Leaf(match self.get(*var) {
                Some(discrete) if discrete.form.terms.len() > LONGEST_SUBSTITUTED => None,
                Some(discrete) => Some(discrete.form.clone()),
                None => Some(Form::var(var.codes())),
            }),
            Part::Int(expr) => FormStep::Leaf(form_of(expr)),
            Part::Constant(number) if is_sure(*number) => FormStep::Leaf(Form::number(*number)),
            Part::Constant(_) => FormStep::Leaf(None),
            Part::Apply(operation) => FormStep::Apply(*operation),
        };
        Form::difference(comparison.sides.iter().map(step))
    }
}

fn reals(comparison: &RealConstraint) -> impl Iterator<Item = RealVar> {
    comparison.sides.iter().filter_map(|part| if let Part::Real(var) = part { Some(*var) } else { None })
}

fn is_sure(number: Number) -> bool {
    !number.is_rounded() && (number.written() - number.nearest()).abs() <= ROUNDING * number.nearest().abs()
}

fn form_of(expr: &Expr) -> Option<Form<IntVar>> {
    let terms = expr.terms().iter().map(|&(weight, var)| (var, Rational::from_integer(weight.into())));
    Some(Form { terms: terms.collect(), ..Form::integer(expr.constant()?) })
}
