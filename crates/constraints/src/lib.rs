//! Constraints for [`conche_engine`], a family to a module.
//!
//! Each is a function that posts propagators and clauses through a [`Poster`](conche_engine::Poster), so a poster
//! with a guard half-reifies any of them. Each explains its changes.
//!
//! ```
//! use conche_constraints::{Strength, distinct, linear};
//! use conche_engine::Engine;
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let xs = [(); 3].map(|()| poster.new_int(1..=3));
//! distinct::all_different(&mut poster, &xs, Strength::Auto);
//! linear::at_most(&mut poster, xs[0] + 2, xs[1]);
//! engine.propagate()?;
//! assert_eq!(xs.map(|x| engine.value(x)), [Some(1), Some(3), Some(2)]);
//! # Ok::<(), conche_engine::Halt>(())
//! ```

pub mod arithmetic;
mod bits;
pub mod counting;
pub mod distinct;
pub mod graph;
mod journal;
pub mod linear;
pub mod matching;
pub mod order;
pub mod packing;
mod payload;
pub mod real;
pub mod routing;
pub mod scheduling;
pub mod set;
mod stand_ins;
mod strength;
pub mod table;

pub use strength::Strength;
