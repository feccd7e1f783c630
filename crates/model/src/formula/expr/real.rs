//! Real expressions, with their operators and functions.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use conche_constraints::real::Operation;
use conche_domain::Number;

use super::Expr;
use crate::{BoolVar, IntVar, RealVar};

/// A formula over reals, integers and finite constants. Build one with `+`, `-`, `*`, `/`, the functions here, or
/// [`Iterator::sum`]. Its operations are those of exact arithmetic, and not of floats, and a constant
/// means [the decimal that was typed](Number).
///
/// A comparison is false where one of its sides is undefined, as `1 / 0` and `ln(-1)` are.
#[derive(Clone, Debug)]
#[must_use]
pub struct RealExpr(
    /// In postfix order, so that no depth needs recursion.
    pub(crate) Vec<Part>,
);

/// One step of a formula in postfix order.
#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// A real variable.
    Real(RealVar),
    /// An integer expression.
    Int(Box<Expr>),
    /// A number.
    Constant(Number),
    /// An operation on the last one or two values.
    Apply(Operation),
}

impl RealExpr {
    fn apply(mut self, operation: Operation) -> Self {
        self.0.push(Part::Apply(operation));
        self
    }

    fn combine(mut self, other: Self, operation: Operation) -> Self {
        // A product of intervals does not know that its factors have the same sign.
        if operation == Operation::Mul && self.0 == other.0 {
            return self.pow(2.0);
        }
        self.0.extend(other.0);
        self.apply(operation)
    }
}

impl From<RealVar> for RealExpr {
    fn from(var: RealVar) -> Self {
        Self(vec![Part::Real(var)])
    }
}

impl From<f64> for RealExpr {
    fn from(constant: f64) -> Self {
        Self(vec![Part::Constant(Number::new(constant))])
    }
}

impl From<Expr> for RealExpr {
    fn from(expr: Expr) -> Self {
        Self(vec![Part::Int(Box::new(expr))])
    }
}

impl From<IntVar> for RealExpr {
    fn from(var: IntVar) -> Self {
        Expr::from(var).into()
    }
}

impl From<BoolVar> for RealExpr {
    fn from(b: BoolVar) -> Self {
        Expr::from(b).into()
    }
}

impl<T: Clone + Into<Self>> From<&T> for RealExpr {
    fn from(value: &T) -> Self {
        value.clone().into()
    }
}

impl<T: Into<Self>> Sum<T> for RealExpr {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        parts.map(Into::into).reduce(Add::add).unwrap_or_else(|| 0.0.into())
    }
}

macro_rules! operators {
    ($operand:ty: $($operator:ident $method:ident),*) => {$(
        impl<T: Into<RealExpr>> $operator<T> for $operand {
            type Output = RealExpr;

            fn $method(self, other: T) -> RealExpr {
                RealExpr::from(self).combine(other.into(), Operation::$operator)
            }
        }

        impl $operator<$operand> for f64 {
            type Output = RealExpr;

            fn $method(self, other: $operand) -> RealExpr {
                RealExpr::from(self).$method(other)
            }
        }
    )*};
}

macro_rules! functions {
    ($($method:ident $operation:ident $doc:literal,)*) => {$(
        #[doc = $doc]
        pub fn $method(self) -> RealExpr {
            RealExpr::from(self).apply(Operation::$operation)
        }
    )*};
}

macro_rules! operands {
    ($($operand:ty),*) => {$(
        operators!($operand: Add add, Sub sub, Mul mul, Div div);

        impl Neg for $operand {
            type Output = RealExpr;

            fn neg(self) -> RealExpr {
                RealExpr::from(self).apply(Operation::Neg)
            }
        }

        impl $operand {
            functions! {
                abs Abs "The absolute value.",
                sqrt Sqrt "The square root, defined from 0 up.",
                exp Exp "The exponential.",
                ln Ln "The natural logarithm, defined above 0.",
                log2 Log2 "The logarithm to base 2, defined above 0.",
                log10 Log10 "The logarithm to base 10, defined above 0.",
                sin Sin "The sine.",
                cos Cos "The cosine.",
                tan Tan "The tangent, defined between its poles.",
                asin Asin "The arcsine, defined from -1 to 1.",
                acos Acos "The arccosine, defined from -1 to 1.",
                atan Atan "The arctangent.",
                sinh Sinh "The hyperbolic sine.",
                cosh Cosh "The hyperbolic cosine.",
                tanh Tanh "The hyperbolic tangent.",
                asinh Asinh "The inverse hyperbolic sine.",
                acosh Acosh "The inverse hyperbolic cosine, defined from 1 up.",
                atanh Atanh "The inverse hyperbolic tangent, defined strictly between -1 and 1.",
            }

            /// A power. A negative base needs an integer exponent, and 0 one that is not negative; 0^0 is 1.
            pub fn pow(self, exponent: impl Into<RealExpr>) -> RealExpr {
                RealExpr::from(self).combine(exponent.into(), Operation::Pow)
            }

            /// The lesser of the two.
            pub fn min(self, other: impl Into<RealExpr>) -> RealExpr {
                RealExpr::from(self).combine(other.into(), Operation::Min)
            }

            /// The greater of the two.
            pub fn max(self, other: impl Into<RealExpr>) -> RealExpr {
                RealExpr::from(self).combine(other.into(), Operation::Max)
            }
        }
    )*};
}

operands!(RealExpr, RealVar);
