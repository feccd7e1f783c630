//! Constraints on how often values occur.

use std::ops::RangeInclusive;
use std::sync::Arc;

use conche_constraints::counting::Tally;
use conche_domain::{IntSet, MAX_VALUE};

use super::{Cover, exprs};
use crate::{Constraint, Expr, Fault, Global};

fn is_out_of_range(value: i64) -> bool {
    !(-MAX_VALUE..=MAX_VALUE).contains(&value)
}

/// Exactly `n` of `xs` equal `value`.
pub fn count<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, value: impl Into<Expr>, n: impl Into<Expr>) -> Constraint {
    Constraint::global(Global::Count { value: value.into(), tally: Tally::Exactly, n: n.into(), xs: exprs(xs) })
}

/// At most `n` of `xs` equal `value`.
pub fn count_at_most<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    value: impl Into<Expr>,
    n: impl Into<Expr>,
) -> Constraint {
    Constraint::global(Global::Count { value: value.into(), tally: Tally::AtMost, n: n.into(), xs: exprs(xs) })
}

/// At least `n` of `xs` equal `value`.
pub fn count_at_least<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    value: impl Into<Expr>,
    n: impl Into<Expr>,
) -> Constraint {
    Constraint::global(Global::Count { value: value.into(), tally: Tally::AtLeast, n: n.into(), xs: exprs(xs) })
}

/// The number of `xs` that equal `value` is not `n`.
pub fn count_differs<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    value: impl Into<Expr>,
    n: impl Into<Expr>,
) -> Constraint {
    Constraint::global(Global::Count { value: value.into(), tally: Tally::Differs, n: n.into(), xs: exprs(xs) })
}

/// Exactly `n` of `xs` take a value of `values`.
pub fn among<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    values: impl Into<IntSet>,
    n: impl Into<Expr>,
) -> Constraint {
    Constraint::global(Global::Among { n: n.into(), xs: exprs(xs), values: Arc::new(values.into()) })
}

/// Each value occurs in `xs` as often as the count beside it says. A value may be listed more than once.
///
/// [`Strength::Domain`](crate::Strength::Domain) adds a flow, which reasons on all the values at once.
pub fn global_cardinality<X: Into<Expr>, N: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    counts: impl IntoIterator<Item = (i64, N)>,
    cover: Cover,
) -> Constraint {
    let (values, counts): (Vec<i64>, Vec<Expr>) = counts.into_iter().map(|(value, n)| (value, n.into())).unzip();
    if values.iter().copied().any(is_out_of_range) {
        return Constraint::invalid(Fault::TooLarge);
    }
    Constraint::global(Global::Cardinality { values: values.into(), counts, xs: exprs(xs), cover })
}

/// Like [`global_cardinality`], with a range for each count.
pub fn global_cardinality_between<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    ranges: impl IntoIterator<Item = (i64, RangeInclusive<i64>)>,
    cover: Cover,
) -> Constraint {
    let ranges: Arc<[(i64, RangeInclusive<i64>)]> = ranges.into_iter().collect();
    if ranges.iter().any(|&(value, _)| is_out_of_range(value)) {
        return Constraint::invalid(Fault::TooLarge);
    }
    Constraint::global(Global::CardinalityBetween { xs: exprs(xs), ranges, cover })
}
