//! Searching before the engine has all its constraints.
//!
//! Such an engine is a relaxation of the whole one. So what it refutes and bounds stays true, but its leaves need not be
//! solutions. Only a move that [knows this](crate::moves::Move::starts_early) is run on it.

use super::State;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Posting {
    Done,
    Postponed,
    /// The search cannot go on without the rest.
    Wanted,
}

impl State {
    /// Whether the engine has all its constraints. It has, unless they were [postponed](crate::Search::postpone).
    #[inline]
    pub fn is_posted(&self) -> bool {
        self.posting == Posting::Done
    }

    /// Has the search return [`Unposted`](crate::Outcome::Unposted) before its next node, if constraints are missing.
    pub fn ask_for_constraints(&mut self) {
        if self.posting == Posting::Postponed {
            self.posting = Posting::Wanted;
        }
    }
}
