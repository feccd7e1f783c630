//! Depth-first runs of Luby lengths that probe the objective.
//!
//! Where each solution is only a little better than the last, the runs ask for more: the step doubles with each
//! solution, and falls back once a run has none. Runs may also leap: when solutions have stopped coming, some ask for
//! a large part of the gap at once. That leads away from the best solution, or else lets clauses raise the bound.

use conche_engine::FAR;

use conche_search::moves::{Move, Schedule};
use conche_search::strategy::{Sequence, Strategy};
use conche_search::{DeadEnd, State};

/// The target phases start afresh after so many runs.
const RUNS_PER_TARGET: u64 = 16;
/// After so many runs without a better solution, one run in this many is a leap.
const RUNS_BEFORE_LEAPS: u64 = 8;
const RUNS_PER_LEAP: u64 = 3;
/// A leap asks for a half of the gap, a quarter, and so on down to one part in two to this power.
const LEAP_HALVINGS: u64 = 4;

pub(super) struct Runs {
    strategy: Sequence,
    lengths: Schedule,
    runs: u64,
    floor: usize,
    /// The count of failures at which this run ends.
    end: u64,
    /// The best value when it began.
    best: Option<i64>,
    step: i64,
    leaps: bool,
    /// The count of runs when a better solution was last seen.
    improved_at: u64,
}

impl Runs {
    /// Runs of `strategy`, of which the shortest has so many failures.
    pub(super) fn new(strategy: Sequence, shortest: u64, leaps: bool) -> Self {
        let lengths = Schedule::luby(shortest, 2);
        Self { strategy, lengths, runs: 0, floor: 0, end: 0, best: None, step: 0, leaps, improved_at: 0 }
    }

    fn open_run(&mut self, state: &mut State) {
        if state.best() != self.best {
            self.improved_at = self.runs;
        }
        self.end = state.failures().saturating_add(self.lengths.length(self.runs));
        self.best = state.best();
        if let (Some(objective), Some(best), Some(bound)) = (state.objective(), state.best(), state.bound()) {
            let gap = best.saturating_sub(bound);
            self.step = self.step.min(gap / 2);
            // A far bound stands for none, and a leap towards it would rest on that stand-in.
            let step = match self.leap(gap, state) {
                Some(leap) if bound > -FAR => leap,
                _ => self.step,
            };
            if step > 1 {
                state.pin(objective.le(best - step));
            }
        }
    }

    /// The step of this run, if it is to be a leap.
    fn leap(&self, gap: i64, state: &mut State) -> Option<i64> {
        let is_due = self.leaps && self.runs >= self.improved_at + RUNS_BEFORE_LEAPS;
        if !is_due || state.random_below(RUNS_PER_LEAP) != 0 {
            return None;
        }
        Some(gap >> (1 + state.random_below(LEAP_HALVINGS)))
    }
}

impl Move for Runs {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        self.open_run(state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        self.strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let outcome = state.take_other_branch(dead_end);
        if let Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) = outcome
            && depth <= self.floor
        {
            return Err(last);
        }
        if state.best() != self.best {
            let gain = self.best.zip(state.best()).map_or(0, |(old, new)| old.saturating_sub(new));
            self.step = self.step.saturating_mul(2).max(1).min(gain.saturating_mul(2));
        } else if outcome.is_err() {
            self.step /= 4;
        } else if state.failures() >= self.end {
            self.runs += 1;
            self.step /= 8;
            if self.runs.is_multiple_of(RUNS_PER_TARGET) {
                state.rephase();
            }
        } else {
            return Ok(());
        }
        state.restart_with_nogoods(self.floor);
        self.open_run(state);
        Ok(())
    }

    fn strategy(&self) -> Option<&dyn Strategy> {
        Some(&self.strategy)
    }
}
