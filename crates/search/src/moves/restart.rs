//! Restarts. What a run has refuted is kept as nogoods, so the search stays complete.

use std::sync::Arc;

use super::{Move, Schedule};
use crate::{DeadEnd, State, Statistics};

/// What the length of a run is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Counter {
    /// Failures.
    Failures,
    /// Nodes.
    Nodes,
    /// Levels undone.
    Backtracks,
    /// Solutions.
    Solutions,
    /// [Work](State::work), which follows the time but is the same in every run.
    Work,
    /// Milliseconds of search. Runs that count these do not repeat.
    Milliseconds,
}

impl Counter {
    #[inline]
    pub(crate) fn read(self, state: &State) -> u64 {
        match self {
            Self::Failures => state.statistics.failures,
            Self::Nodes => state.statistics.nodes,
            Self::Backtracks => state.statistics.backtracks,
            Self::Solutions => state.statistics.solutions,
            Self::Work => state.work(),
            Self::Milliseconds => state.statistics().solve_time.as_millis() as u64,
        }
    }
}

type IsMet = dyn Fn(&Statistics, &Statistics) -> bool + Send + Sync;

/// When to restart.
#[derive(Clone, derive_more::Debug)]
pub struct Restarts {
    schedule: Schedule,
    counter: Counter,
    cap: u64,
    #[debug(skip)]
    criterion: Option<Arc<IsMet>>,
}

impl Restarts {
    /// Whenever the failures of a run reach its length in `schedule`.
    pub fn new(schedule: Schedule) -> Self {
        Self { schedule, counter: Counter::Failures, cap: u64::MAX, criterion: None }
    }

    /// Whenever `is_met` says so. It is asked at the dead ends of a run that has had a failure, with the statistics at
    /// the start of the run and now.
    pub fn when(is_met: impl Fn(&Statistics, &Statistics) -> bool + Send + Sync + 'static) -> Self {
        Self { criterion: Some(Arc::new(is_met)), ..Self::new(Schedule::constant(1)) }
    }

    /// After each solution.
    pub fn on_solution() -> Self {
        Self::new(Schedule::constant(1)).counting(Counter::Solutions)
    }

    /// Counts something else than failures.
    pub fn counting(self, counter: Counter) -> Self {
        Self { counter, ..self }
    }

    /// Stops restarting after `count` restarts.
    pub fn at_most(self, count: u64) -> Self {
        Self { cap: count, ..self }
    }
}

/// Another move, started again from the top now and then.
///
/// A depth-first run ends at a dead end, so each makes progress. Nogoods do not keep the progress of greedy decisions,
/// nor of a move that [may come back](Move::may_come_back); such runs grow longer than the schedule, so that one ends.
#[derive(Debug)]
pub struct WithRestarts<M> {
    inner: M,
    restarts: Restarts,
    floor: usize,
    runs: u64,
    /// The least length of a run.
    shortest: u64,
    /// The count at which this run ends.
    end: u64,
    /// The statistics at the start of this run, if a criterion reads them.
    before: Statistics,
}

impl<M: Move> WithRestarts<M> {
    /// Restarts `inner` as `restarts` says.
    pub fn new(inner: M, restarts: Restarts) -> Self {
        Self { inner, restarts, floor: 0, runs: 0, shortest: 0, end: 0, before: Statistics::default() }
    }

    fn start_run(&mut self, state: &mut State) {
        let Restarts { schedule, counter, cap, criterion } = &self.restarts;
        let length = if self.runs < *cap { schedule.length(self.runs).max(self.shortest) } else { u64::MAX };
        self.end = counter.read(state).saturating_add(length);
        if criterion.is_some() {
            self.before = state.statistics();
        }
        self.inner.start(state);
    }

    fn meets_criterion(&self, state: &State) -> bool {
        self.restarts.criterion.as_ref().is_none_or(|is_met| is_met(&self.before, &state.statistics()))
    }
}

impl<M: Move> Move for WithRestarts<M> {
    fn start(&mut self, state: &mut State) {
        (self.floor, self.runs, self.shortest) = (state.pinned().len(), 0, 0);
        self.start_run(state);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        self.inner.extend(state)
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.inner.repair(state, dead_end)?;
        if self.restarts.counter.read(state) >= self.end && self.meets_criterion(state) {
            let loses_progress = self.inner.may_come_back() || state.path().iter().any(|each| each.is_greedy());
            if loses_progress && self.restarts.counter != Counter::Solutions {
                self.shortest = self.shortest.saturating_add(self.shortest / 8 + 1);
            }
            state.restart_with_nogoods(self.floor);
            self.runs += 1;
            self.start_run(state);
        }
        Ok(())
    }

    fn inner(&self) -> Option<&dyn Move> {
        Some(&self.inner)
    }
}
