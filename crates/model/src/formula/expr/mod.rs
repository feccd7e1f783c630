//! The arguments of constraints: integer expressions, real formulas and set terms.

mod integer;
mod operation;
mod operators;
mod real;
mod set;

pub use integer::Expr;
pub(crate) use operation::{Operation, Operator};
pub use real::{Part, RealExpr};
pub use set::{MAX_SET_SIZE, SetTerm};
pub(crate) use set::{Term, refusal};
