//! Observers of the search loop.

use conche_engine::Atom;

use super::State;

/// A step of the search loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// The first propagation of a goal.
    Initialize,
    /// The move chooses how to extend the path.
    OpenNode,
    /// A decision is applied.
    Down(Atom),
    /// This atom, the negation of a decision or what a learner derived, is applied after going up.
    Refute(Atom),
    /// Levels are undone.
    Up,
    /// A solution is recorded. The variables have its values.
    Solution,
    /// The search starts again from the top.
    Restart,
    /// A failure is dealt with. Before it, the domains are as the failure left them.
    Contradiction,
    /// The goal has ended.
    Close,
}

/// Which side of a [`Step`] a monitor is called on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    /// The step is about to be taken.
    Before,
    /// It has been taken.
    After,
}

/// Watches a search, and cannot change it. Any closure with these arguments is one.
pub trait Monitor: Send {
    /// Called before and after each step.
    fn observe(&mut self, phase: Phase, step: Step, state: &State);
}

impl<F: FnMut(Phase, Step, &State) + Send> Monitor for F {
    fn observe(&mut self, phase: Phase, step: Step, state: &State) {
        self(phase, step, state);
    }
}
