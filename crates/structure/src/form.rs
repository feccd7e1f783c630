//! Reading a formula on reals as a linear form with exact coefficients.

use std::collections::BTreeMap;

use conche_constraints::real::Operation;
use conche_domain::{Exact, Number};
use num_traits::{One, Zero};

/// A formula is given up once a number in it is longer, or once it has taken this many steps for each of its parts.
const MOST_BITS: u64 = 4096;
const STEPS_PER_PART: usize = 64;

/// An exact number. Every finite float is one.
pub type Rational = num_rational::BigRational;

/// A constant plus multiples of variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Form<V> {
    /// Each variable with its coefficient. One may occur more than once.
    pub terms: Vec<(V, Rational)>,
    /// What is added to them.
    pub constant: Rational,
}

/// One step of a formula in postfix order.
#[derive(Clone, Debug)]
pub enum FormStep<V> {
    /// A value, or none if it is no form.
    Leaf(Option<Form<V>>),
    /// An operation on the last one or two values.
    Apply(Operation),
}

impl<V> Form<V> {
    /// The form without variables.
    pub fn constant(constant: Rational) -> Self {
        Self { terms: Vec::new(), constant }
    }

    /// An integer constant.
    pub fn integer(value: i64) -> Self {
        Self::constant(Rational::from_integer(value.into()))
    }

    /// This very float, if it is finite.
    pub fn float(value: f64) -> Option<Self> {
        Rational::from_float(value).map(Self::constant)
    }

    /// The value of `number`, or its middle if it is rounded. There is none if it is infinite.
    pub fn number(number: Number) -> Option<Self> {
        let whole = |value: i64| Rational::from_integer(value.into());
        match number.exact() {
            Exact::Float(value) => Self::float(value),
            Exact::Decimal { digits, exponent } => Some(Self::constant(whole(digits) * whole(10).pow(exponent))),
            Exact::Fraction { numerator, denominator } => Some(Self::constant(whole(numerator) / whole(denominator))),
        }
    }

    /// One variable.
    pub fn var(var: V) -> Self {
        Self { terms: vec![(var, Rational::one())], constant: Rational::zero() }
    }

    /// The sum, in a time that grows with the shorter of the two.
    pub fn plus(mut self, mut other: Self) -> Self {
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.terms.append(&mut other.terms);
        if !other.constant.is_zero() {
            self.constant += other.constant;
        }
        self
    }

    /// The difference.
    pub fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    /// The form times -1.
    pub fn negated(self) -> Self {
        Self { terms: self.terms.into_iter().map(|(var, it)| (var, -it)).collect(), constant: -self.constant }
    }

    /// The form times `factor`.
    pub fn times(mut self, factor: &Rational) -> Self {
        for number in self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant]) {
            if number.is_one() {
                number.clone_from(factor);
            } else if !number.is_zero() {
                *number *= factor;
            }
        }
        self
    }

    /// The same form, with one term for each variable that is left in it, in the order of their keys.
    pub fn merged_by<K: Ord>(self, key: impl Fn(&V) -> K) -> Self {
        let mut sums: BTreeMap<K, (V, Rational)> = BTreeMap::new();
        for (var, coefficient) in self.terms {
            sums.entry(key(&var)).and_modify(|sum| sum.1 += &coefficient).or_insert((var, coefficient));
        }
        Self { terms: sums.into_values().filter(|term| !term.1.is_zero()).collect(), constant: self.constant }
    }

    /// Whether its numbers are short enough to compute with.
    pub fn is_short(&self) -> bool {
        let numbers = self.terms.first().map(|term| &term.1).into_iter().chain([&self.constant]);
        numbers.into_iter().all(|number| number.numer().bits() + number.denom().bits() <= MOST_BITS)
    }

    /// `self operation other`, or an operation on `self` alone. If that is not linear, it gives the two back.
    #[expect(clippy::result_large_err, reason = "a copy of the operands would take quadratic time")]
    pub fn apply(self, operation: Operation, other: Self) -> Result<Self, [Self; 2]> {
        Ok(match operation {
            Operation::Add => self.plus(other),
            Operation::Sub => self.minus(other),
            Operation::Neg => self.negated(),
            Operation::Mul if self.terms.is_empty() => other.times(&self.constant),
            Operation::Mul if other.terms.is_empty() => self.times(&other.constant),
            Operation::Div if other.terms.is_empty() && !other.constant.is_zero() => {
                self.times(&other.constant.recip())
            }
            _ => return Err([self, other]),
        })
    }

    /// Of two formulas, the first less the second, if both are linear.
    pub fn difference(steps: impl ExactSizeIterator<Item = FormStep<V>>) -> Option<Self> {
        let mut allowance = Allowance::for_parts(steps.len());
        let mut stack = Vec::<Self>::new();
        for step in steps.chain([FormStep::Apply(Operation::Sub)]) {
            let form = match step {
                FormStep::Leaf(form) => form.inspect(|form| allowance.admit(form))?,
                FormStep::Apply(operation) => {
                    let y = if operation.is_binary() { stack.pop()? } else { Self::integer(0) };
                    let x = stack.pop()?;
                    allowance.spend(operation, &x, &y)?;
                    x.apply(operation, y).ok().filter(Self::is_short)?
                }
            };
            stack.push(form);
        }
        stack.pop()
    }
}

/// The steps that are left for reading one formula. A deep one could take quadratic time.
#[derive(Debug)]
pub struct Allowance(usize);

impl Allowance {
    /// That of a formula with so many parts.
    pub fn for_parts(count: usize) -> Self {
        Self(STEPS_PER_PART * count)
    }

    /// Allows for the terms of a leaf.
    pub fn admit<V>(&mut self, leaf: &Form<V>) {
        self.0 += STEPS_PER_PART * leaf.terms.len();
    }

    /// Pays for an operation on `x` and `y`, if it can.
    pub fn spend<V>(&mut self, operation: Operation, x: &Form<V>, y: &Form<V>) -> Option<()> {
        let touched = match operation {
            Operation::Add => 0,
            Operation::Sub => y.terms.len(),
            _ => x.terms.len() + y.terms.len(),
        };
        self.0 = self.0.checked_sub(touched)?;
        Some(())
    }
}
