//! Successors that form one cycle.

use super::exprs;
use crate::{Constraint, Expr, Global};

/// Following `next` visits every node before it returns. No node is its own successor, so one alone has no circuit.
pub fn circuit<X: Into<Expr>>(next: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::global(Global::Circuit { next: exprs(next) })
}

/// The nodes that are not their own successors form one cycle. There may be none.
pub fn subcircuit<X: Into<Expr>>(next: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::global(Global::Subcircuit { next: exprs(next) })
}
