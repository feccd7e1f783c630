//! Constraints that keep values apart.

use std::collections::BTreeSet;

use conche_constraints::distinct;

use crate::{Constraint, Expr};

/// No two of `xs` are equal. It has all three [strengths](Constraint::strength).
pub fn all_different<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::custom("all_different", xs, distinct::all_different, |v| {
        v.iter().collect::<BTreeSet<_>>().len() == v.len()
    })
}
