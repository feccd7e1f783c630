//! What searches on several threads need: disjoint subproblems to list, and an exchange to race through.
//!
//! Nothing here starts a thread. Each worker has its own engine, built from the same model.

mod exchange;
mod queue;
mod sharing;
mod split;

pub use exchange::Exchange;
pub use queue::SubproblemQueue;
pub use sharing::Worker;
pub use split::{Ranges, split};
