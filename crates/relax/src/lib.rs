//! A linear relaxation as a propagator, in which floats never decide.
//!
//! Write a [`Program`] over the views and atoms of an engine, and make a [`Relaxation`] of it. A dual simplex solves
//! it in floats, but only to propose multipliers. The rows are then combined by those in exact integers, and that one
//! row is what bounds the objective, narrows variables, fails and explains. Wrong multipliers cost time, never truth.
//!
//! ```
//! use conche_engine::Engine;
//! use conche_relax::{Program, Relaxation, Sum, Tier};
//!
//! // Any two of three amounts add up to at least 5. No row alone bounds their total.
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let [a, b, c, total] = [9, 9, 9, 27].map(|max| poster.new_int(0..=max));
//! let mut program = Program::new(&poster, &[]);
//! for (x, y) in [(a, b), (b, c), (a, c)] {
//!     program.at_most_zero(&(Sum::from(5) - x - y), Tier::Core);
//! }
//! program.minimize(total, &(Sum::from(a) + b + c));
//! let relaxation = Relaxation::new(program.finish());
//! poster.add(relaxation);
//!
//! // Half of each row gives 7.5, and the total is an integer.
//! engine.propagate()?;
//! assert_eq!(engine.min(total), 8);
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod column;
mod combination;
mod cuts;
mod deduction;
mod lp;
mod mean;
mod mode;
mod pool;
mod program;
mod relaxation;
mod row;
mod structure;
#[cfg(test)]
mod tests;

pub use cuts::CutKinds;
pub use mean::Mean;
pub use mode::LpMode;
pub use program::{Finished, Program, Sum, Tier, Usage};
pub use relaxation::{Effort, Progress, Relaxation, Rounding, Statistics};
pub use structure::Loads;
