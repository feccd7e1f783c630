//! Expressions and constraints. They nest in each other: a constraint compares expressions, and counts as 0 or 1 in one.

mod constraint;
mod expr;
mod global;
mod interval;
mod measure;

pub use constraint::{Constraint, Kind, Nested, RealConstraint};
pub use expr::{Expr, MAX_SET_SIZE, Part, RealExpr, SetTerm};
pub(crate) use expr::{Operation, Operator, Term, refusal};
pub use global::{
    Cargo, Custom, Extreme, Function, Global, Growth, Placement, RouteRule, Routed, SetConstraint, SetOperation,
    Subgraph, Task, Topology, Tuples,
};
pub(crate) use global::{elapsed, total_setup};
pub use interval::Interval;
pub(crate) use measure::{Measure, Reach, RouteVars};
