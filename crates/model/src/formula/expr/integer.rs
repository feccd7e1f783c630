//! Integer expressions, as weighted sums.

use std::iter::Sum;
use std::ops::{AddAssign, SubAssign};
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::{Operation, Operator};
use crate::{BoolVar, Constraint, Extreme, Fault, IntVar, Kind};

/// An integer value that depends on variables. Build one with `+`, `-`, `*`, `/`, `%`, the methods here and the
/// functions of [`expressions`](crate::expressions). A Boolean or a constraint counts as 0 or 1.
///
/// A model holds only linear ones: posting gives each other part a hidden variable, which clones of that part share.
///
/// Arithmetic never wraps: an overflow becomes an error of the constraint that the expression is used in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Expr {
    terms: SmallVec<[(i64, IntVar); 2]>,
    /// It is marked as an overflow if there is a nonlinear part, so no reader of sums can overlook that part.
    constant: Constant,
    nonlinear: Option<Box<Nonlinear>>,
}

/// The terms that are not variables, and the constant of the expression that has them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Nonlinear {
    terms: Vec<(i64, Arc<Operation>)>,
    constant: Constant,
}

/// An `i64` whose least value marks an overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Constant(i64);

impl Constant {
    fn new(value: Option<i64>) -> Self {
        Self(value.unwrap_or(i64::MIN))
    }

    #[inline]
    fn get(self) -> Option<i64> {
        (self.0 != i64::MIN).then_some(self.0)
    }

    #[inline]
    fn plus(self, factor: i64, other: Self) -> Option<i64> {
        self.get()?.checked_add(other.get()?.checked_mul(factor)?)
    }
}

impl Expr {
    /// The sum of each weight times its variable.
    pub fn weighted<X: Into<Self>>(terms: impl IntoIterator<Item = (i64, X)>) -> Self {
        let terms = terms.into_iter();
        let mut sum = Self { terms: SmallVec::with_capacity(terms.size_hint().0), ..Self::default() };
        terms.for_each(|(weight, x)| sum.add_scaled(weight, &x.into()));
        sum
    }

    #[inline]
    fn add_scaled(&mut self, factor: i64, other: &Self) {
        match self.constant.plus(factor, other.constant) {
            Some(constant) => self.constant = Constant(constant),
            None => self.add_nonlinear(factor, other),
        }
        for &(weight, var) in &other.terms {
            match weight.checked_mul(factor) {
                Some(weight) => self.terms.push((weight, var)),
                None => self.overflow(),
            }
        }
    }

    #[cold]
    fn add_nonlinear(&mut self, factor: i64, other: &Self) {
        let mut constant = self.offset().plus(factor, other.offset());
        let mut terms = self.nonlinear.take().map(|part| part.terms).unwrap_or_default();
        for (weight, operation) in other.operations() {
            match weight.checked_mul(factor) {
                Some(weight) => terms.push((weight, Arc::clone(operation))),
                None => constant = None,
            }
        }
        self.constant = Constant::new(None);
        self.nonlinear = constant.map(|constant| Box::new(Nonlinear { terms, constant: Constant(constant) }));
    }

    #[cold]
    fn overflow(&mut self) {
        (self.constant, self.nonlinear) = (Constant::new(None), None);
    }

    fn offset(&self) -> Constant {
        self.nonlinear.as_ref().map_or(self.constant, |part| part.constant)
    }

    /// Each term that is not a variable, with its weight.
    pub(crate) fn operations(&self) -> &[(i64, Arc<Operation>)] {
        self.nonlinear.as_ref().map_or(&[], |part| &part.terms)
    }

    /// The sum without its [operations](Self::operations).
    pub(crate) fn linear_part(&self) -> Self {
        Self { terms: self.terms.clone(), constant: self.offset(), nonlinear: None }
    }

    /// The variable `x`, if its terms are just `±x`.
    pub fn sole_var(&self) -> Option<IntVar> {
        if let [(1 | -1, var)] = self.terms[..] { Some(var) } else { None }
    }

    pub(crate) fn as_constant(&self) -> Option<i64> {
        self.constant().filter(|_| self.terms.is_empty())
    }

    /// The extreme of the two. A chain of calls makes one operation, so that it may be of any length.
    pub(super) fn extremum(mut self, extreme: Extreme, other: Self) -> Self {
        if self.terms.is_empty()
            && let Some(Nonlinear { terms, constant: Constant(0) }) = self.nonlinear.as_deref_mut()
            && let [(1, operation)] = &mut terms[..]
            && let Some(operation) = Arc::get_mut(operation)
            && matches!(operation.operator, Operator::Extremum(own) if own == extreme)
        {
            operation.push(other);
            return self;
        }
        Operator::Extremum(extreme).apply(vec![self, other])
    }

    /// Why it is no plain sum, if it has no [`constant`](Self::constant).
    #[inline]
    pub fn fault(&self) -> Option<Fault> {
        if self.constant().is_some() {
            return None;
        }
        Some(if self.nonlinear.is_some() { Fault::NotFlat } else { Fault::Overflow })
    }

    /// What is wrong with the arguments that one of its terms was made from. Posting it would give that error.
    pub fn refusal(&self) -> Option<&Fault> {
        self.operations().iter().find_map(|(_, operation)| match &operation.operator {
            Operator::Invalid(fault) | Operator::Truth(Kind::Invalid(fault)) => Some(fault),
            _ => None,
        })
    }

    /// Each weight with its variable, as they were written: a variable may occur twice, and a weight may be 0. With the
    /// [`constant`](Self::constant), if it has one, they are the whole expression.
    #[inline]
    pub fn terms(&self) -> &[(i64, IntVar)] {
        &self.terms
    }

    /// Its constant, unless the expression is not linear, or the arithmetic that built it overflowed.
    #[inline]
    pub fn constant(&self) -> Option<i64> {
        self.constant.get()
    }

    /// The variable of each term.
    pub fn vars(&self) -> impl Iterator<Item = IntVar> {
        self.terms.iter().map(|term| term.1)
    }
}

impl From<i64> for Expr {
    #[inline]
    fn from(constant: i64) -> Self {
        Self { terms: SmallVec::new(), constant: Constant(constant), nonlinear: None }
    }
}

impl From<IntVar> for Expr {
    #[inline]
    fn from(var: IntVar) -> Self {
        Self { terms: smallvec![(1, var)], constant: Constant(0), nonlinear: None }
    }
}

impl From<BoolVar> for Expr {
    #[inline]
    fn from(b: BoolVar) -> Self {
        let terms = smallvec![(if b.is_negated { -1 } else { 1 }, b.var)];
        Self { terms, constant: Constant(b.is_negated.into()), nonlinear: None }
    }
}

/// 1 where the constraint holds, and 0 where it does not.
impl From<Constraint> for Expr {
    fn from(constraint: Constraint) -> Self {
        match constraint.0.as_bool() {
            Some(b) => b.into(),
            None => Operator::Truth(constraint.0).apply(Vec::new()),
        }
    }
}

impl Operator {
    /// The expression that applies it to `args`.
    pub(crate) fn apply(self, args: Vec<Expr>) -> Expr {
        let part = Nonlinear { terms: vec![(1, Arc::new(Operation::new(self, args)))], constant: Constant(0) };
        Expr { terms: SmallVec::new(), constant: Constant::new(None), nonlinear: Some(Box::new(part)) }
    }
}

impl<T: Clone + Into<Self>> From<&T> for Expr {
    #[inline]
    fn from(value: &T) -> Self {
        value.clone().into()
    }
}

impl<T: Into<Self>> AddAssign<T> for Expr {
    fn add_assign(&mut self, other: T) {
        self.add_scaled(1, &other.into());
    }
}

impl<T: Into<Self>> SubAssign<T> for Expr {
    fn sub_assign(&mut self, other: T) {
        self.add_scaled(-1, &other.into());
    }
}

impl<T: Into<Self>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        Self::weighted(parts.map(|part| (1, part)))
    }
}
