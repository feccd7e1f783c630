//! Orders on sequences, mostly for breaking symmetry.

use super::exprs;
use crate::{Constraint, Expr, Global};

/// Each of `xs` is at most the next.
pub fn increasing<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::global(Global::Increasing { xs: exprs(xs), is_strict: false })
}

/// Each of `xs` is less than the next.
pub fn strictly_increasing<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::global(Global::Increasing { xs: exprs(xs), is_strict: true })
}

/// `xs` come before `ys` in a dictionary. A proper prefix comes first.
pub fn lex_less<X: Into<Expr>, Y: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    ys: impl IntoIterator<Item = Y>,
) -> Constraint {
    Constraint::global(Global::Lex { xs: exprs(xs), ys: exprs(ys), is_strict: true })
}

/// `xs` come before `ys` in a dictionary, or equal them.
pub fn lex_less_eq<X: Into<Expr>, Y: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    ys: impl IntoIterator<Item = Y>,
) -> Constraint {
    Constraint::global(Global::Lex { xs: exprs(xs), ys: exprs(ys), is_strict: false })
}

/// Wherever one of `values` occurs in `xs`, the one before it in `values` has occurred earlier.
pub fn value_precede_chain<X: Into<Expr>>(values: &[i64], xs: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::global(Global::ValuePrecedeChain { values: values.into(), xs: exprs(xs) })
}

/// Wherever a value above 1 occurs in `xs`, the value below it has occurred earlier.
pub fn seq_precede_chain<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::global(Global::SeqPrecedeChain { xs: exprs(xs) })
}
