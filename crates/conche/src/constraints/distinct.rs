//! Constraints that keep values apart.

use std::collections::BTreeSet;

use conche_constraints::distinct;

use super::{after, each_pair, exprs, unequal};
use crate::{Constraint, Expr, IntSet};

/// No two of `xs` are equal. It has all three [strengths](Constraint::strength).
pub fn all_different<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::custom("all_different", xs, distinct::all_different, |v| count_distinct(v) == v.len())
}

/// No two of `xs` are equal, unless their value is in `except`.
pub fn all_different_except<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, except: impl Into<IntSet>) -> Constraint {
    let except: IntSet = except.into();
    let posted = except.clone();
    Constraint::custom(
        "all_different_except",
        xs,
        move |poster, v, strength| distinct::all_different_except(poster, v, &posted, strength),
        move |v| each_pair(v, |a, b| a != b || except.contains(*a)),
    )
}

/// `f` and `g` are permutations that undo each other: `f[i] = j` exactly when `g[j] = i`.
pub fn inverse<X: Into<Expr>, Y: Into<Expr>>(
    f: impl IntoIterator<Item = X>,
    g: impl IntoIterator<Item = Y>,
) -> Constraint {
    let (f, g) = (exprs(f), exprs(g));
    let n = f.len();
    if n != g.len() {
        return unequal("inverse", (n, "variables on one side"), (g.len(), "on the other"));
    }
    Constraint::custom(
        "inverse",
        after(f, g),
        move |poster, v, strength| distinct::inverse(poster, &v[..n], &v[n..], strength),
        move |v| v[..n].iter().zip(0..).all(|(&j, i)| usize::try_from(j).is_ok_and(|j| v[n..].get(j) == Some(&i))),
    )
}

/// `xs` take exactly `count` distinct values.
pub fn n_value<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, count: impl Into<Expr>) -> Constraint {
    Constraint::custom(
        "n_value",
        after([count.into()], xs),
        |poster, v, _| distinct::n_value(poster, &v[1..], v[0]),
        |v| count_distinct(&v[1..]) as i64 == v[0],
    )
}

fn count_distinct(values: &[i64]) -> usize {
    values.iter().collect::<BTreeSet<_>>().len()
}
