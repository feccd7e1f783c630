//! Comparisons of linear expressions.

use conche_constraints::linear::Relation;
use conche_domain::IntSet;

use super::{Constraint, Kind};
use crate::{BoolVar, Expr, IntVar};

/// The constraint `left - right + shift relation 0`.
#[inline]
fn compare(left: impl Into<Expr>, right: impl Into<Expr>, relation: Relation, shift: i64) -> Constraint {
    Constraint(Kind::Linear { sum: left.into() - right + shift, relation, strength: Default::default() })
}

// A variable is taken by reference, or else `eq` and `le` on a `&IntVar` would mean the standard traits' methods.
macro_rules! comparisons {
    ($($operand:ty => $receiver:ty),*) => {$(
        impl $operand {
            /// The constraint `self = other`.
            pub fn eq(self: $receiver, other: impl Into<Expr>) -> Constraint {
                compare(self, other, Relation::Equal, 0)
            }

            /// The constraint `self != other`.
            pub fn ne(self: $receiver, other: impl Into<Expr>) -> Constraint {
                compare(self, other, Relation::Differs, 0)
            }

            /// The constraint `self <= other`.
            pub fn le(self: $receiver, other: impl Into<Expr>) -> Constraint {
                compare(self, other, Relation::AtMost, 0)
            }

            /// The constraint `self < other`.
            pub fn lt(self: $receiver, other: impl Into<Expr>) -> Constraint {
                compare(self, other, Relation::AtMost, 1)
            }

            /// The constraint `self >= other`.
            pub fn ge(self: $receiver, other: impl Into<Expr>) -> Constraint {
                compare(other, self, Relation::AtMost, 0)
            }

            /// The constraint `self > other`.
            pub fn gt(self: $receiver, other: impl Into<Expr>) -> Constraint {
                compare(other, self, Relation::AtMost, 1)
            }

            /// The constraint that `self` is one of `values`.
            pub fn is_in(self: $receiver, values: impl Into<IntSet>) -> Constraint {
                Constraint(Kind::Member { expr: self.into(), values: Box::new(values.into()) })
            }
        }
    )*};
}

comparisons!(Expr => Self, IntVar => &Self, BoolVar => &Self);
