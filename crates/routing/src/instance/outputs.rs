//! The variables of the model whose values follow from a plan.

use std::sync::Arc;

use conche_model::{Expr, IntVar, Legs};
use conche_structure::Routing;

use super::Instance;

/// What the value of a node is.
#[derive(Debug)]
pub(crate) enum Meaning {
    Successor,
    Vehicle,
    /// The entry for the leg that leaves it.
    Cost(Arc<Legs>),
    /// That of the clock at this place, when a vehicle leaves it.
    Leaving(usize),
    /// Likewise when one arrives, at a depot.
    Arriving(usize),
}

/// A value is `weight * var + offset`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub(crate) var: IntVar,
    weight: i64,
    offset: i64,
}

impl Target {
    /// That of a constant is no target, and any longer sum cannot have one.
    fn of(expr: &Expr) -> Option<Option<Self>> {
        match *expr.terms() {
            [] => Some(None),
            [(weight, var)] if weight != 0 => Some(Some(Self { var, weight, offset: expr.constant()? })),
            _ => None,
        }
    }

    /// The value of its variable that gives it `value`.
    #[inline]
    pub(crate) fn solve(self, value: i64) -> i64 {
        let rest = value.saturating_sub(self.offset);
        if self.weight == 1 { rest } else { rest.saturating_div(self.weight) }
    }

    /// The same value, on another variable.
    pub(crate) fn on(self, var: IntVar) -> Self {
        Self { var, ..self }
    }
}

impl From<Target> for Expr {
    fn from(target: Target) -> Self {
        target.weight * target.var + target.offset
    }
}

/// A value for each node.
#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) meaning: Meaning,
    pub(crate) targets: Vec<Option<Target>>,
}

impl Output {
    pub(super) fn of_successors(routing: &Routing) -> Self {
        let targets = routing.successors.iter().map(|&x| Target::of(&x.into()).flatten()).collect();
        Self { meaning: Meaning::Successor, targets }
    }
}

impl Instance {
    /// Adds one with an expression or nothing for each node, unless one of those has several variables.
    pub(super) fn add_output<'a>(
        &mut self,
        meaning: Meaning,
        exprs: impl Iterator<Item = Option<&'a Expr>>,
    ) -> Option<()> {
        let targets = exprs.map(|expr| expr.map_or(Some(None), Target::of)).collect::<Option<_>>()?;
        self.outputs.push(Output { meaning, targets });
        Some(())
    }
}
