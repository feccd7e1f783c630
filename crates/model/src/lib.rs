//! A problem as data: variables, expressions and constraints that can be read, evaluated and printed.
//!
//! Nothing here propagates or searches. A built-in constraint is a variant of [`Kind`], [`Global`] or
//! [`SetConstraint`] with its arguments in plain fields, and its definition is an evaluation on values that shares no
//! code with its propagator. That is why a [`Checker`] can vouch for a solver's solutions.
//!
//! ```
//! use conche_model::constraints::all_different;
//! use conche_model::{Assignment, Checker, Global, Kind, Model, Violation};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.int("x", 1..=3), model.int("y", 1..=3));
//! let distinct = model.post(all_different([x, y]));
//! let ordered = model.post((x + 1).le(y));
//!
//! // Read.
//! let Kind::Global { global, .. } = &model.constraints()[distinct.index()] else { unreachable!() };
//! assert!(matches!(&**global, Global::AllDifferent { xs } if xs.len() == 2));
//!
//! // Print.
//! assert_eq!(model.show(&model.constraints()[ordered.index()]), "x - y <= -1");
//!
//! // Evaluate.
//! let mut values = Assignment::new(&model);
//! values.set(x, 3);
//! values.set(y, 2);
//! assert_eq!(Checker::default().check(&model, &values), Err(Violation::Constraint(ordered)));
//! ```

mod assignment;
mod check;
pub mod constraints;
mod display;
mod error;
pub mod expressions;
mod formula;
mod macros;
mod matrix;
mod model;
mod plant;
mod routes;
#[cfg(feature = "serde")]
pub mod saved;
mod var;

pub use assignment::Assignment;
pub use check::{Checker, Violation};
pub use conche_constraints::Strength;
pub use conche_constraints::linear::Relation;
pub use conche_constraints::routing::{Endpoint, Legs, Profile, Ragged, TravelMatrix};
pub use conche_constraints::scheduling::{Between, Calendar, Setups};
pub use error::{BadArgument, ConstraintId, Error, Fault, Mistake, Subject};
pub use formula::{
    Cargo, Constraint, Custom, Expr, Extreme, Function, Global, Growth, Interval, Kind, MAX_SET_SIZE, Nested, Part,
    Placement, RealConstraint, RealExpr, RouteRule, Routed, SetConstraint, SetOperation, SetTerm, Topology, Tuples,
};
pub use matrix::Matrix;
pub use model::{ConstraintList, DeclaredSet, Lineage, Model, Objective, Role, Variable};
pub use plant::{Alternatives, Machine, Neighbors, Planned, Replan};
pub use routes::{Dispatch, Fleet, Routes, Stop, Timetable, Trip, Visit};
pub use var::{AnyVar, BoolVar, IntVar, RealVar, SetVar};
