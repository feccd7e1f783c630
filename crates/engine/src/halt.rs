//! The two ways in which propagation ends early: a failure, and a request to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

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
    /// The [`StopFlag`] is raised. The queues are kept, so propagation can be resumed once it is lowered.
    #[error("propagation was interrupted")]
    Interrupted,
}

impl From<Conflict> for Halt {
    #[inline]
    fn from(_: Conflict) -> Self {
        Self::Conflict
    }
}

/// Stops an engine from any thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct StopFlag(Arc<AtomicBool>);

impl StopFlag {
    /// Asks for a stop, until [`lower`](Self::lower).
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets the engine run again.
    pub fn lower(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether a stop is asked for.
    #[inline(always)]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Wraps a flag that something else sets, such as a signal handler.
impl From<Arc<AtomicBool>> for StopFlag {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}
