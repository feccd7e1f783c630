//! The two ways in which propagation ends early: a failure, and a request to stop.

/// The current domains hold no solution. It comes from a change that failed, or from
/// [`Context::fail`](crate::Context::fail).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the domains hold no solution")]
pub struct Conflict(());

impl Conflict {
    pub(crate) fn new() -> Self {
        Self(())
    }
}

/// Why propagation ended before its fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Halt {
    /// The domains hold no solution. Nothing needs flushing; backtrack and go on.
    #[error("{}", Conflict::new())]
    Conflict,
    /// The [`Interrupt`](crate::Interrupt) is due. The queues are kept, so propagation can be resumed once it is not.
    #[error("propagation was interrupted")]
    Interrupted,
}

impl From<Conflict> for Halt {
    #[inline]
    fn from(_: Conflict) -> Self {
        Self::Conflict
    }
}
