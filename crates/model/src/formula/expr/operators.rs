//! The operators and methods that build integer expressions.

use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use super::Operator;
use crate::{BoolVar, Constraint, Expr, Extreme, Function, IntVar};

fn product(x: Expr, y: Expr) -> Expr {
    match (x.as_constant(), y.as_constant()) {
        (Some(factor), _) => y * factor,
        (_, Some(factor)) => x * factor,
        _ => Operator::Function(Function::Times).apply(vec![x, y]),
    }
}

macro_rules! products {
    ($operand:ty: $($factor:ty),*) => {$(
        impl Mul<$factor> for $operand {
            type Output = Expr;

            fn mul(self, factor: $factor) -> Expr {
                product(self.into(), factor.into())
            }
        }
    )*};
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

        impl<T: Into<Expr>> Div<T> for $operand {
            type Output = Expr;

            /// The quotient, rounded towards zero. It is undefined where the divisor is 0.
            fn div(self, divisor: T) -> Expr {
                Operator::Function(Function::Div).apply(vec![self.into(), divisor.into()])
            }
        }

        impl<T: Into<Expr>> Rem<T> for $operand {
            type Output = Expr;

            /// The remainder, with the sign of the dividend. It is undefined where the divisor is 0.
            fn rem(self, divisor: T) -> Expr {
                Operator::Function(Function::Modulo).apply(vec![self.into(), divisor.into()])
            }
        }

        products!($operand: Expr, IntVar, BoolVar, Constraint);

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

        impl Div<$operand> for i64 {
            type Output = Expr;

            fn div(self, divisor: $operand) -> Expr {
                Expr::from(self) / divisor
            }
        }

        impl Rem<$operand> for i64 {
            type Output = Expr;

            fn rem(self, divisor: $operand) -> Expr {
                Expr::from(self) % divisor
            }
        }
    )*};
}

operands!(Expr, IntVar, BoolVar, Constraint);

macro_rules! functions {
    ($($operand:ty),*) => {$(
        impl $operand {
            /// The absolute value.
            pub fn abs(self) -> Expr {
                Operator::Abs.apply(vec![self.into()])
            }

            /// The lesser of the two values. For many, see [`min`](crate::expressions::min).
            pub fn min(self, other: impl Into<Expr>) -> Expr {
                Expr::from(self).extremum(Extreme::Min, other.into())
            }

            /// The greater of the two values. For many, see [`max`](crate::expressions::max).
            pub fn max(self, other: impl Into<Expr>) -> Expr {
                Expr::from(self).extremum(Extreme::Max, other.into())
            }
        }
    )*};
}

functions!(Expr, IntVar, BoolVar);
