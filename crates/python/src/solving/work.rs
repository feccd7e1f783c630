//! What the solving thread does.

use std::ops::ControlFlow;
use std::sync::Arc;

use conche::{ConstraintId, Error, Fault, Model, Options, Portfolio, RealBox, Solution, Solver, Status, Subject};
use log::Log;

use super::channel::End;
use super::{Channel, Goal, Request, Side, State};
use crate::solution::Value;

impl Request {
    pub(super) fn run(
        self,
        state: &mut State,
        channel: &Arc<Channel>,
        logger: Option<Arc<dyn Log>>,
    ) -> Result<End, Error> {
        let earlier = state.last_search.replace(Arc::clone(channel));
        if let (Goal::Resume, Some(earlier)) = (&self.goal, earlier) {
            if self.offer_untaken(state, &earlier, channel).is_break() {
                return Ok(End::new(Status::Interrupted));
            }
        } else {
            state.untaken.clear();
        }
        let options = state.options(self.limits.clone(), logger.clone());
        let end = match &self.goal {
            Goal::Compromise(costs) => {
                let costs = costs.iter().map(|(name, cost)| (&**name, *cost));
                let found = self.model(state)?.compromise(costs, options)?;
                let rules = Some(found.given_up.into_iter().map(|(_, name)| name).collect());
                Ok(End { rules, solutions: Vec::from_iter(found.solution), ..End::new(found.status) })
            }
            Goal::Diverse { xs, count, difference } => {
                let found = self.model(state)?.diverse(xs, *count, *difference, options)?;
                Ok(End { solutions: found.solutions, ..End::new(found.status) })
            }
            Goal::Solve | Goal::List if self.threads > 1 => self.in_parallel(state, options, channel),
            _ => self.on_solver(state, channel, logger),
        };
        match end {
            Err(error) if let Some(status) = error.as_stop() => Ok(End::new(status)),
            end => end,
        }
    }

    /// A listing runs ahead, so one that is resumed begins with what the `earlier` one found and did not hand over.
    fn offer_untaken(&self, state: &mut State, earlier: &Channel, channel: &Channel) -> ControlFlow<()> {
        let board = earlier.board();
        board.queue.iter().chain(&board.late).rev().for_each(|it| state.untaken.push_front(it.clone()));
        channel.board().latest.clone_from(&board.latest);
        drop(board);
        while let Some(solution) = state.untaken.pop_front() {
            self.offer(channel, &solution)?;
        }
        ControlFlow::Continue(())
    }

    /// The model for a search that builds its own solvers. That has no assumptions, so they are posted.
    fn model(&self, state: &mut State) -> Result<Model, Error> {
        let mut model = state.snapshot()?;
        self.assumptions.iter().for_each(|it| _ = model.post_named("among the assumptions", it.clone()));
        Ok(model)
    }

    fn offer(&self, channel: &Channel, solution: &Solution) -> ControlFlow<()> {
        let flow = channel.offer(solution);
        let is_optimizing = solution.objective().is_some() || solution.real_objective().is_some();
        if matches!(self.goal, Goal::Solve) && !is_optimizing { ControlFlow::Break(()) } else { flow }
    }

    fn on_solver(&self, state: &mut State, channel: &Channel, logger: Option<Arc<dyn Log>>) -> Result<End, Error> {
        let solver = state.solver_within(self.limits.clone(), logger.clone())?;
        solver.set_limits(self.limits.clone());
        solver.set_logger(logger);
        if !matches!(self.goal, Goal::Resume) {
            solver.assume(self.assumptions.iter().cloned())?;
        }
        let mut end = match &self.goal {
            Goal::MinimalConflict => return minimal_conflict(solver),
            Goal::Lexicographic(objectives) => {
                let solutions = Vec::from_iter(solver.lexicographic(objectives.iter().cloned())?.solution);
                End { solutions, ..end_of(solver)? }
            }
            Goal::Pareto(objectives) => {
                let solutions = solver.pareto_front(objectives.iter().cloned())?.solutions;
                End { solutions, ..end_of(solver)? }
            }
            Goal::Boxes(sides) => {
                let boxes = solver.boxes()?.map(|found| ends(&found, sides)).collect::<Result<_, _>>()?;
                End { boxes, ..end_of(solver)? }
            }
            Goal::Resume => {
                let _ = solver.resume().try_for_each(|solution| self.offer(channel, &solution));
                solver.end_log();
                end_of(solver)?
            }
            _ => end_of(state.for_each(|solution| self.offer(channel, solution))?)?,
        };
        end.tree = state.tree.as_ref().map(ToString::to_string);
        Ok(end)
    }

    /// With no solution, all the assumptions are blamed.
    fn in_parallel(&self, state: &mut State, options: Options, channel: &Channel) -> Result<End, Error> {
        let (model, visit) = (self.model(state)?, |solution: &Solution| self.offer(channel, solution));
        let portfolio = Portfolio::new(&model, options, self.threads);
        let summary = if matches!(self.goal, Goal::Solve) && model.objective().is_none() {
            portfolio.solve().inspect(|summary| _ = summary.solution.as_ref().map(visit))?
        } else {
            portfolio.for_each(visit)?
        };
        Ok(End {
            bound: Value::either(summary.real_objective_bound, summary.objective_bound),
            statistics: summary.statistics,
            history: summary.history,
            assumptions: (0..self.assumptions.len()).filter(|_| summary.status == Status::Infeasible).collect(),
            warnings: summary.warnings.iter().map(ToString::to_string).collect(),
            ..End::new(summary.status)
        })
    }
}

fn end_of(solver: &Solver) -> Result<End, Error> {
    solver.error().cloned().map_or(Ok(()), Err)?;
    let status = solver.status();
    Ok(End {
        bound: Value::either(solver.real_objective_bound(), solver.objective_bound()),
        statistics: solver.statistics(),
        history: solver.history(),
        assumptions: if status == Status::Infeasible { solver.failed_assumptions() } else { Vec::new() },
        warnings: solver.warnings().iter().map(ToString::to_string).collect(),
        ..End::new(status)
    })
}

fn ends(found: &RealBox, sides: &[Side]) -> Result<Vec<(f64, f64)>, Error> {
    let ends = |side: &Side| match side {
        Side::Real(real) => found.interval(*real).map(|interval| (interval.lower(), interval.upper())),
        Side::Int(expr) => found.get(expr).map(|value| (value as f64, value as f64)),
    };
    sides.iter().map(ends).collect::<Option<_>>().ok_or_else(|| Subject::Argument("boxes").has(Fault::Foreign).into())
}

/// The name of each constraint, or its text if it has none.
pub(crate) fn names(model: &Model, constraints: &[ConstraintId]) -> Vec<String> {
    let name = |&id| match model.constraint_name(id) {
        Some(name) => name.to_owned(),
        None => model.show(&model.constraints()[id.index()]),
    };
    constraints.iter().map(name).collect()
}

fn minimal_conflict(solver: &Solver) -> Result<End, Error> {
    let diagnosis = solver.minimal_conflict()?;
    let Some(conflict) = diagnosis.conflict else { return Ok(End::new(diagnosis.status)) };
    Ok(End {
        rules: Some(names(solver.model(), &conflict.constraints)),
        assumptions: conflict.assumptions,
        is_minimal: conflict.is_minimal,
        ..End::new(diagnosis.status)
    })
}
