//! The constraints on sets, with their arguments.

use std::sync::Arc;

use super::integers::{Extreme, each};
use crate::{Expr, SetTerm};

/// A constraint on sets of type `S` and integers of type `X`. Indices count from 0.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "each variant's line names its fields")]
pub enum SetConstraint<S = SetTerm, X = Expr> {
    /// `element` is in `set`.
    Contains { set: S, element: X },
    /// `a = b`
    Equal { a: S, b: S },
    /// `a ⊆ b`
    Subset { a: S, b: S },
    /// The ascending elements of `a` come before those of `b` in a dictionary.
    Less { a: S, b: S },
    /// `a` and `b` have at most `limit` elements in common.
    SharesAtMost { a: S, b: S, limit: usize },
    /// `operation(a, b) = result`
    Operation { operation: SetOperation, a: S, b: S, result: S },
    /// No element is in two of `sets`.
    AllDisjoint { sets: Vec<S> },
    /// `parts` are disjoint, and their union is `whole`.
    Partition { whole: S, parts: Vec<S> },
    /// `sets[index] = result`
    Element { result: S, sets: Vec<S>, index: X },
    /// `result` is the least or the greatest element of `set`.
    Extremum { extreme: Extreme, set: S, result: X },
    /// The `weights` of the elements of `set` add up to `total`. Each pair is an element and its weight.
    Sum { set: S, weights: Arc<[(i64, i64)]>, total: X },
    /// `xs[i] = j` exactly when `i` is in `sets[j]`.
    Channel { sets: Vec<S>, xs: Vec<X> },
}

/// A function of two sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOperation {
    /// The elements of either.
    Union,
    /// The elements of both.
    Intersection,
    /// The elements of the first that are not in the second.
    Difference,
    /// The elements of exactly one.
    SymmetricDifference,
}

impl<S, X> SetConstraint<S, X> {
    /// The same constraint with each set passed through `on_set`, and then each integer through `on_int`.
    pub fn map<'a, T, Y>(
        &'a self,
        mut on_set: impl FnMut(&'a S) -> T,
        mut on_int: impl FnMut(&'a X) -> Y,
    ) -> SetConstraint<T, Y> {
        let (on_set, on_int) = (&mut on_set, &mut on_int);
        match self {
            Self::Contains { set, element } => SetConstraint::Contains { set: on_set(set), element: on_int(element) },
            Self::Equal { a, b } => SetConstraint::Equal { a: on_set(a), b: on_set(b) },
            Self::Subset { a, b } => SetConstraint::Subset { a: on_set(a), b: on_set(b) },
            Self::Less { a, b } => SetConstraint::Less { a: on_set(a), b: on_set(b) },
            Self::SharesAtMost { a, b, limit } => {
                SetConstraint::SharesAtMost { a: on_set(a), b: on_set(b), limit: *limit }
            }
            Self::Operation { operation, a, b, result } => {
                SetConstraint::Operation { operation: *operation, a: on_set(a), b: on_set(b), result: on_set(result) }
            }
            Self::AllDisjoint { sets } => SetConstraint::AllDisjoint { sets: each(sets, on_set) },
            Self::Partition { whole, parts } => {
                SetConstraint::Partition { whole: on_set(whole), parts: each(parts, on_set) }
            }
            Self::Element { result, sets, index } => {
                SetConstraint::Element { result: on_set(result), sets: each(sets, on_set), index: on_int(index) }
            }
            Self::Extremum { extreme, set, result } => {
                SetConstraint::Extremum { extreme: *extreme, set: on_set(set), result: on_int(result) }
            }
            Self::Sum { set, weights, total } => {
                SetConstraint::Sum { set: on_set(set), weights: weights.clone(), total: on_int(total) }
            }
            Self::Channel { sets, xs } => SetConstraint::Channel { sets: each(sets, on_set), xs: each(xs, on_int) },
        }
    }
}
