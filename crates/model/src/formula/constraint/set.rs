//! Comparisons of sets.

use super::{Constraint, Kind};
use crate::formula::refusal;
use crate::{Expr, SetConstraint, SetTerm, SetVar};

impl Constraint {
    pub(crate) fn on_sets(constraint: SetConstraint) -> Self {
        let mut cause = None;
        constraint.map(|set| cause = cause.take().or_else(|| refusal(set.constant()?)), |_| ());
        match cause {
            Some(cause) => Self::refused(cause),
            None => Self(Kind::Set(Box::new(constraint))),
        }
    }
}

macro_rules! comparisons {
    ($($operand:ty => $receiver:ty),*) => {$(
        impl $operand {
            /// The constraint that `element` is in it.
            pub fn contains(self: $receiver, element: impl Into<Expr>) -> Constraint {
                Constraint::on_sets(SetConstraint::Contains { set: self.into(), element: element.into() })
            }

            /// The constraint `self = other`.
            pub fn eq(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                Constraint::on_sets(SetConstraint::Equal { a: self.into(), b: other.into() })
            }

            /// The constraint `self != other`.
            pub fn ne(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                !self.eq(other)
            }

            /// The constraint `self ⊆ other`.
            pub fn is_subset(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                Constraint::on_sets(SetConstraint::Subset { a: self.into(), b: other.into() })
            }

            /// The constraint `self ⊇ other`.
            pub fn is_superset(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                other.into().is_subset(self)
            }

            /// The constraint that the two have no element in common.
            pub fn is_disjoint(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                self.shares_at_most(other, 0)
            }

            /// The constraint that the two have at most `limit` elements in common.
            pub fn shares_at_most(self: $receiver, other: impl Into<SetTerm>, limit: usize) -> Constraint {
                Constraint::on_sets(SetConstraint::SharesAtMost { a: self.into(), b: other.into(), limit })
            }

            /// The constraint that its ascending list of elements comes before that of `other` in a dictionary:
            /// `{} < {1} < {1, 2} < {1, 3} < {2}`.
            pub fn lt(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                Constraint::on_sets(SetConstraint::Less { a: self.into(), b: other.into() })
            }

            /// The constraint `self <= other`, in the order of [`lt`](Self::lt).
            pub fn le(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                !other.into().lt(self)
            }

            /// The constraint `self > other`, in the order of [`lt`](Self::lt).
            pub fn gt(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                other.into().lt(self)
            }

            /// The constraint `self >= other`, in the order of [`lt`](Self::lt).
            pub fn ge(self: $receiver, other: impl Into<SetTerm>) -> Constraint {
                !self.lt(other)
            }
        }
    )*};
}

comparisons!(SetTerm => Self, SetVar => &Self);
