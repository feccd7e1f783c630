//! Constraints on sets, beyond the comparisons of [`SetVar`](crate::SetVar).

use super::exprs;
use crate::{Constraint, Expr, Extreme, SetConstraint, SetOperation, SetTerm};

fn terms<S: Into<SetTerm>>(sets: impl IntoIterator<Item = S>) -> Vec<SetTerm> {
    sets.into_iter().map(Into::into).collect()
}

fn operate(operation: SetOperation, a: SetTerm, b: SetTerm, result: SetTerm) -> Constraint {
    Constraint::on_sets(SetConstraint::Operation { operation, a, b, result })
}

/// `a ∪ b = result`
pub fn union(a: impl Into<SetTerm>, b: impl Into<SetTerm>, result: impl Into<SetTerm>) -> Constraint {
    operate(SetOperation::Union, a.into(), b.into(), result.into())
}

/// `a ∩ b = result`
pub fn intersection(a: impl Into<SetTerm>, b: impl Into<SetTerm>, result: impl Into<SetTerm>) -> Constraint {
    operate(SetOperation::Intersection, a.into(), b.into(), result.into())
}

/// `result` is the elements of `a` that are not in `b`.
pub fn difference(a: impl Into<SetTerm>, b: impl Into<SetTerm>, result: impl Into<SetTerm>) -> Constraint {
    operate(SetOperation::Difference, a.into(), b.into(), result.into())
}

/// `result` is the elements that are in exactly one of `a` and `b`.
pub fn symmetric_difference(a: impl Into<SetTerm>, b: impl Into<SetTerm>, result: impl Into<SetTerm>) -> Constraint {
    operate(SetOperation::SymmetricDifference, a.into(), b.into(), result.into())
}

/// No element is in two of `sets`.
pub fn all_disjoint<S: Into<SetTerm>>(sets: impl IntoIterator<Item = S>) -> Constraint {
    Constraint::on_sets(SetConstraint::AllDisjoint { sets: terms(sets) })
}

/// `parts` are disjoint, and their union is `whole`. A part may be empty.
pub fn partition<S: Into<SetTerm>>(parts: impl IntoIterator<Item = S>, whole: impl Into<SetTerm>) -> Constraint {
    Constraint::on_sets(SetConstraint::Partition { whole: whole.into(), parts: terms(parts) })
}

/// `sets[index] = value`. It is false if the index is out of range.
pub fn set_element<S: Into<SetTerm>>(
    index: impl Into<Expr>,
    sets: impl IntoIterator<Item = S>,
    value: impl Into<SetTerm>,
) -> Constraint {
    Constraint::on_sets(SetConstraint::Element { result: value.into(), sets: terms(sets), index: index.into() })
}

/// `least` is the least element of `set`. It is false if the set is empty.
pub fn set_min(set: impl Into<SetTerm>, least: impl Into<Expr>) -> Constraint {
    Constraint::on_sets(SetConstraint::Extremum { extreme: Extreme::Min, set: set.into(), result: least.into() })
}

/// `greatest` is the greatest element of `set`. It is false if the set is empty.
pub fn set_max(set: impl Into<SetTerm>, greatest: impl Into<Expr>) -> Constraint {
    Constraint::on_sets(SetConstraint::Extremum { extreme: Extreme::Max, set: set.into(), result: greatest.into() })
}

/// The weights of the elements of `set` add up to `total`. Each pair is an element and its weight; others weigh 0.
pub fn set_sum(
    set: impl Into<SetTerm>,
    weights: impl IntoIterator<Item = (i64, i64)>,
    total: impl Into<Expr>,
) -> Constraint {
    Constraint::on_sets(SetConstraint::Sum {
        set: set.into(),
        weights: weights.into_iter().collect(),
        total: total.into(),
    })
}

/// `xs[i] = j` exactly when `i` is in `sets[j]`. Each integer is an index of `sets`, and each element one of `xs`.
pub fn set_channel<X: Into<Expr>, S: Into<SetTerm>>(
    xs: impl IntoIterator<Item = X>,
    sets: impl IntoIterator<Item = S>,
) -> Constraint {
    Constraint::on_sets(SetConstraint::Channel { sets: terms(sets), xs: exprs(xs) })
}
