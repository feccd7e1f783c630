//! What is minimised or maximised.

use super::Model;
use crate::{Constraint, Expr, RealVar};

/// An expression with a direction.
#[derive(Clone, Debug)]
#[must_use]
pub struct Objective {
    pub(super) expr: Expr,
    pub(super) is_maximized: bool,
    /// If there is one, the expression is the code of a real, which has an order but no magnitude.
    pub(super) real_step: Option<f64>,
}

impl Objective {
    /// Less is better.
    pub fn minimize(expr: impl Into<Expr>) -> Self {
        Self { expr: expr.into(), is_maximized: false, real_step: None }
    }

    /// More is better.
    pub fn maximize(expr: impl Into<Expr>) -> Self {
        Self { expr: expr.into(), is_maximized: true, real_step: None }
    }

    /// Whether more is better.
    pub fn is_maximized(&self) -> bool {
        self.is_maximized
    }

    /// The constraint that it is strictly better than `value`.
    pub fn better_than(&self, value: i64) -> Constraint {
        if let (Some(_), Some(codes)) = (self.real_step, self.expr.vars().next()) {
            let (real, value) = (RealVar { codes }, Expr::from(value));
            return if self.is_maximized { real.gt(value) } else { real.lt(value) };
        }
        if self.is_maximized { self.expr.clone().gt(value) } else { self.expr.clone().lt(value) }
    }

    /// The expression. For a real objective it is the real's [codes](RealVar::codes).
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// For a real objective, the step by which each solution must improve on the last.
    pub fn real_step(&self) -> Option<f64> {
        self.real_step
    }

    /// The expression, negated if more is better.
    pub fn minimized(&self) -> Expr {
        if self.is_maximized { -self.expr.clone() } else { self.expr.clone() }
    }
}

impl Model {
    /// The objective, if there is one.
    pub fn objective(&self) -> Option<&Objective> {
        self.objective.as_ref()
    }

    /// Asks for the solution with the least `objective`, in place of any earlier objective.
    pub fn minimize(&mut self, objective: impl Into<Expr>) {
        self.set_objective(objective.into(), false);
    }

    /// Asks for the solution with the greatest `objective`, in place of any earlier objective.
    pub fn maximize(&mut self, objective: impl Into<Expr>) {
        self.set_objective(objective.into(), true);
    }

    fn set_objective(&mut self, expr: Expr, is_maximized: bool) {
        if self.accept("the objective", &expr) {
            self.objective = Some(Objective { expr, is_maximized, real_step: None });
        }
    }
}
