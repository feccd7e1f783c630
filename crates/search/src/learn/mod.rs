//! Learners: what the search makes of a failure.

mod analysis;
mod auto;
mod backjumping;
mod clauses;
mod creep;
mod minimize;

use analysis::Analysis;
pub use auto::AutoLearning;
pub use backjumping::Backjumping;
pub use clauses::ClauseLearning;
pub(crate) use creep::Creep;

use crate::{DeadEnd, State};

/// Keeps the search out of dead ends that it has met.
pub trait Learn: Send {
    /// Prepares for a goal, at the root. A learner that needs explanations switches the engine's log on here.
    fn start(&mut self, state: &mut State) {
        state.engine_mut().set_logging(false);
    }

    /// Looks at a failure above the root, before anything is undone. It either names the decisions that are
    /// refuted and leaves the repair to the move, or jumps back itself and says [`DeadEnd::Repaired`].
    fn record(&mut self, state: &mut State) -> DeadEnd;

    /// Drops what is no longer worth keeping. It is called after each repair.
    fn forget(&mut self, state: &mut State) {
        let _ = state;
    }

    /// May change the path at a fixpoint, before the move is asked, and tells whether it did.
    fn resume(&mut self, state: &mut State) -> bool {
        let _ = state;
        false
    }

    /// Whether what it has learnt keeps the search from repeating itself after a restart.
    fn survives_restarts(&self, state: &State) -> bool {
        let _ = state;
        false
    }

    /// What it is, for people. By default that is the name of its type.
    fn describe(&self) -> String {
        crate::names::of::<Self>()
    }
}

/// Chronological backtracking. The event log is off, so it costs nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoLearning;

impl Learn for NoLearning {
    #[inline]
    fn record(&mut self, state: &mut State) -> DeadEnd {
        DeadEnd::Refuted(state.level())
    }
}
