//! Constraints on how often values occur.

use std::ops::RangeInclusive;
use std::sync::Arc;

use conche_constraints::counting::{self, Tally};
use conche_engine::{IntView, Poster};

use super::{Cover, after};
use crate::error::TOO_LARGE;
use crate::{Constraint, Expr, IntSet, MAX_VALUE};

fn is_out_of_range(value: i64) -> bool {
    !(-MAX_VALUE..=MAX_VALUE).contains(&value)
}

fn occurrences(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&each| each == value).count() as i64
}

fn tallied(args: impl Iterator<Item = Expr>, tally: Tally, compare: fn(&i64, &i64) -> bool) -> Constraint {
    let post = move |poster: &mut Poster<'_>, v: &[IntView], _| counting::count(poster, &v[2..], v[0], tally, v[1]);
    Constraint::custom("count", args, post, move |v| compare(&occurrences(&v[2..], v[0]), &v[1]))
}

/// Exactly `n` of `xs` equal `value`.
pub fn count<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, value: impl Into<Expr>, n: impl Into<Expr>) -> Constraint {
    tallied(after([value.into(), n.into()], xs), Tally::Exactly, i64::eq)
}

/// At most `n` of `xs` equal `value`.
pub fn count_at_most<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    value: impl Into<Expr>,
    n: impl Into<Expr>,
) -> Constraint {
    tallied(after([value.into(), n.into()], xs), Tally::AtMost, i64::le)
}

/// At least `n` of `xs` equal `value`.
pub fn count_at_least<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    value: impl Into<Expr>,
    n: impl Into<Expr>,
) -> Constraint {
    tallied(after([value.into(), n.into()], xs), Tally::AtLeast, i64::ge)
}

/// The number of `xs` that equal `value` is not `n`.
pub fn count_differs<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    value: impl Into<Expr>,
    n: impl Into<Expr>,
) -> Constraint {
    tallied(after([value.into(), n.into()], xs), Tally::Differs, i64::ne)
}

/// Exactly `n` of `xs` take a value of `values`.
pub fn among<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    values: impl Into<IntSet>,
    n: impl Into<Expr>,
) -> Constraint {
    let values: IntSet = values.into();
    let posted = values.clone();
    Constraint::custom(
        "among",
        after([n.into()], xs),
        move |poster, v, _| counting::among(poster, &v[1..], &posted, v[0]),
        move |v| v[1..].iter().filter(|&&x| values.contains(x)).count() as i64 == v[0],
    )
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
        return Constraint::invalid(TOO_LARGE);
    }
    let posted = values.clone();
    let post = move |poster: &mut Poster<'_>, v: &[IntView], strength| {
        let counts: Vec<_> = posted.iter().copied().zip(v.iter().copied()).collect();
        counting::global_cardinality(poster, &v[posted.len()..], &counts, cover, strength);
    };
    Constraint::custom("global_cardinality", after(counts, xs), post, move |v| {
        let (counts, xs) = v.split_at(values.len());
        values.iter().zip(counts).all(|(&value, &count)| occurrences(xs, value) == count)
            && (cover == Cover::Open || xs.iter().all(|x| values.contains(x)))
    })
}

/// Like [`global_cardinality`], with a range for each count.
pub fn global_cardinality_between<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    ranges: impl IntoIterator<Item = (i64, RangeInclusive<i64>)>,
    cover: Cover,
) -> Constraint {
    let ranges: Arc<[(i64, RangeInclusive<i64>)]> = ranges.into_iter().collect();
    if ranges.iter().any(|&(value, _)| is_out_of_range(value)) {
        return Constraint::invalid(TOO_LARGE);
    }
    let posted = Arc::clone(&ranges);
    let post = move |poster: &mut Poster<'_>, v: &[IntView], strength| {
        counting::global_cardinality_between(poster, v, &posted, cover, strength);
    };
    Constraint::custom("global_cardinality_between", xs, post, move |v| {
        ranges.iter().all(|(value, range)| range.contains(&occurrences(v, *value)))
            && (cover == Cover::Open || v.iter().all(|&x| ranges.iter().any(|&(value, _)| value == x)))
    })
}
