//! Taking solutions from outside the tree, such as those of a local search.

use crate::moves::{Move, Proposal, Trial};
use crate::{DeadEnd, State};

/// A proposal is given up after this many failures.
const PATIENCE: u64 = 50;

/// Looks for solutions by means of its own.
pub trait Proposer: Send {
    /// Works for a while, which it must [charge](State::charge) for, and gives what it found. It may be asked at any
    /// node, and must not change the path.
    fn propose(&mut self, state: &mut State) -> Option<Proposal>;

    /// Hears whether its last proposal led to a solution.
    fn hear(&mut self, state: &State, is_accepted: bool);
}

/// The move that tries one proposal after another, and restarts after each.
pub(super) struct Proposing {
    proposer: Box<dyn Proposer>,
    floor: usize,
    waiting: Option<Proposal>,
    trial: Option<Trial>,
    pub(super) was_refuted: bool,
}

impl Proposing {
    pub(super) fn new(proposer: Box<dyn Proposer>) -> Self {
        Self { proposer, floor: 0, waiting: None, trial: None, was_refuted: false }
    }

    /// Lets the proposer work, unless a proposal is waiting, and tells whether one is now.
    pub(super) fn seek(&mut self, state: &mut State) -> bool {
        if self.waiting.is_none() && state.rules_out_by_values() {
            self.waiting = self.proposer.propose(state);
        }
        // Even a turn that does nothing must count, or the turn would never pass.
        state.charge(1000);
        self.waiting.is_some()
    }

    fn open_trial(&mut self, state: &mut State) {
        self.seek(state);
        let Some(proposal) = self.waiting.take() else { return state.restart(self.floor) };
        self.trial = Some(Trial::open(proposal, PATIENCE, state));
    }
}

impl Move for Proposing {
    fn start(&mut self, state: &mut State) {
        (self.floor, self.trial) = (state.pinned().len(), None);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        let Some(trial) = &mut self.trial else {
            self.open_trial(state);
            return true;
        };
        trial.extend(state)
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let Some(trial) = &mut self.trial else { return state.take_other_branch(dead_end) };
        if let Some(is_accepted) = trial.repair(state, dead_end)? {
            self.trial = None;
            self.was_refuted = !is_accepted;
            self.proposer.hear(state, is_accepted);
        }
        Ok(())
    }
}
