//! What a model's handles are in a solver's engine, for monitors and other code of your own.

use conche_engine::{Atom, IntView};

use crate::{Constraint, Error, Expr, RealVar, RealView, SetVar, SetView, Solver, Subject};

impl Solver {
    /// Ends the current solve, and gives a view that equals a variable or an expression.
    pub fn view(&mut self, expr: impl Into<Expr>) -> Result<IntView, Error> {
        let expr = self.admit_expr(Subject::Argument("view"), expr.into())?;
        self.views().int(&expr).map_err(|cause| Subject::Argument("view").has(cause).into())
    }

    /// Ends the current solve, and gives an atom that holds exactly when a Boolean or a constraint does.
    #[track_caller]
    pub fn atom(&mut self, constraint: impl Into<Constraint>) -> Result<Atom, Error> {
        let constraint = self.admit_any(Subject::Argument("atom"), constraint.into())?;
        self.views().exact(constraint.kind()).map_err(|cause| Subject::Argument("atom").has(cause).into())
    }

    /// Ends the current solve, and gives the view of a set variable, which has its kernel and its envelope.
    pub fn set_view(&mut self, var: SetVar) -> Result<SetView, Error> {
        self.admit(Subject::Argument("set_view"), &var.contains(0))?;
        Ok(self.views().set(var))
    }

    /// The view of a real variable.
    pub fn real_view(&mut self, var: RealVar) -> Result<RealView, Error> {
        self.admit(Subject::Argument("real_view"), &var.codes().eq(0))?;
        Ok(self.bindings.real(var))
    }
}
