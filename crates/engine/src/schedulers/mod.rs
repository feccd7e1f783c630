//! The classic alternatives to the [`Layered`] scheduler.
//!
//! They are Algorithms 1 to 3 and the seven-queue engine of *Propagation Engine Prototyping with a Domain Specific
//! Language*.

mod arc_queue;
mod propagator_queue;
mod seven_queues;
mod variable_queue;

pub use arc_queue::ArcQueue;
pub use propagator_queue::PropagatorQueue;
pub use seven_queues::SevenQueues;
pub use variable_queue::VariableQueue;

use crate::{Layered, Scheduler};

/// The names that [`by_name`] knows.
pub const NAMES: [&str; 5] = ["layered", "arc", "var", "prop", "7qd"];

/// A new scheduler of one of the [`NAMES`].
pub fn by_name(name: &str) -> Option<Box<dyn Scheduler>> {
    Some(match name {
        "layered" => Box::new(Layered::default()),
        "arc" => Box::new(ArcQueue::default()),
        "var" => Box::new(VariableQueue::default()),
        "prop" => Box::new(PropagatorQueue::default()),
        "7qd" => Box::new(SevenQueues::default()),
        _ => return None,
    })
}
