//! Linear expressions and their operators.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use smallvec::{SmallVec, smallvec};

use crate::{BoolVar, IntVar};

/// A weighted sum of variables and a constant. Build one with `+`, `-`, `*` by a constant, or [`Iterator::sum`].
///
/// Arithmetic never wraps: an overflow becomes an error of the constraint that the expression is used in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Expr {
    terms: SmallVec<[(i64, IntVar); 2]>,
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
        let scaled = other.constant.get().and_then(|constant| constant.checked_mul(factor));
        self.constant =
            Constant::new(self.constant.get().zip(scaled).and_then(|(ours, theirs)| ours.checked_add(theirs)));
        for &(weight, var) in &other.terms {
            match weight.checked_mul(factor) {
                Some(weight) => self.terms.push((weight, var)),
                None => self.constant = Constant::new(None),
            }
        }
    }

    /// Each weight with its variable, as they were written: a variable may occur twice, and a weight may be 0.
    #[inline]
    pub fn terms(&self) -> &[(i64, IntVar)] {
        &self.terms
    }

    /// Its constant, unless the arithmetic that built the expression overflowed.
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
        Self { terms: SmallVec::new(), constant: Constant(constant) }
    }
}

impl From<IntVar> for Expr {
    #[inline]
    fn from(var: IntVar) -> Self {
        Self { terms: smallvec![(1, var)], constant: Constant(0) }
    }
}

impl From<BoolVar> for Expr {
    #[inline]
    fn from(b: BoolVar) -> Self {
        Self { terms: smallvec![(if b.is_negated { -1 } else { 1 }, b.var)], constant: Constant(b.is_negated.into()) }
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

macro_rules! operands {
    ($($operand:ty),*) => {$(
        impl<T: Into<Expr>> Add<T> for $operand {
            type Output = Expr;

            #[inline]
            fn add(self, other: T) -> Expr {
                let mut sum = Expr::from(self);
                sum += other;
                sum
            }
        }

        impl<T: Into<Expr>> Sub<T> for $operand {
            type Output = Expr;

            #[inline]
            fn sub(self, other: T) -> Expr {
                let mut sum = Expr::from(self);
                sum -= other;
                sum
            }
        }

        impl Mul<i64> for $operand {
            type Output = Expr;

            fn mul(self, factor: i64) -> Expr {
                Expr::weighted([(factor, self)])
            }
        }

        impl Neg for $operand {
            type Output = Expr;

            fn neg(self) -> Expr {
                self * -1
            }
        }

        impl Add<$operand> for i64 {
            type Output = Expr;

            fn add(self, other: $operand) -> Expr {
                other + self
            }
        }

        impl Sub<$operand> for i64 {
            type Output = Expr;

            fn sub(self, other: $operand) -> Expr {
                Expr::from(self) - other
            }
        }

        impl Mul<$operand> for i64 {
            type Output = Expr;

            fn mul(self, other: $operand) -> Expr {
                other * self
            }
        }
    )*};
}

operands!(Expr, IntVar, BoolVar);
