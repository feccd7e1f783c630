//! Orders on sequences, mostly for breaking symmetry.

use conche_constraints::order;
use conche_engine::{IntView, Poster};

use super::{after, exprs};
use crate::{Constraint, Expr};

/// Each of `xs` is at most the next.
pub fn increasing<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::custom("increasing", xs, |poster, v, _| order::increasing(poster, v), <[i64]>::is_sorted)
}

/// Each of `xs` is less than the next.
pub fn strictly_increasing<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    let holds = |v: &[i64]| v.is_sorted_by(|a, b| a < b);
    Constraint::custom("strictly_increasing", xs, |poster, v, _| order::strictly_increasing(poster, v), holds)
}

/// `xs` come before `ys` in a dictionary. A proper prefix comes first.
pub fn lex_less<X: Into<Expr>, Y: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    ys: impl IntoIterator<Item = Y>,
) -> Constraint {
    lexicographic("lex_less", exprs(xs), exprs(ys), order::lex_less, <[i64]>::lt)
}

/// `xs` come before `ys` in a dictionary, or equal them.
pub fn lex_less_eq<X: Into<Expr>, Y: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    ys: impl IntoIterator<Item = Y>,
) -> Constraint {
    lexicographic("lex_less_eq", exprs(xs), exprs(ys), order::lex_less_eq, <[i64]>::le)
}

fn lexicographic(
    name: &'static str,
    xs: Vec<Expr>,
    ys: Vec<Expr>,
    post: fn(&mut Poster<'_>, &[IntView], &[IntView]),
    holds: fn(&[i64], &[i64]) -> bool,
) -> Constraint {
    let n = xs.len();
    Constraint::custom(
        name,
        after(xs, ys),
        move |poster, v, _| post(poster, &v[..n], &v[n..]),
        move |v| holds(&v[..n], &v[n..]),
    )
}

/// Wherever one of `values` occurs in `xs`, the one before it in `values` has occurred earlier.
pub fn value_precede_chain<X: Into<Expr>>(values: &[i64], xs: impl IntoIterator<Item = X>) -> Constraint {
    let (values, posted) = (values.to_vec(), values.to_vec());
    Constraint::custom(
        "value_precede_chain",
        xs,
        move |poster, v, _| order::value_precede_chain(poster, &posted, v),
        move |v| values.windows(2).all(|pair| precedes(pair[0], pair[1], v)),
    )
}

/// Wherever a value above 1 occurs in `xs`, the value below it has occurred earlier.
pub fn seq_precede_chain<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    let holds = |v: &[i64]| v.iter().all(|&value| value <= 1 || precedes(value - 1, value, v));
    Constraint::custom("seq_precede_chain", xs, |poster, v, _| order::seq_precede_chain(poster, v), holds)
}

fn precedes(before: i64, after: i64, values: &[i64]) -> bool {
    values.iter().position(|&value| value == after).is_none_or(|first| values[..first].contains(&before))
}
