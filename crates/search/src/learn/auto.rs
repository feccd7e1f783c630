//! Learning that is on only while it pays.
//!
//! No property of a model says whether it will, so this learner measures. It searches without learning, and now and
//! then takes a subtree that it has just refuted and refutes it again with learning, for at most a little more work.
//! The mode that took less goes on. The samples grow with the search, since the gain of learning does, and they are
//! a bounded share of it. All is counted in [`State::work`], so runs repeat.

use conche_engine::Atom;
use smart_default::SmartDefault;

use super::{ClauseLearning, Learn};
use crate::{DeadEnd, State};

/// The work before the first trial: about two milliseconds.
const FIRST_TRIAL: u64 = 500_000;
/// Each trial comes at this many times the work of the one before.
const SPACING: u64 = 4;
/// A sample is at least the work so far over this.
const SAMPLE_SHARE: u64 = 32;
/// Learning may take more than a sample by this part of it, since its gain grows with the size of the tree.
const ALLOWANCE: u64 = 5;
/// Learning that took less than a sample over this is not tried again.
const DECISIVE: u64 = 3;

#[derive(Debug, Default)]
enum Mode {
    #[default]
    Plain,
    /// Learning refutes `sample` again, which took `plain_work` without it.
    Trial {
        sample: Vec<Atom>,
        plain_work: u64,
        start: u64,
    },
    Learning,
    /// Learning is off, and at the next fixpoint its leftovers go: the literals, and the clauses unless they are
    /// needed to lead the search back to where it was.
    Tidying {
        keeps_clauses: bool,
    },
}

/// Switches between [`NoLearning`](super::NoLearning) and [`ClauseLearning`]. It keeps the order of the search, and
/// loses none of its progress. While the search keeps restarting, it learns.
#[derive(Debug, SmartDefault)]
pub struct AutoLearning {
    clauses: ClauseLearning,
    mode: Mode,
    #[default(FIRST_TRIAL)]
    first_trial: u64,
    /// The work when the goal began.
    origin: u64,
    /// The count of restarts that it has seen.
    restarts: u64,
    /// The work from which the current mode is put to the test.
    next_trial: u64,
    /// For each level, the work and the count of solutions when it was entered.
    entries: Vec<(u64, u64)>,
}

impl AutoLearning {
    /// The learner, which uses `clauses` while it learns.
    pub fn new(clauses: ClauseLearning) -> Self {
        Self { clauses, ..Self::default() }
    }

    /// Has the first trial after this much [work](State::work), in place of half a million.
    pub fn first_trial_after(self, work: u64) -> Self {
        Self { first_trial: work.max(1), ..self }
    }

    fn elapsed(&self, state: &State) -> u64 {
        state.work() - self.origin
    }

    /// The work of the subtree that has just failed, if it will do as a sample.
    fn sample_work(&self, state: &State) -> Option<u64> {
        let now = self.elapsed(state);
        let &(entered, solutions) = self.entries.get(state.level()).filter(|_| now >= self.next_trial)?;
        // Where subtrees of the right size are rare, the range of sizes widens. In a listing they are rare because
        // solutions are dense, and a small subtree without any hides that each solution would cost a clause.
        let is_listing = state.objective().is_none() && state.has_solution();
        let delay = if is_listing { 0 } else { now - self.next_trial };
        let (wanted, leeway) =
            (self.next_trial.div_ceil(SAMPLE_SHARE), (1 + 8 * delay / self.next_trial).saturating_pow(2));
        let sizes = wanted / leeway..=wanted.saturating_mul(2 * leeway).min(now / 2);
        let fits = sizes.contains(&(now - entered)) && solutions == state.solutions();
        let is_whole =
            || state.level() > state.pinned().len() && !state.path().iter().any(|decision| decision.is_greedy());
        (fits && is_whole()).then_some(now - entered)
    }

    fn start_trial(&mut self, state: &mut State, plain_work: u64) {
        let sample = state.path().iter().map(|decision| decision.atom()).collect();
        state.backtrack_to(state.level() - 1);
        state.switch_logging(true);
        self.mode = Mode::Trial { sample, plain_work, start: u64::MAX };
    }

    /// Leads the search back into the sample, or ends the trial. Tells whether it changed the path.
    fn follow_trial(&mut self, state: &mut State) -> bool {
        let now = self.elapsed(state);
        let Mode::Trial { sample, plain_work, start } = &mut self.mode else { return false };
        let (level, spent) = (state.level(), now.saturating_sub(*start));
        let has_left = state.pinned().iter().zip(&*sample).any(|(pinned, atom)| pinned != atom);
        let is_refuted = has_left || sample.get(level).is_some_and(|&atom| state.holds(!atom));
        if !is_refuted && spent <= *plain_work + *plain_work / ALLOWANCE {
            // The way down to the sample is not part of it.
            if level + 1 == sample.len() {
                *start = now.min(*start);
            }
            return sample.get(level).map(|&atom| state.decide(atom)).is_some();
        }
        let nogood: Vec<Atom> = sample.iter().map(|&atom| !atom).collect();
        self.next_trial = if is_refuted && spent * DECISIVE < *plain_work { u64::MAX } else { now * SPACING };
        if is_refuted {
            self.mode = Mode::Learning;
        } else {
            self.stop_learning(state, false);
        }
        let _ = state.engine.add_clause(nogood);
        true
    }

    fn stop_learning(&mut self, state: &mut State, keeps_clauses: bool) {
        // Only the reasons of the current path are left after this.
        state.engine.retain_learnt(|_| false);
        state.switch_logging(false);
        self.entries.clear();
        self.mode = Mode::Tidying { keeps_clauses };
    }

    fn is_learning(&self) -> bool {
        matches!(self.mode, Mode::Trial { .. } | Mode::Learning)
    }
}

impl Learn for AutoLearning {
    fn start(&mut self, state: &mut State) {
        // Assumptions are only told apart by explanations.
        let has_assumptions = state.base() > usize::from(state.selector.is_some());
        (self.mode, self.next_trial) =
            if has_assumptions { (Mode::Learning, u64::MAX) } else { (Mode::Plain, self.first_trial) };
        (self.origin, self.restarts) = (state.work(), state.restarts());
        self.entries.clear();
        state.engine.set_logging(has_assumptions);
    }

    #[inline]
    fn record(&mut self, state: &mut State) -> DeadEnd {
        if self.is_learning() {
            return self.clauses.record(state);
        }
        let Some(plain_work) = self.sample_work(state) else { return DeadEnd::Refuted(state.level()) };
        self.start_trial(state, plain_work);
        DeadEnd::Repaired
    }

    #[inline]
    fn resume(&mut self, state: &mut State) -> bool {
        if std::mem::replace(&mut self.restarts, state.restarts()) != state.restarts() {
            self.next_trial = self.next_trial.max(self.elapsed(state).saturating_mul(SPACING));
            // This also ends a trial, which would lead the new run into the old one's subtree.
            self.mode = Mode::Learning;
            if !state.is_logging() {
                state.switch_logging(true);
                return true;
            }
        }
        match self.mode {
            Mode::Plain => {
                // The move is about to enter the next level.
                let entry = (self.elapsed(state), state.solutions());
                self.entries.truncate(state.level() + 1);
                self.entries.resize(state.level() + 2, entry);
                false
            }
            Mode::Learning if self.elapsed(state) >= self.next_trial => {
                self.stop_learning(state, true);
                true
            }
            Mode::Tidying { keeps_clauses } => {
                state.engine.retain_learnt(|_| keeps_clauses);
                self.mode = Mode::Plain;
                true
            }
            _ => self.clauses.resume(state) || self.follow_trial(state),
        }
    }

    fn survives_restarts(&self, _: &State) -> bool {
        self.is_learning()
    }
}
