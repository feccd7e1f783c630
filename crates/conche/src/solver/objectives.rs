//! Several objectives: in order of importance, or as a Pareto front.

use conche_engine::Atom;
use conche_search::Goal;

use super::Target;
use super::mover::mover;
use crate::{Answer, Error, Model, Objective, Solution, Solver, Status};

/// The end of a [`Solver::pareto_front`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// How the search ended. With [`Status::Complete`], the solutions are the whole front.
    pub status: Status,
    /// The solutions found that no other one dominates, one for each point, by the first objective, the best first.
    pub solutions: Vec<Solution>,
}

impl Solver {
    /// Finds the solution that is best for the first objective, among those for the second, and so on.
    ///
    /// The model's own objective and the options' cut play no part. The limits are for all the objectives together,
    /// and the solve cannot be resumed. [`Solution::objective`] is the value of the first.
    pub fn lexicographic(&mut self, objectives: impl IntoIterator<Item = Objective>) -> Result<Answer, Error> {
        let objectives: Vec<Objective> = objectives.into_iter().collect();
        let targets = self.targets(&objectives)?;
        let (mut solution, mut values) = (None, Vec::new());
        for (rank, (objective, &target)) in objectives.iter().zip(&targets).enumerate() {
            let no_worse = targets.iter().zip(&values).take(rank + 1).map(|(each, &value)| each.view.le(value));
            let goal = Goal::minimize(target.view).assuming(no_worse.collect::<Vec<Atom>>());
            self.solve_aside(Some((objective, target)), goal, rank == 0, |solver, found| {
                values = solver.values_of(&targets);
                solution = Some(Solution { objective: Some(targets[0].user_value(values[0])), ..found });
            })?;
            if self.status != Status::Complete {
                break;
            }
        }
        Ok(Answer { status: self.status, solution })
    }

    /// Finds the solutions that cannot be improved for one objective without getting worse for another.
    ///
    /// The model's own objective plays no part, and the solve cannot be resumed.
    pub fn pareto_front(&mut self, objectives: impl IntoIterator<Item = Objective>) -> Result<Front, Error> {
        let targets = self.targets(&objectives.into_iter().collect::<Vec<_>>())?;
        let mut front: Vec<(Vec<i64>, Solution)> = Vec::new();
        self.solve_aside(None, Goal::satisfy(), true, |solver, solution| {
            let point = solver.values_of(&targets);
            solver.search.require_any(targets.iter().zip(&point).map(|(target, value)| target.view.le(value - 1)));
            front.retain(|(other, _)| other.iter().zip(&point).any(|(theirs, ours)| theirs < ours));
            front.push((point, solution));
        })?;
        front.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Front { status: self.status, solutions: front.into_iter().map(|(_, solution)| solution).collect() })
    }

    fn targets(&mut self, objectives: &[Objective]) -> Result<Vec<Target>, Error> {
        if objectives.is_empty() {
            return Err(Error::Model("there must be at least one objective".into()));
        }
        // The best end of a box need not be reached, so it cannot bind the other objectives.
        if objectives.iter().any(|objective| objective.real_step().is_some()) {
            return Err(Error::Model("a real objective cannot be one of several".into()));
        }
        objectives.iter().try_for_each(|objective| self.admit(&objective.expr().clone().eq(0)))?;
        objectives.iter().map(|objective| Target::of(objective, &mut self.views())).collect()
    }

    fn values_of(&self, targets: &[Target]) -> Vec<i64> {
        targets.iter().map(|target| self.search.state().min(target.view)).collect()
    }

    /// Runs a goal to its end with a move of its own, since the solver's is made for the model's objective.
    fn solve_aside(
        &mut self,
        objective: Option<(&Objective, Target)>,
        goal: Goal,
        renews_limits: bool,
        mut take: impl FnMut(&mut Self, Solution),
    ) -> Result<(), Error> {
        // An equation of the model may hold only within a scope, so the move is shown none.
        let model = Model { data: self.model.without_constraints(), branching: self.model.branching.clone() };
        let (options, branching) = (self.options.clone(), self.branching.clone());
        let (relaxer, improver) = (self.relaxer.clone(), self.improver.clone());
        let mover = mover(&model, &options, &branching, (relaxer.as_ref(), &improver), objective, &mut self.views())?;
        let own = self.search.set_move(mover);
        if renews_limits {
            self.search.set_limits(options.limits);
        }
        self.begin_within_limits(objective.map(|(_, target)| target), goal);
        while let Some(solution) = self.advance() {
            take(self, solution);
        }
        self.search.set_move(own);
        self.target = None;
        Ok(())
    }
}
