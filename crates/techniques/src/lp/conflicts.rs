//! Conflict-driven search with the relaxation at each node.
//!
//! Branch and cut decides what the point leaves fractional, which suits a model that its rows describe well. Where the
//! rows only bound the cost of a logical model, the atoms of recent conflicts are the better decisions.
//!
//! A conflict with the relaxation can cost a hundred times as much as one without, and pays only if it refutes a far
//! larger subtree. The glue of its clause, which is the number of levels that it spans, measures that. So each run is
//! followed by a control run without the relaxation, and the share of the work follows the ratio of their glues.

use std::sync::{Arc, Mutex};

use conche_relax::CutKinds;
use conche_search::moves::{Move, Schedule};
use conche_search::strategy::{Sequence, Strategy};
use conche_search::{DeadEnd, State};

use super::Relaxer;
use crate::lock::lock;

const WORK_PER_CALL: u64 = 200_000;
/// The work before its first turn, so that a short solve does not pay for the trial.
const FIRST_TURN: u64 = 80_000_000;
/// The failures of the shortest run. A run also ends once it has taken this part of all the work.
const SHORTEST_RUN: u64 = 30;
const LONGEST_RUN: u64 = 16;
/// The glues are trusted after so many clauses. Until then the share is that of a trial, which fades with its work.
const LEAST_SAMPLE: f64 = 60.0;
const TRIAL_SHARE: f64 = 0.8;
const TRIAL_WORK: f64 = 1.5e8;
/// What is left of a sample after each further clause.
const MEMORY: f64 = 0.995;
/// The share is least while the relaxation saves no more than the first part of the glue, and greatest from the second.
const SAVINGS: (f64, f64) = (0.1, 0.35);
const SHARES: (f64, f64) = (0.04, 3.0);

/// The glues of the recent pairs of runs.
#[derive(Clone, Copy, Debug, Default)]
struct Sample {
    clauses: f64,
    with_relaxation: f64,
    without: f64,
    work: u64,
}

impl Sample {
    fn share(self) -> f64 {
        // A learner that makes no clauses gives no glues.
        if self.clauses < LEAST_SAMPLE || self.without == 0.0 {
            return (TRIAL_SHARE * (TRIAL_WORK / (TRIAL_WORK + self.work as f64)).powi(2)).max(SHARES.0);
        }
        let saving = 1.0 - self.with_relaxation / self.without;
        let merit = ((saving - SAVINGS.0) / (SAVINGS.1 - SAVINGS.0)).clamp(0.0, 1.0);
        SHARES.0 + (SHARES.1 - SHARES.0) * merit * merit
    }
}

/// The counts when a run began.
#[derive(Clone, Copy, Default)]
struct Counts {
    work: u64,
    failures: u64,
    glue: u64,
}

impl Counts {
    fn of(state: &State) -> Self {
        Self { work: state.work(), failures: state.failures(), glue: state.total_glue() }
    }
}

pub(super) struct ConflictRuns {
    relaxer: Relaxer,
    strategy: Sequence,
    sample: Arc<Mutex<Sample>>,
    runs: u64,
    floor: usize,
    began: Counts,
    /// The failures and the work that this run may have.
    length: u64,
    budget: u64,
    /// During a control run, the counts when the run with the relaxation began.
    control_of: Option<Counts>,
}

impl ConflictRuns {
    pub(super) fn new(relaxer: Relaxer, strategy: Sequence) -> Self {
        let (sample, began) = Default::default();
        Self { relaxer, strategy, sample, runs: 0, floor: 0, began, length: 0, budget: 0, control_of: None }
    }

    pub(super) fn shares(&self) -> impl Fn(&State) -> Option<(f64, f64)> + Send + use<> {
        let (relaxer, sample) = (self.relaxer.clone(), Arc::clone(&self.sample));
        move |state| {
            let is_due = (state.work() >= FIRST_TURN || relaxer.is_forced) && state.is_logging();
            let is_ready = is_due && relaxer.is_loaded(state) && relaxer.standing().is_solved;
            is_ready.then(|| lock(&sample).share()).map(|share| (share, share))
        }
    }

    fn open_run(&mut self, state: &State) {
        let length = Schedule::luby(SHORTEST_RUN, 2).length(self.runs);
        self.budget = state.work() / LONGEST_RUN;
        (self.began, self.length, self.control_of) = (Counts::of(state), length, None);
    }

    fn end_run(&mut self, state: &mut State) {
        let now = Counts::of(state);
        if self.control_of.is_none() && now.failures > self.began.failures {
            (self.control_of, self.length, self.began) = (Some(self.began), now.failures - self.began.failures, now);
            // No restart is counted, since the turn must last until the control run is over.
            return state.backtrack_to(self.floor);
        }
        let mut sample = lock(&self.sample);
        sample.work += now.work - self.control_of.unwrap_or(self.began).work;
        if let Some(first) = self.control_of.filter(|_| now.failures > self.began.failures) {
            let (clauses, kept) = (self.length as f64, MEMORY.powf(self.length as f64));
            let control_mean = (now.glue - self.began.glue) as f64 / (now.failures - self.began.failures) as f64;
            sample.clauses += clauses;
            sample.with_relaxation = kept * sample.with_relaxation + (self.began.glue - first.glue) as f64;
            sample.without = kept * sample.without + clauses * control_mean;
        }
        drop(sample);
        self.runs += 1;
        state.restart_with_nogoods(self.floor);
        self.open_run(state);
    }
}

impl Move for ConflictRuns {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        self.open_run(state);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        // A dive that is cut short learns nothing, so it may run over.
        let overrun = if state.failures() == self.began.failures { self.budget } else { 0 };
        if state.work() > self.began.work + self.budget + overrun {
            self.end_run(state);
            return true;
        }
        let has_pruned =
            self.control_of.is_none() && self.relaxer.solve(state, WORK_PER_CALL, CutKinds::NONE).is_none();
        has_pruned || self.strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.relaxer.standing().dead_ends += u64::from(self.control_of.is_none());
        state.take_other_branch(dead_end)?;
        if state.failures() >= self.began.failures + self.length {
            self.end_run(state);
        }
        Ok(())
    }
}
