//! MiniZinc's `on_restart` (Dekker, de la Banda, Schutt, Stuckey and Tack): a model writes its own metaheuristic, with
//! variables that the solver sets anew at each restart.
//!
//! Those variables are pinned decisions, so what a run learns stays true of the model in which they are free. A run
//! ends at a solution, when it is exhausted, or when its nodes are spent.

use conche::engine::{Atom, IntView};
use conche::search::moves::Move;
use conche::search::{DeadEnd, State};
use conche::{RealView, Schedule};

/// What the solver does with a variable of the model. A real is given by its code.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Feed<X> {
    /// Sets it to how the last run ended.
    Status(X),
    /// Sets `output` to the value that `input` last had.
    LastValue {
        input: X,
        output: X,
    },
    /// Sets it to a number drawn from `min..=max`.
    UniformInt {
        min: i64,
        max: i64,
        output: X,
    },
    UniformReal {
        min: f64,
        max: f64,
        output: X,
    },
    /// Sets `output` to the value of `input` in the last solution.
    Solution {
        input: X,
        output: X,
    },
    /// Once it is positive, ends the search as complete after the current run.
    Complete(X),
}

impl<X> Feed<X> {
    pub(crate) fn map<Y>(&self, mut convert: impl FnMut(&X) -> Y) -> Feed<Y> {
        match self {
            Self::Status(x) => Feed::Status(convert(x)),
            Self::LastValue { input, output } => Feed::LastValue { input: convert(input), output: convert(output) },
            &Self::UniformInt { min, max, ref output } => Feed::UniformInt { min, max, output: convert(output) },
            &Self::UniformReal { min, max, ref output } => Feed::UniformReal { min, max, output: convert(output) },
            Self::Solution { input, output } => Feed::Solution { input: convert(input), output: convert(output) },
            Self::Complete(x) => Feed::Complete(convert(x)),
        }
    }

    fn input(&self) -> Option<X>
    where
        X: Copy,
    {
        match *self {
            Self::LastValue { input, .. } | Self::Solution { input, .. } => Some(input),
            _ => None,
        }
    }

    /// What a model computes from its status and its last values must be known even if the neighbourhood then fails.
    fn rank(&self) -> usize {
        match self {
            Self::Status(_) => 0,
            Self::LastValue { .. } => 1,
            Self::Solution { .. } => 3,
            _ => 2,
        }
    }
}

/// How a run ended, as MiniZinc numbers it. No run goes on from a solution, so none ends as `OPT`.
#[derive(Clone, Copy)]
enum Status {
    Start = 1,
    Unknown = 2,
    Unsat = 3,
    Sat = 4,
}

/// The least and the greatest value. They differ only for a real.
type Bounds = (i64, i64);

fn bounds(state: &State, x: IntView) -> Bounds {
    (state.min(x), state.max(x))
}

/// Whether `x` is fixed, or is a real that only rounding keeps from being so.
fn has_value(state: &State, x: IntView) -> bool {
    const ROUNDING: f64 = 1e-10;

    if !state.is_ordinal(x.var()) {
        return state.is_fixed(x);
    }
    let values = RealView::from_codes(x).interval(state);
    values.upper() - values.lower() <= ROUNDING * values.abs().lower().max(1.0)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Pinning,
    Searching,
}

pub(crate) struct OnRestart {
    inner: Box<dyn Move>,
    feeds: Vec<Feed<IntView>>,
    /// The nodes of each run, if they are limited.
    schedule: Option<Schedule>,
    /// For each feed: the value that it remembers, and that of its input at the last leaf.
    remembered: Vec<Option<Bounds>>,
    at_leaf: Vec<Option<Bounds>>,
    /// Whether the model has asked to end: whatever this run finds, and at the last leaf.
    is_run_last: bool,
    is_leaf_last: bool,
    /// What this run has yet to pin, the next last.
    waiting: Vec<Atom>,
    stage: Stage,
    floor: usize,
    runs: u64,
    /// The counts of solutions and of skipped leaves when the run began, and that of nodes at which it ends.
    solutions: u64,
    skipped_leaves: u64,
    end: u64,
}

impl OnRestart {
    pub(crate) fn new(inner: Box<dyn Move>, mut feeds: Vec<Feed<IntView>>, schedule: Option<Schedule>) -> Self {
        feeds.sort_by_key(Feed::rank);
        Self {
            inner,
            remembered: vec![None; feeds.len()],
            at_leaf: vec![None; feeds.len()],
            feeds,
            schedule,
            is_run_last: false,
            is_leaf_last: false,
            waiting: Vec::new(),
            stage: Stage::Pinning,
            floor: 0,
            runs: 0,
            solutions: 0,
            skipped_leaves: 0,
            end: 0,
        }
    }

    fn open_run(&mut self, state: &mut State, status: Status) {
        self.stage = Stage::Pinning;
        self.solutions = state.solutions();
        self.skipped_leaves = state.skipped_leaves();
        self.waiting.clear();
        for (&feed, &remembered) in self.feeds.iter().zip(&self.remembered) {
            let (output, value) = match feed {
                Feed::Status(output) => (output, status as i64),
                Feed::UniformInt { min, max, output } => {
                    (output, min.wrapping_add_unsigned(state.random_below(max.abs_diff(min) + 1)))
                }
                Feed::UniformReal { min, max, output } => {
                    let share = state.random_fraction();
                    (output, RealView::code((min * (1.0 - share) + max * share).clamp(min, max)))
                }
                Feed::LastValue { output, .. } | Feed::Solution { output, .. } => {
                    self.waiting.extend(remembered.into_iter().flat_map(|(min, max)| [output.ge(min), output.le(max)]));
                    continue;
                }
                Feed::Complete(_) => continue,
            };
            self.waiting.extend([output.ge(value), output.le(value)]);
        }
        self.waiting.reverse();
    }

    /// Notes the inputs of the last values that have one.
    fn note_last_values(&mut self, state: &State) {
        let last_values = self.feeds.iter().zip(&mut self.remembered).take_while(|(feed, _)| feed.rank() <= 1);
        for (feed, remembered) in last_values {
            if let Some(input) = feed.input()
                && has_value(state, input)
            {
                *remembered = Some(bounds(state, input));
            }
        }
    }

    /// Notes every input as it was in the last solution. A leaf does not yet tell the value of a real.
    fn note_solution(&mut self, state: &State) {
        for ((feed, remembered), at_leaf) in self.feeds.iter().zip(&mut self.remembered).zip(&self.at_leaf) {
            if let Some(input) = feed.input() {
                *remembered = state.point_of(input.var()).or(*at_leaf);
            }
        }
    }

    /// Whether the model asks to end. A marker that search was free to choose says nothing.
    fn is_marked(&self, state: &State) -> bool {
        let is_chosen =
            |x: IntView| state.path().iter().skip(state.pinned().len()).any(|it| it.atom().var() == x.var());
        self.feeds.iter().any(|feed| matches!(*feed, Feed::Complete(x) if state.min(x) > 0 && !is_chosen(x)))
    }

    /// Pins the next value, or else starts the search. Values are pinned one by one, so that what follows from the
    /// first ones is seen even if a later one fails.
    fn pin_next(&mut self, state: &mut State) -> bool {
        self.is_run_last |= self.is_marked(state);
        if let Some(atom) = std::iter::from_fn(|| self.waiting.pop()).find(|&atom| !state.holds(atom)) {
            state.pin(atom);
        } else {
            let length = self.schedule.as_ref().map_or(u64::MAX, |schedule| schedule.length(self.runs));
            (self.stage, self.end) = (Stage::Searching, state.statistics().nodes.saturating_add(length));
            self.inner.start(state);
        }
        true
    }

    fn end(&self, state: &mut State, last: DeadEnd) -> Result<(), DeadEnd> {
        state.unpin_to(self.floor);
        Err(last)
    }
}

impl Move for OnRestart {
    fn start(&mut self, state: &mut State) {
        (self.floor, self.runs) = (state.pinned().len(), 0);
        self.is_run_last = false;
        self.remembered.fill(None);
        self.open_run(state, Status::Start);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        self.note_last_values(state);
        if self.stage == Stage::Pinning {
            return self.pin_next(state);
        }
        if self.inner.extend(state) {
            return true;
        }
        // By the time that a repair hears of a solution, its values may be undone.
        for (feed, value) in self.feeds.iter().zip(&mut self.at_leaf) {
            *value = feed.input().map(|input| bounds(state, input));
        }
        self.is_leaf_last = self.is_marked(state);
        false
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let has_solution = state.solutions() > self.solutions;
        let outcome = match self.stage {
            Stage::Searching => self.inner.repair(state, dead_end),
            _ => state.take_other_branch(dead_end),
        };
        let status = match outcome {
            Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) if depth <= self.floor => {
                return self.end(state, last);
            }
            _ if has_solution => Status::Sat,
            Err(DeadEnd::Refuted(_)) if state.skipped_leaves() == self.skipped_leaves => Status::Unsat,
            Err(_) => Status::Unknown,
            Ok(()) if self.stage == Stage::Searching && state.statistics().nodes >= self.end => Status::Unknown,
            Ok(()) => return Ok(()),
        };
        if self.is_run_last || (has_solution && self.is_leaf_last) {
            state.waive_skipped_leaves();
            return self.end(state, DeadEnd::Refuted(self.floor));
        }
        if has_solution {
            self.note_solution(state);
        }
        state.restart_with_nogoods(self.floor);
        self.runs += 1;
        self.open_run(state, status);
        Ok(())
    }

    fn inner(&self) -> Option<&dyn Move> {
        Some(&*self.inner)
    }
}
