//! A new objective and new hints for a solver.
//!
//! What a solver has learnt is true of the model, since the objective cuts of a solve are taken back with it. So all of
//! that stays, and only the move is made again.

use conche_search::moves::Move;

use super::Target;
use super::mover::{mover, wrapped};
use crate::{Branching, Error, Expr, Objective, OptionsError, Solver, Subject};

/// An objective in its flat form, with the view that is minimised for it.
pub(super) struct Aim {
    pub(super) objective: Objective,
    pub(super) target: Target,
}

impl Solver {
    /// Ends the current solve, and makes the later ones optimise this objective, or with `None` none.
    #[track_caller]
    pub fn set_objective(&mut self, objective: impl Into<Option<Objective>>) -> Result<(), Error> {
        let aim = match objective.into() {
            Some(objective) => Some(self.lower_objective(objective)?),
            None => None,
        };
        let mover = self.move_for(aim.as_ref())?;
        let (objective, target) = aim.map(|aim| (aim.objective, aim.target)).unzip();
        self.model.data.set_objective(objective).expect("the objective is flat");
        self.objective = target;
        self.replace_move(mover);
        Ok(())
    }

    /// Ends the current solve, and gives the later ones these [hints](Branching::hints) in place of any others. To
    /// start from a solution, pass its [`iter`](crate::Solution::iter).
    pub fn set_hints<X: Into<Expr>>(&mut self, hints: impl IntoIterator<Item = (X, i64)>) -> Result<(), Error> {
        let admit = |(x, value): (X, i64)| Ok((self.admit_expr(Subject::Hint, x.into())?, value));
        let hints = Branching::hints(hints.into_iter().map(admit).collect::<Result<Vec<_>, Error>>()?);
        let model = self.model.without_constraints();
        let hints = hints.lower(&model, &mut self.views()).map_err(|cause| Subject::Hint.has(cause))?;
        self.branching = self.branching.clone().with_hints_of(hints);
        let aim = self.model.objective().cloned().zip(self.objective);
        let mover = self.move_for(aim.map(|(objective, target)| Aim { objective, target }).as_ref())?;
        self.replace_move(mover);
        Ok(())
    }

    fn replace_move(&mut self, mover: Box<dyn Move>) {
        self.start_afresh();
        self.search.set_move(mover);
    }

    /// The flat form of an objective, with its view.
    #[track_caller]
    pub(super) fn lower_objective(&mut self, objective: Objective) -> Result<Aim, Error> {
        let expr = self.admit_expr(Subject::Objective, objective.expr().clone())?;
        let objective = match objective.real() {
            Some(_) if self.options.cut.is_some() => return Err(OptionsError::RealObjective("cut").into()),
            _ => objective.restated(expr),
        };
        Target::of(&objective, &mut self.views()).map(|target| Aim { objective, target })
    }

    /// A new move, for the solves with this objective.
    pub(super) fn move_for(&mut self, aim: Option<&Aim>) -> Result<Box<dyn Move>, Error> {
        // The move outlives the open scopes, so it must not rely on their equations.
        let mut model = self.model.clone();
        model.data.retract(self.scopes.first_constraint().unwrap_or(usize::MAX), true);
        let (options, branching, relaxations) =
            (self.options.clone(), self.branching.clone(), self.relaxations.clone());
        let aim = aim.map(|aim| (&aim.objective, aim.target));
        let mut views = self.views();
        let inner = mover(&model, &options, &branching, &relaxations, aim, &mut views)?;
        wrapped(inner, &model, &options, &mut views)
    }
}
