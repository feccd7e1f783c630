//! The linear relaxation of a problem with real variables, in which floats never decide.
//!
//! The rows of a [`Program`] have exact rational coefficients. A simplex in floats proposes multipliers, and the rows
//! are added up by those in outward-rounded intervals (Neumaier and Shcherbina). That one row is what bounds the
//! objective, fails and explains. Where a column without a bound has to cancel exactly, or a strict row decides a tie,
//! the multipliers are corrected first. Wrong multipliers cost time, never truth.
//!
//! Cuts, and the rows that estimate nonlinear terms, are derived in such intervals too.

mod big_m;
mod branching;
mod combination;
mod correction;
mod cuts;
mod deduction;
mod exact;
mod feasibility;
mod lp;
mod nonlinear;
mod point;
mod program;
mod propagator;
mod rational;
mod ray;
mod root;
mod row;
#[cfg(test)]
mod tests;

pub(crate) use self::feasibility::{Inequality, refutation};
pub(crate) use self::lp::Margin;
pub(crate) use self::nonlinear::{Curve, Function};
pub(crate) use self::point::{Point, Start};
pub(crate) use self::program::{Program, range_of};
pub(crate) use self::propagator::RealRelaxation;
pub(crate) use self::rational::{Rational, whole};
pub(crate) use self::ray::Cone;
pub(crate) use self::row::{Accuracy, Sense};
