//! What the solving thread does.

use std::ops::ControlFlow;
use std::time::Duration;

use conche::{Constraint, Error, Limits, Portfolio, Solution, Solver, Status};

use super::channel::End;
use super::{Channel, State};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// One solution, or with an objective the best.
    Solve,
    /// Every solution, or with an objective ever better ones.
    List,
    MinimalConflict,
}

pub(crate) struct Request {
    pub(crate) goal: Goal,
    pub(crate) assumptions: Vec<Constraint>,
    pub(crate) time_limit: Option<Duration>,
    /// In bytes.
    pub(crate) memory_limit: Option<u64>,
    pub(crate) relative_gap: Option<f64>,
    pub(crate) threads: usize,
}

impl Request {
    pub(super) fn run(self, state: &mut State, channel: &Channel) -> Result<End, Error> {
        let limits = self.time_limit.into_iter().fold(Limits::new(), Limits::time);
        let limits = self.memory_limit.into_iter().fold(limits, Limits::memory);
        let limits = self.relative_gap.into_iter().fold(limits, Limits::relative_gap);
        limits.check()?;
        let visit = |solution: &Solution| {
            let flow = channel.offer(solution);
            if self.goal == Goal::Solve && solution.objective().is_none() { ControlFlow::Break(()) } else { flow }
        };
        if self.threads > 1 {
            return self.in_parallel(state, limits, visit);
        }
        let solver = match state.solver_within(limits.clone()) {
            Err(error) if let Some(status) = error.as_stop() => return Ok(End::new(status)),
            solver => solver?,
        };
        solver.set_limits(limits);
        match solver.assume(self.assumptions.iter().cloned()) {
            Err(error) if let Some(status) = error.as_stop() => return Ok(End::new(status)),
            outcome => outcome?,
        }
        if self.goal == Goal::MinimalConflict {
            return minimal_conflict(solver);
        }
        let solver = state.for_each(visit)?;
        let status = solver.status();
        if let Some(error) = solver.error() {
            return Err(error.clone());
        }
        let assumptions = if status == Status::Infeasible { solver.failed_assumptions() } else { Vec::new() };
        let (bound, statistics, history) = (solver.objective_bound(), solver.statistics(), solver.history());
        Ok(End { bound, statistics, history, assumptions, ..End::new(status) })
    }

    /// A portfolio builds its own solvers, and has no assumptions. So they are posted, and all are blamed.
    fn in_parallel(
        &self,
        state: &mut State,
        limits: Limits,
        visit: impl Fn(&Solution) -> ControlFlow<()> + Sync,
    ) -> Result<End, Error> {
        let mut model = state.snapshot()?;
        self.assumptions
            .iter()
            .for_each(|assumption| _ = model.post_named("among the assumptions", assumption.clone()));
        let portfolio = Portfolio::new(&model, state.options.clone().limits(limits), self.threads);
        let summary = if self.goal == Goal::Solve && model.objective().is_none() {
            portfolio.solve().inspect(|summary| _ = summary.solution.as_ref().map(&visit))?
        } else {
            portfolio.for_each(visit)?
        };
        let assumptions = (0..self.assumptions.len()).filter(|_| summary.status == Status::Infeasible).collect();
        Ok(End {
            bound: summary.objective_bound,
            statistics: summary.statistics,
            history: summary.history,
            assumptions,
            ..End::new(summary.status)
        })
    }
}

fn minimal_conflict(solver: &Solver) -> Result<End, Error> {
    let (diagnosis, model) = (solver.minimal_conflict()?, solver.model());
    let Some(conflict) = diagnosis.conflict else { return Ok(End::new(diagnosis.status)) };
    let name = |&id| match model.constraint_name(id) {
        Some(name) => name.to_owned(),
        None => model.show(&model.constraints()[id.index()]),
    };
    let names = conflict.constraints.iter().map(name).collect();
    Ok(End {
        assumptions: conflict.assumptions,
        conflict: Some((names, conflict.is_minimal)),
        ..End::new(diagnosis.status)
    })
}
