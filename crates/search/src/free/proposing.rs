//! Taking solutions from outside the tree, such as those of a local search.
//!
//! A proposal is only a guess. It is made true under a new Boolean that stands for it, so that it takes one level and
//! one propagation however large it is. The search then completes it or refutes it as it would any other node, and
//! the Boolean is made false for good.

use conche_engine::Atom;

use crate::moves::Move;
use crate::strategy::{Sequence, Strategy};
use crate::{DeadEnd, State};

/// A proposal is given up after this many failures.
const PATIENCE: u64 = 50;

/// What may be a solution, or a part of one.
#[derive(Debug)]
pub struct Proposal {
    atoms: Vec<Atom>,
    strategy: Sequence,
}

impl Proposal {
    /// All of `atoms` are to hold, and `strategy` decides what they leave open.
    pub fn new(atoms: Vec<Atom>, strategy: Sequence) -> Self {
        Self { atoms, strategy }
    }
}

/// Looks for solutions by means of its own.
pub trait Proposer: Send {
    /// Works for a while, which it must [charge](State::charge) for, and gives what it found. It may be asked at any
    /// node, and must not change the path.
    fn propose(&mut self, state: &mut State) -> Option<Proposal>;

    /// Hears whether its last proposal led to a solution.
    fn hear(&mut self, state: &State, is_accepted: bool);
}

#[derive(Debug)]
struct Trial {
    proposal: Proposal,
    selector: Atom,
    /// The count of solutions when it began, and the count of failures at which it ends.
    solutions: u64,
    end: u64,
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
        state.backtrack_to(0);
        let selector = state.engine.poster().new_bool().atom();
        state.pin(selector);
        state.proposal_selector = Some(selector);
        self.trial = Some(Trial { proposal, selector, solutions: state.solutions(), end: state.failures() + PATIENCE });
    }
}

impl Move for Proposing {
    fn start(&mut self, state: &mut State) {
        (self.floor, self.trial) = (state.pinned().len(), None);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        let Some(Trial { proposal, selector, .. }) = &mut self.trial else {
            self.open_trial(state);
            return true;
        };
        // A learner may have jumped above the selector, which undoes the atoms.
        if state.level() == self.floor + 1 && !proposal.atoms.iter().all(|&atom| state.holds(atom)) {
            let _ = proposal.atoms.iter().try_for_each(|&atom| state.engine.imply(atom, [*selector]));
            return true;
        }
        proposal.strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let outcome = state.take_other_branch(dead_end);
        if let Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) = outcome
            && depth <= self.floor
        {
            state.unpin_to(self.floor);
            return Err(last);
        }
        let is_over = |trial: &mut Trial| {
            outcome.is_err() || state.solutions() > trial.solutions || state.failures() >= trial.end
        };
        if let Some(trial) = self.trial.take_if(is_over) {
            state.restart(self.floor);
            let _ = state.engine.add_clause([!trial.selector]);
            self.was_refuted = state.solutions() == trial.solutions;
            self.proposer.hear(state, !self.was_refuted);
        }
        Ok(())
    }
}
