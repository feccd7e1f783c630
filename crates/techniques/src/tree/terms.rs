//! Conflict-driven runs that each make one term of the objective better than it is in the best solution.
//!
//! A run that only asks for a better total stays near the best solution, and works on the terms that are easiest to
//! change, which are the light ones. Here a term is drawn by its weight, and the rest of the solution must give way.
//! That takes linear time for each run.

use conche_engine::Atom;
use conche_portfolio::{Info, Shared, Technique, Turn};
use conche_search::moves::{Move, Schedule};
use conche_search::strategy::{Sequence, Strategy};
use conche_search::{DeadEnd, State};

use crate::ObjectiveSum;

/// The failures of the shortest run.
const SHORTEST_RUN: u64 = 50;

pub(super) struct TermRuns {
    info: Info,
    objective: ObjectiveSum,
    strategy: Sequence,
    runs: u64,
    floor: usize,
    /// The count of failures at which this run ends, and the best value when it began.
    end: u64,
    best: Option<i64>,
}

impl TermRuns {
    pub(super) fn new(info: Info, objective: ObjectiveSum, strategy: Sequence) -> Self {
        Self { info, objective, strategy, runs: 0, floor: 0, end: 0, best: None }
    }

    /// That a term is better than in the best solution, if the domains allow that of any.
    fn draw(&self, state: &mut State) -> Option<Atom> {
        let mut total = 0;
        let mut options = Vec::new();
        for &(weight, x) in &self.objective.terms {
            if let Some(value) = state.best_value(x).filter(|&value| state.min(x) < value && value <= state.max(x)) {
                total += weight.unsigned_abs();
                options.push((total, x.le(value - 1)));
            }
        }
        state.charge(self.objective.terms.len() as u64);
        let drawn = state.random_below(total.max(1));
        options.into_iter().find(|option| drawn < option.0).map(|option| option.1)
    }

    fn open_run(&mut self, state: &mut State) {
        self.end = state.failures().saturating_add(Schedule::luby(SHORTEST_RUN, 2).length(self.runs));
        self.best = state.best();
        if let Some(atom) = self.draw(state) {
            state.pin(atom);
        }
    }
}

impl Technique for TermRuns {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, _: u64) -> Turn {
        match shared.state() {
            Some(state) if state.best().is_some() && state.objective() == Some(self.objective.view) => Turn::Search,
            _ => Turn::Idle,
        }
    }

    fn mover(&mut self) -> Option<&mut dyn Move> {
        Some(self)
    }

    fn as_move(&self) -> Option<&dyn Move> {
        Some(self)
    }
}

impl Move for TermRuns {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        self.open_run(state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        self.strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        match state.take_other_branch(dead_end) {
            Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) if depth <= self.floor => {
                return Err(last);
            }
            Ok(()) if state.best() == self.best && state.failures() < self.end => return Ok(()),
            _ => self.runs += u64::from(state.failures() >= self.end),
        }
        state.restart_with_nogoods(self.floor);
        self.open_run(state);
        Ok(())
    }

    fn strategy(&self) -> Option<&dyn Strategy> {
        Some(&self.strategy)
    }
}
