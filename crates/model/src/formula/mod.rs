//! Expressions and constraints. They nest in each other: a constraint compares expressions, and counts as 0 or 1 in one.

mod constraint;
mod expr;
mod global;
mod interval;

pub use constraint::{Constraint, Kind, Nested, RealConstraint};
pub use expr::{Expr, MAX_SET_SIZE, Part, RealExpr, SetTerm};
pub(crate) use expr::{Operation, Operator, Term, refusal};
pub use global::{
    Custom, Extreme, Function, Global, Placement, SetConstraint, SetOperation, Subgraph, Task, Topology, Tuples,
};
pub use interval::Interval;
