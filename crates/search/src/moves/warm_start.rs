//! Starting any search from hints.
//!
//! All the hints are tried at once, which takes one propagation. If they lead to no solution, they are decided one by
//! one, and a variable whose hint is ruled out gets a value near it. Only then does the search proper begin, so nothing
//! else can come between a feasible hint and the first solution.

use conche_engine::{FAR, IntView};

use super::{Move, Proposal, Trial};
use crate::strategy::{Hints, NearHints, Sequence, Strategy};
use crate::{DeadEnd, State};

/// The failures after which hints are given up as a whole, and one by one. The second count is higher by two for each
/// hint, since any may have to give way.
const PATIENCE_AT_ONCE: u64 = 100;
const PATIENCE: u64 = 1000;

enum Stage {
    Waiting,
    AtOnce(Trial),
    OneByOne(Sequence),
    Over,
}

/// Looks for a first solution at or near some hints, and then hands the tree to another move.
#[derive(derive_more::Debug)]
#[debug("WarmStart({hints:?})")]
pub struct WarmStart<M> {
    hints: Vec<(IntView, i64)>,
    rest: Box<dyn Fn() -> Sequence + Send>,
    inner: M,
    stage: Stage,
    floor: usize,
    /// The technique that had the credit before.
    technique: &'static str,
}

impl<M: Move> WarmStart<M> {
    /// `rest` makes the strategy for the variables that have no hint.
    pub fn new(hints: Vec<(IntView, i64)>, rest: impl Fn() -> Sequence + Send + 'static, inner: M) -> Self {
        Self { hints, rest: Box::new(rest), inner, stage: Stage::Over, floor: 0, technique: "" }
    }

    /// The failures count from the start of the goal, since a move may be started many times within one.
    fn is_spent(&self, state: &State) -> bool {
        state.has_solution() || state.failures() - state.before_goal.failures >= PATIENCE + 2 * self.hints.len() as u64
    }

    fn try_at_once(&mut self, state: &mut State) {
        // A failure near the stand-in for a missing bound would cost the proof.
        let is_far =
            |x: IntView, value: i64| value >= FAR / 2 && state.root_max(x) >= FAR && !state.is_ordinal(x.var());
        self.hints.retain(|&(x, value)| !is_far(x, value) && !is_far(-x, value.saturating_neg()));
        let is_open = |&(x, value): &(IntView, i64)| (state.min(x)..=state.max(x)).contains(&value);
        if !state.rules_out_by_values() || !self.hints.iter().all(is_open) {
            return self.try_one_by_one();
        }
        let atoms = self.hints.iter().flat_map(|&(x, value)| [x.ge(value), x.le(value)]).collect();
        self.stage = Stage::AtOnce(Trial::open(Proposal::new(atoms, (self.rest)()), PATIENCE_AT_ONCE, state));
    }

    fn try_one_by_one(&mut self) {
        let exact = Sequence::new().then(Hints::patient(self.hints.iter().copied()));
        self.stage = Stage::OneByOne(exact.then(NearHints::new(self.hints.iter().copied())).then((self.rest)()));
    }

    fn hand_over(&mut self, state: &mut State) {
        self.stage = Stage::Over;
        state.credit(self.technique);
        self.inner.start(state);
    }
}

impl<M: Move> Move for WarmStart<M> {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        let technique = state.credit("hints");
        if matches!(self.stage, Stage::Over) {
            self.technique = technique;
        }
        self.stage = Stage::Waiting;
        if self.is_spent(state) {
            self.hand_over(state);
        }
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        match &mut self.stage {
            Stage::Over => self.inner.extend(state),
            Stage::AtOnce(trial) => trial.extend(state),
            Stage::OneByOne(strategy) => strategy.decide(state).map(|decision| state.decide(decision)).is_some(),
            Stage::Waiting => {
                self.try_at_once(state);
                true
            }
        }
    }

    #[inline]
    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        match &mut self.stage {
            Stage::Over => return self.inner.repair(state, dead_end),
            Stage::AtOnce(trial) => match trial.repair(state, dead_end)? {
                Some(_) if self.is_spent(state) => self.hand_over(state),
                Some(_) => self.try_one_by_one(),
                None => {}
            },
            Stage::Waiting | Stage::OneByOne(_) => {
                state.take_other_branch(dead_end)?;
                if self.is_spent(state) {
                    state.restart_with_nogoods(self.floor);
                    self.hand_over(state);
                }
            }
        }
        Ok(())
    }

    fn may_come_back(&self) -> bool {
        !matches!(self.stage, Stage::Over) || self.inner.may_come_back()
    }

    fn inner(&self) -> Option<&dyn Move> {
        Some(&self.inner)
    }
}
