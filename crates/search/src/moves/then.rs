//! Moves in sequence.

use conche_engine::Atom;

use super::Move;
use crate::{DeadEnd, State};

/// One move for the top of the tree, and another under each node at which the first has no decision left.
#[derive(Debug)]
pub struct Then<A, B> {
    first: A,
    second: B,
    /// While the second move has a subtree: how many decisions the first had pinned, and how many it had made.
    handover: Option<(usize, usize)>,
}

impl<A: Move, B: Move> Then<A, B> {
    /// `first`, and under it `second`.
    pub fn new(first: A, second: B) -> Self {
        Self { first, second, handover: None }
    }
}

impl<A: Move, B: Move> Move for Then<A, B> {
    fn start(&mut self, state: &mut State) {
        self.handover = None;
        self.first.start(state);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        if self.handover.is_some() {
            return self.second.extend(state);
        }
        if !self.first.extend(state) {
            self.handover = Some((state.pinned().len(), state.level()));
            state.pin(Atom::TRUE);
            self.second.start(state);
        }
        true
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        let Some((pinned, made)) = self.handover else { return self.first.repair(state, dead_end) };
        let Err(last @ (DeadEnd::Refuted(depth) | DeadEnd::Abandoned(depth))) = self.second.repair(state, dead_end)
        else {
            return Ok(());
        };
        self.handover = None;
        state.unpin_to(pinned);
        // A free decision that a learner has jumped over and made false has already given way to its other branch.
        let is_repaired = depth.min(made) > state.level().max(pinned);
        let dead_end = DeadEnd::at(depth.min(made), last == DeadEnd::Abandoned(depth));
        self.first.repair(state, if is_repaired { DeadEnd::Repaired } else { dead_end })
    }

    fn inner(&self) -> Option<&dyn Move> {
        Some(if self.handover.is_some() { &self.second } else { &self.first })
    }
}
