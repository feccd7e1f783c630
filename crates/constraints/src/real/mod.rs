//! Real variables, and comparisons between formulas over them.
//!
//! A real is an ordinal variable of the engine, so its bounds are atoms and every learner works on it. No constraint
//! ever removes a real solution, but a box that it leaves need not hold one.

mod compare;
mod grid;
mod narrowing;
mod operation;
mod sum;
mod view;

pub use compare::{Comparison, Token, compare};
pub use operation::Operation;
pub use view::RealView;
