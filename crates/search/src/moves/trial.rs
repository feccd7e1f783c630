//! Trying values from outside the tree, such as those of a local search or a hint.
//!
//! A proposal is only a guess. It is made true under a new Boolean that stands for it, so that it takes one level and
//! one propagation however large it is. The search then completes it or refutes it as it would any other node, and
//! the Boolean is made false for good.

use conche_engine::Atom;

use crate::strategy::{Sequence, Strategy};
use crate::{DeadEnd, State};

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

/// The search under one proposal.
#[derive(Debug)]
pub struct Trial {
    proposal: Proposal,
    selector: Atom,
    floor: usize,
    /// The count of solutions when it began, and the count of failures at which it ends.
    solutions: u64,
    end: u64,
}

impl Trial {
    /// Pins `proposal` below the pinned decisions. It is given up after `patience` failures.
    pub fn open(proposal: Proposal, patience: u64, state: &mut State) -> Self {
        let floor = state.pinned().len();
        state.backtrack_to(0);
        let selector = state.engine.poster().new_bool().atom();
        state.pin(selector);
        state.proposal_selector = Some(selector);
        Self { proposal, selector, floor, solutions: state.solutions(), end: state.failures() + patience }
    }

    /// As a move's [`extend`](super::Move::extend).
    pub fn extend(&mut self, state: &mut State) -> bool {
        let Proposal { atoms, strategy } = &mut self.proposal;
        // A learner may have jumped above the selector, which undoes the atoms.
        if state.level() == self.floor + 1 && !atoms.iter().all(|&atom| state.holds(atom)) {
            let _ = atoms.iter().try_for_each(|&atom| state.engine.imply(atom, [self.selector]));
            return true;
        }
        strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    /// As a move's [`repair`](super::Move::repair). Once the trial is over it restarts, and tells whether it has found
    /// a solution.
    pub fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<Option<bool>, DeadEnd> {
        let outcome = state.take_other_branch(dead_end);
        if let Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) = outcome
            && depth <= self.floor
        {
            state.unpin_to(self.floor);
            return Err(last);
        }
        let is_accepted = state.solutions() > self.solutions;
        if outcome.is_ok() && !is_accepted && state.failures() < self.end {
            return Ok(None);
        }
        state.restart(self.floor);
        let _ = state.engine.add_clause([!self.selector]);
        Ok(Some(is_accepted))
    }
}
