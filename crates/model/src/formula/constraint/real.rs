//! Comparisons of real formulas.

use conche_constraints::real::Comparison;

use super::{Constraint, Kind};
use crate::{BadArgument, IntVar, Part, RealExpr, RealVar};

/// A comparison of two real formulas.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RealConstraint {
    /// The left side, and then the right.
    pub sides: Vec<Part>,
    /// How the left side relates to the right.
    pub comparison: Comparison,
}

impl RealConstraint {
    pub(super) fn for_each_var(&self, mut visit: impl FnMut(IntVar)) {
        for part in &self.sides {
            match part {
                Part::Real(var) => visit(var.codes),
                Part::Int(expr) => expr.vars().for_each(&mut visit),
                Part::Constant(_) | Part::Apply(_) => {}
            }
        }
    }
}

impl RealExpr {
    fn compare(self, other: Self, comparison: Comparison) -> Constraint {
        // Intervals could not refute this either.
        if self.0 == other.0 && matches!(comparison, Comparison::Less | Comparison::Differs) {
            return self.eq(other).and(Constraint::constant(false));
        }
        let mut sides = self.0;
        sides.extend(other.0);
        if sides.iter().any(|part| matches!(part, Part::Constant(value) if !value.nearest().is_finite())) {
            return Constraint::refused(BadArgument::NotFinite);
        }
        Constraint(Kind::Real(Box::new(RealConstraint { sides, comparison })))
    }
}

// A variable is compared by reference, or else `eq` and `le` on a `&RealVar` would mean the standard traits' methods.
macro_rules! comparisons {
    ($($operand:ty => $receiver:ty),*) => {$(
        impl $operand {
            /// The constraint `self = other`.
            pub fn eq(self: $receiver, other: impl Into<RealExpr>) -> Constraint {
                RealExpr::from(self).compare(other.into(), Comparison::Equal)
            }

            /// The constraint `self != other`.
            pub fn ne(self: $receiver, other: impl Into<RealExpr>) -> Constraint {
                RealExpr::from(self).compare(other.into(), Comparison::Differs)
            }

            /// The constraint `self <= other`.
            pub fn le(self: $receiver, other: impl Into<RealExpr>) -> Constraint {
                RealExpr::from(self).compare(other.into(), Comparison::AtMost)
            }

            /// The constraint `self < other`.
            pub fn lt(self: $receiver, other: impl Into<RealExpr>) -> Constraint {
                RealExpr::from(self).compare(other.into(), Comparison::Less)
            }

            /// The constraint `self >= other`.
            pub fn ge(self: $receiver, other: impl Into<RealExpr>) -> Constraint {
                other.into().compare(self.into(), Comparison::AtMost)
            }

            /// The constraint `self > other`.
            pub fn gt(self: $receiver, other: impl Into<RealExpr>) -> Constraint {
                other.into().compare(self.into(), Comparison::Less)
            }
        }
    )*};
}

comparisons!(RealExpr => Self, RealVar => &Self);
