//! Moves: how the path is extended at a fixpoint and repaired at a dead end. They nest.

mod best_first;
mod depth_first;
mod discrepancy;
mod leap;
mod restart;
mod schedule;
mod then;
mod trial;
mod warm_start;

pub use best_first::BestFirst;
pub use depth_first::DepthFirst;
pub use discrepancy::Discrepancy;
pub use leap::Leaping;
pub use restart::{Counter, Restarts, WithRestarts};
pub use schedule::Schedule;
pub use then::Then;
pub use trial::{Proposal, Trial};
pub use warm_start::WarmStart;

use crate::strategy::Strategy;
use crate::{DeadEnd, State};

/// A way to explore the tree.
///
/// A move owns the subtree under the decisions that were pinned when it was started. It is only asked to extend
/// once all pinned decisions are made. When it has no decision left, the loop fixes the remaining variables with
/// decisions of its own, which [`State::take_other_branch`] repairs like any other.
#[auto_impl::auto_impl(Box)]
pub trait Move: Send {
    /// Starts afresh, under the decisions that are pinned now.
    fn start(&mut self, state: &mut State) {
        let _ = state;
    }

    /// Decides, pins or restarts, and tells whether it did.
    fn extend(&mut self, state: &mut State) -> bool;

    /// Moves to an open node after a failure or a solution. If its subtree has none, it unpins what it had pinned
    /// and returns the dead end that the subtree is.
    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd>;

    /// Whether it can reach a leaf twice. If so, each solution is ruled out by a clause.
    fn may_come_back(&self) -> bool {
        true
    }

    /// Whether it can work while constraints are [missing](State::is_posted). Until it
    /// [asks](State::ask_for_constraints) for them, it must lead only to leaves that it knows to be solutions.
    fn starts_early(&self) -> bool {
        false
    }

    /// The move that it lets do the searching now, if it is built on others.
    fn inner(&self) -> Option<&dyn Move> {
        None
    }

    /// The strategy that makes its decisions now, if it has one. By default that is the inner move's.
    fn strategy(&self) -> Option<&dyn Strategy> {
        self.inner()?.strategy()
    }

    /// What it is, for people. By default that is the name of its type, with the inner move.
    fn describe(&self) -> String {
        let inner = self.inner().map(|inner| format!("({})", inner.describe()));
        crate::names::of::<Self>() + &inner.unwrap_or_default()
    }
}
