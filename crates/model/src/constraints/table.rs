//! Constraints given by their tuples.

use std::sync::Arc;

use super::{TableAlgorithm, exprs, unequal};
use crate::{Constraint, Expr, Global, Tuples};

fn listed(
    name: &'static str,
    xs: Vec<Expr>,
    rows: impl IntoIterator<Item = impl AsRef<[i64]>>,
    make: impl FnOnce(Vec<Expr>, Arc<Tuples>) -> Global,
) -> Constraint {
    match Tuples::new(xs.len(), rows) {
        Ok(tuples) => Constraint::global(make(xs, Arc::new(tuples))),
        Err(length) => unequal(name, (xs.len(), "variables"), (length, "values in a tuple")),
    }
}

/// `xs` are one of `tuples`.
pub fn table<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    tuples: impl IntoIterator<Item = impl AsRef<[i64]>>,
) -> Constraint {
    table_with(xs, tuples, TableAlgorithm::default())
}

/// A [`table`] that is propagated by `algorithm`.
pub fn table_with<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    tuples: impl IntoIterator<Item = impl AsRef<[i64]>>,
    algorithm: TableAlgorithm,
) -> Constraint {
    listed("table", exprs(xs), tuples, |xs, tuples| Global::Table { xs, tuples, algorithm })
}

/// `xs` are none of `tuples`. It prunes more than a negated [`table`].
pub fn forbidden<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    tuples: impl IntoIterator<Item = impl AsRef<[i64]>>,
) -> Constraint {
    listed("forbidden", exprs(xs), tuples, |xs, tuples| Global::Forbidden { xs, tuples })
}
