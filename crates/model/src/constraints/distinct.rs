//! Constraints that keep values apart.

use std::sync::Arc;

use conche_domain::IntSet;

use super::{exprs, unequal};
use crate::{Constraint, Expr, Global};

/// No two of `xs` are equal. It has all three [strengths](Constraint::strength).
pub fn all_different<X: Into<Expr>>(xs: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::global(Global::AllDifferent { xs: exprs(xs) })
}

/// No two of `xs` are equal, unless their value is in `except`.
pub fn all_different_except<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, except: impl Into<IntSet>) -> Constraint {
    Constraint::global(Global::AllDifferentExcept { xs: exprs(xs), except: Arc::new(except.into()) })
}

/// `f` and `g` are permutations that undo each other: `f[i] = j` exactly when `g[j] = i`.
pub fn inverse<X: Into<Expr>, Y: Into<Expr>>(
    f: impl IntoIterator<Item = X>,
    g: impl IntoIterator<Item = Y>,
) -> Constraint {
    let (f, g) = (exprs(f), exprs(g));
    if f.len() != g.len() {
        return unequal("inverse", (f.len(), "variables on one side"), (g.len(), "on the other"));
    }
    Constraint::global(Global::Inverse { f, g })
}

/// `xs` take exactly `count` distinct values.
pub fn n_value<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, count: impl Into<Expr>) -> Constraint {
    Constraint::global(Global::NValue { count: count.into(), xs: exprs(xs) })
}
