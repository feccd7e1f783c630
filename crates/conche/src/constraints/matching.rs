//! Assignments with a weight.

use std::sync::Arc;

use conche_constraints::matching;
use conche_engine::{IntView, Poster};

use super::{after, each_pair, exprs, unequal};
use crate::error::TOO_LARGE;
use crate::{Constraint, Expr, MAX_VALUE};

/// `xs` are different columns of `weights`, and `total` is the sum of each `weights[i][xs[i]]`.
///
/// The least total is kept at that of a minimum-weight assignment. To maximise, negate the weights and the total.
pub fn assignment<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    weights: impl IntoIterator<Item = impl AsRef<[i64]>>,
    total: impl Into<Expr>,
) -> Constraint {
    let (xs, rows): (_, Arc<[Vec<i64>]>) = (exprs(xs), weights.into_iter().map(|row| row.as_ref().to_vec()).collect());
    if xs.len() != rows.len() {
        return unequal("assignment", (xs.len(), "variables"), (rows.len(), "rows of weights"));
    }
    if let Some(odd) = rows.iter().find(|row| row.len() != rows[0].len()) {
        return unequal("assignment", (rows[0].len(), "weights in one row"), (odd.len(), "in another"));
    }
    if rows.iter().flatten().any(|weight| weight.saturating_abs() > MAX_VALUE) {
        return Constraint::invalid(TOO_LARGE);
    }
    let posted = Arc::clone(&rows);
    let post = move |poster: &mut Poster<'_>, v: &[IntView], _| matching::assignment(poster, &v[1..], &posted, v[0]);
    Constraint::custom("assignment", after([total.into()], xs), post, move |v| {
        let weight = |(row, &column): (&Vec<i64>, &i64)| row.get(usize::try_from(column).ok()?).map(|&w| i128::from(w));
        each_pair(&v[1..], i64::ne) && rows.iter().zip(&v[1..]).map(weight).sum::<Option<i128>>() == Some(v[0].into())
    })
}
