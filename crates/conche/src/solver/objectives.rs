//! Several objectives: in order of importance, or as a Pareto front.

use conche_search::Goal;
use conche_search::moves::Move;

use super::Target;
use super::aim::Aim;
use crate::{Answer, Error, Objective, OptionsError, Solution, Solver, Status};

/// The end of a [`Solver::pareto_front`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// How the search ended. With [`Status::Complete`], the solutions are the whole front.
    pub status: Status,
    /// The solutions found that no other one dominates, one for each point, by the first objective, the best first.
    pub solutions: Vec<Solution>,
}

/// Where a solve with several objectives stands.
pub(super) struct Several {
    /// The solver's move is made for the model's objective, so it waits here.
    pub(super) own_move: Box<dyn Move>,
    targets: Vec<Target>,
    progress: Progress,
}

pub(super) enum Progress {
    /// A listing of boxes, which has no objective at all.
    Boxes,
    Ranked(Ranking),
    /// Each point that no other dominates so far, with its solution.
    Front(Vec<(Vec<i64>, Solution)>),
}

#[derive(Default)]
pub(super) struct Ranking {
    /// The moves for the objectives after the current one, the next last.
    later_moves: Vec<Box<dyn Move>>,
    objectives: Vec<Objective>,
    /// For each target, the greatest value that is no worse than the best solution's. For a real whose turn is
    /// over, it stays as that turn left it, so that the gap is given only once.
    values: Vec<i64>,
    /// The bound of the first objective, once its turn is over.
    bound: Option<i64>,
    real_bound: Option<f64>,
    /// Whether the turn of an objective has ended within a gap.
    has_gap: bool,
}

impl Solver {
    /// Finds the solution that is best for the first objective, among those for the second, and so on.
    ///
    /// The model's own objective and the options' cut play no part. The limits are for all the objectives together,
    /// and a gap for each. [`resume`](Self::resume) gives the further solutions, each no worse than the last.
    /// [`Solution::objective`] is the value of the first objective, or else [`Solution::real_objective`]. The later
    /// objectives together may make a real one worse by its [precision](crate::Model::set_precision).
    #[track_caller]
    pub fn lexicographic(&mut self, objectives: impl IntoIterator<Item = Objective>) -> Result<Answer, Error> {
        let aims = self.aims(objectives)?;
        let mut later_moves = aims.iter().rev().map(|aim| self.move_for(Some(aim))).collect::<Result<Vec<_>, _>>()?;
        let mover = later_moves.pop().expect("there is an objective");
        let objectives = aims.iter().map(|aim| aim.objective.clone()).collect();
        self.begin_several(&aims, mover, Progress::Ranked(Ranking { later_moves, objectives, ..Ranking::default() }));
        let goal = self.described(self.minimizing(aims[0].target), Some(&aims[0].objective), Vec::new());
        self.begin_within_limits(Some(aims[0].target), goal);
        let solution = std::iter::from_fn(|| self.advance()).last();
        Ok(Answer { status: self.status, solution })
    }

    /// Finds the solutions that cannot be improved for one objective without getting worse for another.
    ///
    /// The model's own objective plays no part. [`resume`](Self::resume) gives further solutions that none so far
    /// dominates, and [`front`](Self::front) takes them in.
    #[track_caller]
    pub fn pareto_front(&mut self, objectives: impl IntoIterator<Item = Objective>) -> Result<Front, Error> {
        let aims = self.aims(objectives)?;
        // A front of reals may have no end of points.
        if aims.iter().any(|aim| aim.target.real_step.is_some()) {
            return Err(OptionsError::RealObjective("pareto_front").into());
        }
        let mover = self.move_for(None)?;
        self.begin_several(&aims, mover, Progress::Front(Vec::new()));
        self.begin_within_limits(None, self.described(Goal::satisfy(), None, Vec::new()));
        while self.advance().is_some() {}
        Ok(self.front().expect("this solve has a front"))
    }

    /// The front so far, if the last solve was a [`pareto_front`](Self::pareto_front).
    pub fn front(&self) -> Option<Front> {
        let Progress::Front(front) = &self.several.as_ref()?.progress else { return None };
        Some(Front { status: self.status, solutions: front.iter().map(|(_, solution)| solution.clone()).collect() })
    }

    #[track_caller]
    fn aims(&mut self, objectives: impl IntoIterator<Item = Objective>) -> Result<Vec<Aim>, Error> {
        let mut aims = Vec::new();
        for objective in objectives {
            aims.push(self.lower_objective(objective)?);
        }
        if aims.is_empty() { Err(OptionsError::NoObjective.into()) } else { Ok(aims) }
    }

    pub(super) fn begin_several(&mut self, aims: &[Aim], mover: Box<dyn Move>, progress: Progress) {
        self.start_afresh();
        self.start_limits();
        let targets = aims.iter().map(|aim| aim.target).collect();
        self.several = Some(Several { own_move: self.search.set_move(mover), targets, progress });
    }

    pub(super) fn advance_several(&mut self) -> Option<Solution> {
        let mut several = self.several.take()?;
        let solution = match &mut several.progress {
            Progress::Boxes => None,
            Progress::Ranked(ranking) => self.advance_ranking(&several.targets, ranking),
            Progress::Front(front) => self.advance_goal(false).inspect(|solution| {
                let point = self.values_of(&several.targets, solution);
                let gains = several.targets.iter().zip(&point).map(|(target, value)| target.view.le(value - 1));
                self.search.require_any(gains);
                front.retain(|(other, _)| other.iter().zip(&point).any(|(theirs, ours)| theirs < ours));
                front.insert(front.partition_point(|(other, _)| *other < point), (point, solution.clone()));
            }),
        };
        self.several = Some(several);
        solution
    }

    fn advance_ranking(&mut self, targets: &[Target], ranking: &mut Ranking) -> Option<Solution> {
        loop {
            let solution = self.advance_goal(false);
            let next = targets.len() - ranking.later_moves.len();
            if next == 1 {
                ranking.bound = self.target_bound();
                ranking.real_bound = self.real_target_bound();
            }
            if let Some(solution) = solution {
                let mut values = self.values_of(targets, &solution);
                for (place, &limit) in ranking.values.iter().enumerate().take(next - 1) {
                    if targets[place].real_step.is_some() {
                        values[place] = limit;
                    }
                }
                ranking.values = values;
                let at_point = targets[0].at_point(&solution.reals);
                let objective = at_point.is_none().then(|| targets[0].user_value(ranking.values[0]));
                let real_objective = at_point.or(targets[0].in_units(objective));
                let Ranking { bound, real_bound, .. } = *ranking;
                return Some(Solution { objective, bound, real_objective, real_bound, ..solution });
            }
            // A point holds only within a tolerance, so no exact solution need be as good.
            if next > 1 && self.status == Status::Infeasible {
                self.status = Status::Satisfied;
            }
            let is_over = matches!(self.status, Status::Complete | Status::Satisfied);
            let Some(mover) = ranking.later_moves.pop_if(|_| is_over) else {
                self.status = if is_over && ranking.has_gap { Status::Satisfied } else { self.status };
                return None;
            };
            ranking.has_gap |= self.status == Status::Satisfied;
            let no_worse = targets.iter().zip(&ranking.values).take(next + 1).map(|(each, &value)| each.view.le(value));
            self.search.set_move(mover);
            let settled = ranking.objectives.iter().zip(&ranking.values).take(next + 1);
            let settled = settled.filter(|(objective, _)| objective.real().is_none());
            let bounds = settled.map(|(objective, &value)| objective.minimized().le(value)).collect();
            let goal = self.minimizing(targets[next]).assuming(no_worse);
            let goal = self.described(goal, Some(&ranking.objectives[next]), bounds);
            self.begin_within_limits(Some(targets[next]), goal);
        }
    }

    /// For each target, the greatest value that is no worse than in `solution`, at which the search is.
    fn values_of(&self, targets: &[Target], solution: &Solution) -> Vec<i64> {
        let value = |target: &Target| match target.at_point(&solution.reals) {
            Some(value) => self.boxes.no_worse_than(target.view, target.user_real(value)),
            None => self.search.state().min(target.view),
        };
        targets.iter().map(value).collect()
    }
}
