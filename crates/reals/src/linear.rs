//! Reading a formula as linear forms with exact coefficients.
//!
//! A sum of multiples is its own form. An absolute value, a maximum, a minimum, and a product with a factor from 0 to 1
//! (McCormick) lie between forms. Of any other formula nothing is known.

use crate::relaxation::{Rational, Sense, rational};
use conche_constraints::real::{Comparison, Operation};
use conche_domain::{Number, RealInterval};
use num_traits::{One, Zero};

/// A formula is given up once a number in it is longer, or once it has taken this many steps for each of its parts.
const MOST_BITS: u64 = 4096;
const STEPS_PER_PART: usize = 64;

/// A constant plus multiples of variables, which may occur more than once.
#[derive(Clone, Debug)]
pub(super) struct Form<V> {
    pub terms: Vec<(V, Rational)>,
    pub constant: Rational,
}

impl<V> Form<V> {
    pub(super) fn constant(constant: Rational) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub(super) fn integer(value: i64) -> Self {
        Self::constant(whole(value))
    }

    pub(super) fn float(value: f64) -> Option<Self> {
        Rational::from_float(value).map(Self::constant)
    }

    pub(super) fn number(number: Number) -> Option<Self> {
        rational(number).map(Self::constant)
    }

    pub(super) fn var(var: V) -> Self {
        Self { terms: vec![(var, Rational::one())], constant: Rational::zero() }
    }

    pub(super) fn plus(mut self, mut other: Self) -> Self {
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.terms.append(&mut other.terms);
        if !other.constant.is_zero() {
            self.constant += other.constant;
        }
        self
    }

    pub(super) fn negated(self) -> Self {
        Self { terms: self.terms.into_iter().map(|(var, it)| (var, -it)).collect(), constant: -self.constant }
    }

    pub(super) fn times(mut self, factor: &Rational) -> Self {
        for number in self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant]) {
            if number.is_one() {
                number.clone_from(factor);
            } else if !number.is_zero() {
                *number *= factor;
            }
        }
        self
    }

    pub(super) fn is_short(&self) -> bool {
        let numbers = self.terms.first().map(|term| &term.1).into_iter().chain([&self.constant]);
        numbers.into_iter().all(|number| number.numer().bits() + number.denom().bits() <= MOST_BITS)
    }
}

pub(super) fn whole(value: i64) -> Rational {
    Rational::from_integer(value.into())
}

/// One step of a formula in postfix order.
pub(super) enum Step<V> {
    /// A value with its range, or none if it is no form.
    Leaf(Option<Form<V>>, RealInterval),
    Apply(Operation),
}

/// What is known of a formula's value.
pub(super) enum Shape<V> {
    /// It is this form. The range is known only of a leaf.
    Linear(Form<V>, RealInterval),
    /// It is at least each of the first forms, and at most each of the second. If there are any, it is defined.
    Between(Vec<Form<V>>, Vec<Form<V>>),
}

impl<V: Clone> Shape<V> {
    const UNKNOWN: Self = Self::Between(Vec::new(), Vec::new());

    fn linear(form: Form<V>) -> Self {
        if form.is_short() { Self::Linear(form, RealInterval::ENTIRE) } else { Self::UNKNOWN }
    }

    fn below(&self) -> &[Form<V>] {
        match self {
            Self::Linear(form, _) => std::slice::from_ref(form),
            Self::Between(below, _) => below,
        }
    }

    fn above(&self) -> &[Form<V>] {
        match self {
            Self::Linear(form, _) => std::slice::from_ref(form),
            Self::Between(_, above) => above,
        }
    }

    fn size(&self) -> usize {
        self.below().iter().chain(self.above()).map(|form| form.terms.len()).sum()
    }

    fn unary(self, operation: Operation) -> Self {
        match (operation, self) {
            (Operation::Neg, Self::Linear(x, _)) => Self::linear(x.negated()),
            (Operation::Abs, Self::Linear(x, _)) => Self::Between(vec![x.clone().negated(), x], Vec::new()),
            _ => Self::UNKNOWN,
        }
    }

    fn binary(self, operation: Operation, other: Self) -> Self {
        match (operation, self, other) {
            (Operation::Max, Self::Between(mut below, _), Self::Linear(y, _)) if !below.is_empty() => {
                below.push(y);
                Self::Between(below, Vec::new())
            }
            (Operation::Min, Self::Between(_, mut above), Self::Linear(y, _)) if !above.is_empty() => {
                above.push(y);
                Self::Between(Vec::new(), above)
            }
            (_, Self::Linear(x, x_range), Self::Linear(y, y_range)) => match operation {
                Operation::Add => Self::linear(x.plus(y)),
                Operation::Sub => Self::linear(x.plus(y.negated())),
                Operation::Mul if x.terms.is_empty() => Self::linear(y.times(&x.constant)),
                Operation::Mul if y.terms.is_empty() => Self::linear(x.times(&y.constant)),
                Operation::Mul => {
                    let swapped = || Self::switched(&y, y_range, &x, x_range);
                    Self::switched(&x, x_range, &y, y_range).or_else(swapped).unwrap_or(Self::UNKNOWN)
                }
                Operation::Div if y.terms.is_empty() && !y.constant.is_zero() => {
                    Self::linear(x.times(&y.constant.recip()))
                }
                Operation::Max => Self::Between(vec![x, y], Vec::new()),
                Operation::Min => Self::Between(Vec::new(), vec![x, y]),
                _ => Self::UNKNOWN,
            },
            _ => Self::UNKNOWN,
        }
    }

    /// The envelope of `switch * x`, which is exact once the switch is 0 or 1.
    fn switched(switch: &Form<V>, switch_range: RealInterval, x: &Form<V>, range: RealInterval) -> Option<Self> {
        let (least, most) = (Rational::from_float(range.lower())?, Rational::from_float(range.upper())?);
        let when_off = |end: &Rational| switch.clone().times(end);
        let when_on = |end: &Rational| when_off(end).plus(x.clone()).plus(Form::constant(-end));
        (switch_range == RealInterval::new(0.0, 1.0))
            .then(|| Self::Between(vec![when_off(&least), when_on(&most)], vec![when_off(&most), when_on(&least)]))
    }
}

/// The two sides of a comparison.
pub(super) struct Sides<V> {
    left: Shape<V>,
    right: Shape<V>,
}

impl<V: Clone> Sides<V> {
    pub(super) fn read(steps: impl ExactSizeIterator<Item = Step<V>>) -> Option<Self> {
        use Operation::{Add, Div, Mul};

        let (mut allowance, mut stack) = (STEPS_PER_PART * steps.len(), Vec::<Shape<V>>::new());
        for step in steps {
            let shape = match step {
                Step::Leaf(form, range) => {
                    allowance += STEPS_PER_PART * form.as_ref().map_or(0, |form| form.terms.len());
                    form.map_or(Shape::UNKNOWN, |form| Shape::Linear(form, range))
                }
                Step::Apply(operation) if operation.is_binary() => {
                    let (y, x) = (stack.pop()?, stack.pop()?);
                    let touched = if matches!(operation, Mul | Div) { x.size() } else { 0 };
                    allowance = allowance.checked_sub(touched + if operation == Add { 0 } else { y.size() })?;
                    x.binary(operation, y)
                }
                Step::Apply(operation) => {
                    let x = stack.pop()?;
                    allowance = allowance.checked_sub(x.size())?;
                    x.unary(operation)
                }
            };
            stack.push(shape);
        }
        Some(Self { right: stack.pop()?, left: stack.pop()? })
    }

    /// The left side less the right, if both are linear.
    pub(super) fn difference(&self) -> Option<Form<V>> {
        let (Shape::Linear(left, _), Shape::Linear(right, _)) = (&self.left, &self.right) else { return None };
        Some(left.clone().plus(right.clone().negated()))
    }

    /// Forms whose signs follow from the comparison having this truth value. A disequality gives none.
    pub(super) fn rows(&self, comparison: Comparison, is_true: bool) -> Vec<(Form<V>, Sense)> {
        let ordered = |small: &Shape<V>, large: &Shape<V>, sense: Sense| -> Vec<_> {
            let pairs = small.below().iter().flat_map(|low| large.above().iter().map(move |high| (low, high)));
            let is_cheap = small.below().len().min(large.above().len()) <= 2;
            pairs
                .take_while(|_| is_cheap)
                .map(|(low, high)| (high.clone().plus(low.clone().negated()), sense))
                .collect()
        };
        let (left, right) = (&self.left, &self.right);
        match (comparison, is_true) {
            (Comparison::Equal, true) | (Comparison::Differs, false) => match self.difference() {
                Some(difference) => vec![(difference, Sense::Zero)],
                None => [ordered(left, right, Sense::NonNegative), ordered(right, left, Sense::NonNegative)].concat(),
            },
            (Comparison::AtMost, true) => ordered(left, right, Sense::NonNegative),
            (Comparison::AtMost, false) => ordered(right, left, Sense::Positive),
            (Comparison::Less, true) => ordered(left, right, Sense::Positive),
            (Comparison::Less, false) => ordered(right, left, Sense::NonNegative),
            _ => Vec::new(),
        }
    }
}

pub(super) fn is_disequality(comparison: Comparison, is_true: bool) -> bool {
    matches!((comparison, is_true), (Comparison::Equal, false) | (Comparison::Differs, true))
}
