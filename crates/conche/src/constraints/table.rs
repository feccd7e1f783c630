//! Constraints given by their tuples, or by an automaton that accepts them.

use std::sync::Arc;

use conche_constraints::table as tables;
use conche_engine::{IntView, Poster};

use super::{Automaton, TableAlgorithm, exprs, unequal};
use crate::{Constraint, Expr};

/// Tuples of one length, end to end.
struct Tuples {
    cells: Vec<i64>,
    arity: usize,
    count: usize,
}

impl Tuples {
    fn iter(&self) -> impl Iterator<Item = &[i64]> {
        (0..self.count).map(|row| &self.cells[row * self.arity..][..self.arity])
    }
}

fn listed(
    name: &'static str,
    xs: Vec<Expr>,
    rows: impl IntoIterator<Item = impl AsRef<[i64]>>,
    are_allowed: bool,
    post: impl Fn(&mut Poster<'_>, &[IntView], &Tuples) + Send + Sync + 'static,
) -> Constraint {
    let mut tuples = Tuples { cells: Vec::new(), arity: xs.len(), count: 0 };
    for row in rows {
        if row.as_ref().len() != xs.len() {
            return unequal(name, (xs.len(), "variables"), (row.as_ref().len(), "values in a tuple"));
        }
        tuples.cells.extend(row.as_ref());
        tuples.count += 1;
    }
    let tuples = Arc::new(tuples);
    let posted = Arc::clone(&tuples);
    Constraint::custom(
        name,
        xs,
        move |poster, v, _| post(poster, v, &posted),
        move |v| tuples.iter().any(|tuple| tuple == v) == are_allowed,
    )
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
    listed("table", exprs(xs), tuples, true, move |poster, v, tuples| {
        tables::allowed(poster, v, tuples.iter(), algorithm)
    })
}

/// `xs` are none of `tuples`. It prunes more than a negated [`table`].
pub fn forbidden<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    tuples: impl IntoIterator<Item = impl AsRef<[i64]>>,
) -> Constraint {
    listed("forbidden", exprs(xs), tuples, false, |poster, v, tuples| tables::forbidden(poster, v, tuples.iter()))
}

/// `automaton` accepts the word `xs`.
pub fn regular<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, automaton: &Automaton) -> Constraint {
    let automaton = Arc::new(automaton.clone());
    let posted = Arc::clone(&automaton);
    let post = move |poster: &mut Poster<'_>, v: &[IntView], _| tables::regular(poster, v, &posted);
    Constraint::custom("regular", xs, post, move |v| automaton.accepts(v))
}
