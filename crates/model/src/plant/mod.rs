//! The planner's words: intervals and the ways to do them, pauses, spans, machines and earlier plans.

mod intervals;
mod machine;
mod pauses;
mod replan;
mod span;

pub use intervals::Alternatives;
pub use machine::{Machine, Neighbors};
pub use replan::{Planned, Replan};
