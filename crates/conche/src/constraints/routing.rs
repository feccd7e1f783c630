//! Successors that form one cycle.

use conche_constraints::routing;

use crate::{Constraint, Expr};

/// Following `next` visits every node before it returns. No node is its own successor, so one alone has no circuit.
pub fn circuit<X: Into<Expr>>(next: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::custom("circuit", next, routing::circuit, |v| visited(v).count() == v.len() && is_one_cycle(v))
}

/// The nodes that are not their own successors form one cycle. There may be none.
pub fn subcircuit<X: Into<Expr>>(next: impl IntoIterator<Item = X>) -> Constraint {
    Constraint::custom("subcircuit", next, routing::subcircuit, is_one_cycle)
}

fn visited(next: &[i64]) -> impl Iterator<Item = usize> {
    (0..next.len()).filter(|&node| next[node] != node as i64)
}

fn is_one_cycle(next: &[i64]) -> bool {
    let Some(first) = visited(next).next() else { return true };
    let length = visited(next).count();
    let step = |&node: &usize| usize::try_from(next[node]).ok().filter(|&successor| successor < next.len());
    std::iter::successors(step(&first), step).take(length).position(|node| node == first) == Some(length - 1)
}
