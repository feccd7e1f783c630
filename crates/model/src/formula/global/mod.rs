//! The built-in constraints beyond comparisons, as data, each with its definition.
//!
//! The types are generic in their arguments. A model holds expressions, and `map` turns those into whatever a reader
//! needs: values to evaluate, views to post, or names to print.

mod definition;
mod diagram_definition;
mod graph;
mod graph_definition;
mod integers;
mod route_definition;
mod routes;
mod schedule_definition;
mod set_definition;
mod sets;
mod tuples;

pub use graph::{Subgraph, Topology};
pub use integers::{Custom, Extreme, Function, Global, Placement, Task};
pub(crate) use route_definition::tours;
pub use routes::{Cargo, Growth, RouteRule, Routed};
pub(crate) use schedule_definition::{elapsed, total_setup};
pub use sets::{SetConstraint, SetOperation};
pub use tuples::Tuples;
