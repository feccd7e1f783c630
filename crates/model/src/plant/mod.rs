//! The planner's words: intervals and the ways to do them, pauses, spans and machines.

mod intervals;
mod machine;
mod pauses;
mod span;

pub use intervals::Alternatives;
pub use machine::{Machine, Neighbors};
