//! A sparse bounded dual simplex, made to be solved again after small changes.
//!
//! A [`Simplex`] minimises `c·x` subject to bounds on each column `x[j]` and on the activity `a[i]·x` of each row.
//! It keeps its basis, factors and solution between solves, so a solve after a few changes of bounds costs what those
//! changes touch, whatever the size of the problem. That is how branch and bound uses a linear program.
//!
//! ```
//! use conche_simplex::{Limits, Simplex, Status};
//!
//! // Maximise 3x + 2y, with x + y <= 4 and x + 3y <= 6.
//! let mut lp = Simplex::new();
//! let x = lp.add_column(0.0, 3.0, -3.0);
//! let y = lp.add_column(0.0, f64::INFINITY, -2.0);
//! lp.add_row([(x, 1.0), (y, 1.0)], f64::NEG_INFINITY, 4.0);
//! lp.add_row([(x, 1.0), (y, 3.0)], f64::NEG_INFINITY, 6.0);
//! assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
//! assert!((lp.objective() + 11.0).abs() < 1e-9);
//!
//! // Branch on y >= 2. Nothing there is as good as -5.
//! lp.set_column_bounds(y, 2.0, f64::INFINITY);
//! assert_eq!(lp.solve(Limits::NONE.cutoff(-5.0)), Status::Cutoff);
//!
//! // With x >= 1 as well, the second row cannot hold.
//! lp.set_column_bounds(x, 1.0, 3.0);
//! assert_eq!(lp.solve(Limits::NONE), Status::Infeasible);
//! assert!(matches!(lp.farkas_ray(), [(1, multiplier)] if *multiplier < 0.0));
//! ```
//!
//! # Accuracy
//!
//! The arithmetic is in floats, with tolerances of about 1e-7 on the scaled problem. A caller that needs a proof
//! should take the [duals](Simplex::duals) or the [Farkas ray](Simplex::farkas_ray) as multipliers, and combine the
//! rows exactly. No number makes a solve panic or loop, and the same calls always give the same answers.
//!
//! # Method
//!
//! Each row has a slack variable that equals its activity, so the system is `Ax - s = 0` with bounds on all variables.
//! Any basis is dual feasible once each nonbasic variable sits at the bound that its reduced cost asks for, so there is
//! no first phase. Where that bound is infinite, an artificial one stands in. The pivots then remove the violations of
//! the basic variables' bounds. Koberstein's thesis, *The dual simplex method* (2005), covers the techniques.

mod artificial;
mod basis;
mod dual;
mod edit;
mod farkas;
mod leaving;
mod lists;
mod lu;
mod matrix;
mod perturb;
mod pivot;
mod pivot_row;
mod primal;
mod query;
mod ratio_test;
mod scaling;
mod simplex;
mod solve;
mod variable;

pub use edit::NonbasicRow;
pub use query::BasisStatus;
pub use simplex::Simplex;
pub use solve::{Limits, Status};
