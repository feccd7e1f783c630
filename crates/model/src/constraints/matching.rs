//! Assignments with a weight.

use std::sync::Arc;

use conche_domain::MAX_VALUE;

use super::{exprs, unequal};
use crate::{Constraint, Expr, Fault, Global};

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
        return Constraint::invalid(Fault::TooLarge);
    }
    Constraint::global(Global::Assignment { total: total.into(), xs, weights: rows })
}
