//! Conflict-driven search with the relaxation at each node.
//!
//! Branch and cut decides what the point leaves fractional, which suits a model that its rows describe well. Where the
//! rows only bound the cost of a logical model, the atoms of recent conflicts are the better decisions.
//!
//! A conflict with the relaxation can cost a hundred times as much as one without, and pays only if it refutes a far
//! larger subtree. The glue of its clause, which is the number of levels that it spans, measures that. So each run is
//! followed by a control run without the relaxation, and its worth follows the ratio of their glues.

use conche_portfolio::{Info, Report, Shared, Technique, Turn};
use conche_relax::CutKinds;
use conche_search::moves::{Move, Schedule};
use conche_search::strategy::{Sequence, Strategy};
use conche_search::{DeadEnd, State};

use super::Relaxer;

const WORK_PER_CALL: u64 = 200_000;
/// The failures of the shortest run. A run also ends once it has taken this part of all the work.
const SHORTEST_RUN: u64 = 30;
const LONGEST_RUN: u64 = 16;
/// The glues are trusted after so many clauses. Until then it has this worth.
const LEAST_SAMPLE: f64 = 60.0;
const WORTH_ON_TRIAL: f64 = 0.27;
/// What is left of a sample after each further clause.
const MEMORY: f64 = 0.995;
/// It is worth nothing while the relaxation saves no more than the first part of the glue, and most from the second.
const SAVINGS: (f64, f64) = (0.1, 0.35);

/// The glues of the recent pairs of runs.
#[derive(Clone, Copy, Debug, Default)]
struct Sample {
    clauses: f64,
    with_relaxation: f64,
    without: f64,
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

struct ConflictRuns {
    info: Info,
    relaxer: Relaxer,
    strategy: Sequence,
    sample: Sample,
    runs: u64,
    floor: usize,
    began: Counts,
    /// The failures and the work that this run may have.
    length: u64,
    budget: u64,
    /// During a control run, the counts when the run with the relaxation began.
    control_of: Option<Counts>,
}

pub(crate) fn conflicts(info: Info, relaxer: Relaxer, strategy: Sequence) -> Box<dyn Technique> {
    Box::new(ConflictRuns {
        info,
        relaxer,
        strategy,
        sample: Sample::default(),
        runs: 0,
        floor: 0,
        began: Counts::default(),
        length: 0,
        budget: 0,
        control_of: None,
    })
}

impl ConflictRuns {
    fn open_run(&mut self, state: &State) {
        self.length = Schedule::luby(SHORTEST_RUN, 2).length(self.runs);
        self.budget = state.work() / LONGEST_RUN;
        self.began = Counts::of(state);
        self.control_of = None;
    }

    fn end_run(&mut self, state: &mut State) {
        let now = Counts::of(state);
        let failures = now.failures - self.began.failures;
        match self.control_of {
            None if failures > 0 => {
                self.control_of = Some(self.began);
                self.length = failures;
                self.began = now;
                // No restart is counted, since the turn must last until the control run is over.
                return state.backtrack_to(self.floor);
            }
            Some(first) if failures > 0 => {
                let clauses = self.length as f64;
                let kept = MEMORY.powf(clauses);
                let control_mean = (now.glue - self.began.glue) as f64 / failures as f64;
                let sample = &mut self.sample;
                sample.clauses += clauses;
                sample.with_relaxation = kept * sample.with_relaxation + (self.began.glue - first.glue) as f64;
                sample.without = kept * sample.without + clauses * control_mean;
            }
            _ => {}
        }
        self.runs += 1;
        state.restart_with_nogoods(self.floor);
        self.open_run(state);
    }
}

impl Technique for ConflictRuns {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, _: u64) -> Turn {
        match shared.state() {
            Some(state) if state.is_logging() && self.relaxer.has_root_point(state) => Turn::Search,
            _ => Turn::Idle,
        }
    }

    fn report(&self, _: &State) -> Report {
        let Sample { clauses, with_relaxation, without } = self.sample;
        // A learner that makes no clauses gives no glues.
        if clauses < LEAST_SAMPLE || without == 0.0 {
            return Report { worth: WORTH_ON_TRIAL, has_gained: false };
        }
        let saving = 1.0 - with_relaxation / without;
        let merit = ((saving - SAVINGS.0) / (SAVINGS.1 - SAVINGS.0)).clamp(0.0, 1.0);
        Report { worth: merit * merit, has_gained: merit > 0.0 }
    }

    fn mover(&mut self) -> Option<&mut dyn Move> {
        Some(self)
    }

    fn as_move(&self) -> Option<&dyn Move> {
        Some(self)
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
        state.take_other_branch(dead_end)?;
        if state.failures() >= self.began.failures + self.length {
            self.end_run(state);
        }
        Ok(())
    }
}
