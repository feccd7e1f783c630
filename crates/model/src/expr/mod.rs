//! The arguments of constraints: linear expressions, real formulas and set terms.

mod linear;
mod real;
mod set;

pub use linear::Expr;
pub use real::{Part, RealExpr};
pub use set::{MAX_SET_SIZE, SetTerm};
pub(crate) use set::{Term, refusal};
