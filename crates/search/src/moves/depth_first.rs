//! Depth-first search with binary decisions.

use super::Move;
use crate::strategy::Strategy;
use crate::{DeadEnd, State};

/// Follows a strategy down, and at a dead end takes the other branch of the last decision.
#[derive(Debug)]
pub struct DepthFirst<S> {
    strategy: S,
}

impl<S: Strategy> DepthFirst<S> {
    /// Depth-first search by `strategy`.
    pub fn new(strategy: S) -> Self {
        Self { strategy }
    }
}

impl<S: Strategy> Move for DepthFirst<S> {
    fn extend(&mut self, state: &mut State) -> bool {
        self.strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        state.take_other_branch(dead_end)
    }

    fn may_come_back(&self) -> bool {
        false
    }

    fn strategy(&self) -> Option<&dyn Strategy> {
        Some(&self.strategy)
    }
}
