//! The techniques that take turns in free search.

mod local;
mod lock;
mod lp;
mod neighborhood;
mod objective;

pub use local::{Completion, Improver, Problem};
pub use lp::Relaxer;
pub use neighborhood::Neighborhood;
pub use objective::objective_sum;
