//! What is minimised or maximised.

use std::num::NonZeroU64;

use super::Model;
use crate::{Constraint, Expr, Fault, RealVar, Subject};

/// An expression with a direction.
#[derive(Clone, Debug)]
#[must_use]
pub struct Objective {
    pub(super) expr: Expr,
    pub(super) is_maximized: bool,
    /// If there is one, the expression is the code of a real, which has an order but no magnitude.
    pub(super) real_step: Option<f64>,
    denominator: Option<NonZeroU64>,
}

impl Objective {
    /// Less is better.
    pub fn minimize(expr: impl Into<Expr>) -> Self {
        Self { expr: expr.into(), is_maximized: false, real_step: None, denominator: None }
    }

    /// More is better.
    pub fn maximize(expr: impl Into<Expr>) -> Self {
        Self { is_maximized: true, ..Self::minimize(expr) }
    }

    /// A lesser real is better. Each solution improves on the last by any amount.
    pub fn minimize_real(var: RealVar) -> Self {
        Self { real_step: Some(0.0), ..Self::minimize(var.codes) }
    }

    /// A greater real is better.
    pub fn maximize_real(var: RealVar) -> Self {
        Self { is_maximized: true, ..Self::minimize_real(var) }
    }

    /// Says that an integer objective counts in parts of a unit, as cents do with a `denominator` of 100.
    ///
    /// A solution then also has its value and its bound in units, as those of a real objective. Gaps, the log and the
    /// history are in units too. It has no effect on a real objective.
    ///
    /// A cut still works on the integer.
    pub fn divided_by(self, denominator: NonZeroU64) -> Self {
        if self.real_step.is_some() { self } else { Self { denominator: Some(denominator), ..self } }
    }

    /// What it is [divided by](Self::divided_by).
    pub fn denominator(&self) -> Option<NonZeroU64> {
        self.denominator
    }

    /// The same objective on an equal expression.
    pub fn restated(self, expr: Expr) -> Self {
        Self { expr, ..self }
    }

    /// Its variable, if it is a real objective.
    pub fn real(&self) -> Option<RealVar> {
        self.real_step.and(self.expr.vars().next()).map(|codes| RealVar { codes })
    }

    /// Whether more is better.
    pub fn is_maximized(&self) -> bool {
        self.is_maximized
    }

    /// The constraint that it is strictly better than `value`.
    pub fn better_than(&self, value: i64) -> Constraint {
        if let Some(real) = self.real() {
            let value = Expr::from(value);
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
    #[track_caller]
    pub fn minimize(&mut self, objective: impl Into<Expr>) {
        self.optimize(Objective::minimize(objective));
    }

    /// Asks for the solution with the greatest `objective`, in place of any earlier objective.
    #[track_caller]
    pub fn maximize(&mut self, objective: impl Into<Expr>) {
        self.optimize(Objective::maximize(objective));
    }

    /// Asks for the solution that is best for `objective`, in place of any earlier objective.
    #[track_caller]
    pub fn optimize(&mut self, objective: Objective) {
        if let Err(fault) = self.set_objective(Some(objective)) {
            self.refuse(Subject::Objective, fault);
        }
    }

    /// Replaces or removes the objective. If the new one has a fault, the old one stays.
    #[track_caller]
    pub fn set_objective(&mut self, objective: Option<Objective>) -> Result<(), Fault> {
        self.objective = match objective {
            Some(objective) => Some(Objective { expr: self.flatten_expr(objective.expr)?, ..objective }),
            None => None,
        };
        Ok(())
    }
}
