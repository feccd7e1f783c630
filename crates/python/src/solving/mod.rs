//! Solving on a thread of its own.
//!
//! The calling thread only waits, without the GIL. So it can answer Ctrl-C and keep a time limit even while the solver
//! is in a step that nothing can interrupt, and it runs every callback itself.

mod channel;
mod job;
mod state;
mod work;

pub(crate) use self::channel::{Channel, Reason};
pub(crate) use self::job::Job;
pub(crate) use self::state::State;
pub(crate) use self::work::{Goal, Request};
