//! Solving on a thread of its own.
//!
//! The calling thread only waits, without the GIL. So it can answer Ctrl-C and keep a time limit even while the solver
//! is in a step that nothing can interrupt, and it runs every callback itself.

mod channel;
mod job;
mod lines;
mod request;
mod state;
mod work;

pub(crate) use self::channel::{Channel, Reason};
pub(crate) use self::job::{Job, Report};
pub(crate) use self::request::{Goal, Request, Side};
pub(crate) use self::state::{Settings, State};
pub(crate) use self::work::names;
