//! The linear relaxation of a problem with real variables, in which floats never decide.
//!
//! The rows of a [`Program`] have exact rational coefficients. A simplex in floats proposes multipliers, and the rows
//! are added up by those in outward-rounded intervals (Neumaier and Shcherbina). That one row is what bounds the
//! objective, fails and explains. Where a column without a bound has to cancel exactly, or a strict row decides a tie,
//! the multipliers are corrected first. Wrong multipliers cost time, never truth.

mod big_m;
mod branching;
mod combination;
mod correction;
mod deduction;
mod exact;
mod feasibility;
mod lp;
mod point;
mod program;
mod rational;
mod ray;
mod relaxation;
#[cfg(test)]
mod tests;

pub use self::feasibility::{Inequality, refutation};
pub use self::lp::Margin;
pub use self::point::Point;
pub use self::program::{Accuracy, Codec, Program, Sense};
pub use self::rational::{Rational, rational};
pub use self::ray::Cone;
pub use self::relaxation::Relaxation;
