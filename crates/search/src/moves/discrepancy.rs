//! Limited discrepancy search (Harvey and Ginsberg) and depth-bounded discrepancy search (Walsh).
//!
//! A discrepancy is the second branch of a decision. Each pass allows one more than the last, or allows them one
//! level deeper, and the first pass that skips no branch is a proof. The whole path is pinned, so a learner cannot
//! make the search lose its place.

use super::Move;
use crate::strategy::Strategy;
use crate::{DeadEnd, State};

/// A pinned decision.
#[derive(Clone, Copy, Debug)]
struct Branch {
    is_discrepancy: bool,
    is_greedy: bool,
    /// The discrepancies above it.
    spent: usize,
}

/// Searches the paths that depart least from a strategy first.
#[derive(Debug)]
pub struct Discrepancy<S> {
    strategy: S,
    bounds_depth: bool,
    last_pass: usize,
    pass: usize,
    floor: usize,
    branches: Vec<Branch>,
    /// Whether this pass has skipped a branch that a later one takes.
    has_postponed: bool,
    /// Whether it has skipped one that none takes.
    has_abandoned: bool,
}

impl<S: Strategy> Discrepancy<S> {
    /// Pass `k`, counted from 0, allows `k` discrepancies on a path.
    pub fn limited(strategy: S) -> Self {
        Self {
            strategy,
            bounds_depth: false,
            last_pass: usize::MAX,
            pass: 0,
            floor: 0,
            branches: Vec::new(),
            has_postponed: false,
            has_abandoned: false,
        }
    }

    /// Pass `k` allows discrepancies in the first `k` decisions of a path.
    pub fn depth_bounded(strategy: S) -> Self {
        Self { bounds_depth: true, ..Self::limited(strategy) }
    }

    /// Ends after pass `last`, with no proof if that skipped a branch.
    pub fn up_to(self, last: usize) -> Self {
        Self { last_pass: last, ..self }
    }

    fn open_pass(&mut self, pass: usize) {
        self.branches.clear();
        (self.pass, self.has_postponed, self.has_abandoned) = (pass, false, false);
    }

    fn push_first_branch(&mut self, is_greedy: bool) {
        let spent = self.branches.last().map_or(0, |above| above.spent + usize::from(above.is_discrepancy));
        self.branches.push(Branch { is_discrepancy: false, is_greedy, spent });
    }

    /// Moves to the second branch of the deepest decision that may take it, and tells whether there was one.
    fn take_discrepancy(&mut self, state: &mut State) -> bool {
        while let Some(branch) = self.branches.pop() {
            let cost = if self.bounds_depth { self.branches.len() } else { branch.spent };
            if branch.is_discrepancy {
                continue;
            }
            if branch.is_greedy {
                self.has_abandoned = true;
            } else if cost >= self.pass {
                self.has_postponed = true;
            } else {
                let above = self.floor + self.branches.len();
                let first = state.pinned()[above];
                state.unpin_to(above);
                state.backtrack_to(above);
                state.pin(!first);
                self.branches.push(Branch { is_discrepancy: true, ..branch });
                return true;
            }
        }
        false
    }
}

impl<S: Strategy> Move for Discrepancy<S> {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        self.open_pass(0);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        let Some(decision) = self.strategy.decide(state) else { return false };
        // Decisions that the loop or a learner has made are pinned along with this one.
        for each in state.path().iter().skip(state.pinned().len()).chain([&decision]) {
            self.push_first_branch(each.is_greedy());
        }
        state.pin(decision.atom());
        true
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) = state.take_other_branch(dead_end)
        else {
            return Ok(());
        };
        if depth <= self.floor {
            state.unpin_to(self.floor);
            return Err(last);
        }
        self.has_abandoned |= last == DeadEnd::Abandoned(depth);
        self.branches.truncate(depth - self.floor);
        if self.take_discrepancy(state) {
            return Ok(());
        }
        if self.has_postponed && self.pass < self.last_pass {
            self.open_pass(self.pass + 1);
            state.restart(self.floor);
            return Ok(());
        }
        state.unpin_to(self.floor);
        Err(DeadEnd::at(self.floor, self.has_postponed || self.has_abandoned))
    }

    fn strategy(&self) -> Option<&dyn Strategy> {
        Some(&self.strategy)
    }
}
