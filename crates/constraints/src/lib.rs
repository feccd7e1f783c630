//! Constraints for [`conche_engine`], a family to a module.
//!
//! Each is a function that posts propagators and clauses through a [`Poster`](conche_engine::Poster), so a poster
//! with a guard half-reifies any of them. Each explains its changes.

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
