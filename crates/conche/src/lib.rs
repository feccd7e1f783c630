//! A constraint programming solver. Describe a problem as a [`Model`], and ask its [`Solver`] for solutions.
//!
//! ```
//! use conche::Model;
//!
//! let mut model = Model::new();
//! let a = model.int("a", 1..=100);
//! let b = model.int("b", 2..=7);
//! let c = model.int("c", -5..=12);
//! model.post(a.ge(3 * b - c));
//! model.post((2 * a - 6 * b).eq(5 * c));
//! model.post(a.le(10).implies((b + c).gt(14)));
//!
//! let mut count = 0;
//! for solution in model.solver()?.solutions() {
//!     println!("{} {} {}", solution[a], solution[b], solution[c]);
//!     count += 1;
//! }
//! assert_eq!(count, 40);
//! # Ok::<(), conche::Error>(())
//! ```
//!
//! The global constraints are in [`constraints`], and the functions on values in [`expressions`].
//! The layers below are re-exported as [`trail`], [`domain`],
//! [`engine`], [`search`], [`portfolio`] and [`dsl`], for those who write their own propagator, domain, scheduler,
//! strategy or technique.

mod compromise;
mod diverse;
mod error;
mod explain;
mod gantt;
mod history;
mod interruption;
mod journal;
mod map;
mod model;
mod options;
mod parallel;
#[cfg(feature = "serde")]
pub mod saved;
mod solution;
mod solver;
mod status;

pub use compromise::Compromise;
pub use conche_branching::{Branching, Modifier, Recipe};
pub use conche_constraints::Strength;
pub use conche_constraints::real::RealView;
pub use conche_constraints::set::SetView;
pub use conche_domain::{self as domain, IntSet, MAX_VALUE, RealInterval};
pub use conche_dsl as dsl;
pub use conche_engine::{self as engine, Representation, StopFlag};
pub use conche_local::Pattern;
pub use conche_model::Model as ModelData;
pub use conche_model::{
    Alternatives, AnyVar, BadArgument, BoolVar, Calendar, Constraint, ConstraintId, Dispatch, Expr, Fault, Fleet,
    IntVar, Interval, MAX_SET_SIZE, Machine, Matrix, Mistake, Neighbors, Objective, Planned, Ragged, RealExpr, RealVar,
    Replan, Routes, SetTerm, SetVar, Stop, Subject, Timetable, TravelMatrix, Trip, Visit, constraint, constraints,
    expressions,
};
pub use conche_portfolio as portfolio;
pub use conche_presolve::Effect;
pub use conche_relax::{CutKinds, LpMode};
pub use conche_search::moves::{Counter, Restarts, Schedule};
pub use conche_search::strategy::{Operator, ValueOrder, VarOrder};
pub use conche_search::{self as search, Exploration, Heuristic, Limits, Statistics};
pub use conche_techniques::{BuiltIn, Neighborhood};
pub use conche_trail as trail;
pub use diverse::Diverse;
pub use error::{Error, OptionsError, WorkerError};
pub use explain::{Diagnosis, Explanation};
pub use gantt::ChartRow;
pub use history::History;
pub use model::Model;
pub use options::{Learner, Options};
pub use parallel::{Portfolio, Subproblem, Summary};
pub use solution::Solution;
pub use solver::{Answer, Front, RealBox, Solutions, Solver, Tree};
pub use status::Status;

/// The version of the solver.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Runs the examples of the guides. They lie outside the package, so only doctests may read them.
#[cfg(doctest)]
mod guides {
    #[doc = include_str!("../../../README.md")]
    struct Readme;

    #[doc = include_str!("../../../docs/tutorial.md")]
    struct Tutorial;

    #[doc = include_str!("../../../docs/modelling.md")]
    struct Modelling;

    #[doc = include_str!("../../../docs/scheduling.md")]
    struct Scheduling;

    #[doc = include_str!("../../../docs/routing.md")]
    struct Routing;

    #[doc = include_str!("../../../docs/extending.md")]
    struct Extending;

    #[doc = include_str!("../../../docs/engines.md")]
    struct Engines;

    #[doc = include_str!("../../../docs/parallel.md")]
    struct Parallel;

    #[doc = include_str!("../../../docs/saving.md")]
    struct Saving;

    #[doc = include_str!("../../../docs/search.md")]
    struct Search;

    #[doc = include_str!("../../../docs/relaxation.md")]
    struct Relaxation;

    #[doc = include_str!("../../../docs/learning.md")]
    struct Learning;

    #[doc = include_str!("../../../docs/advice.md")]
    struct Advice;

    #[doc = include_str!("../../../docs/large-problems.md")]
    struct LargeProblems;

    #[doc = include_str!("../../../docs/sets-and-reals.md")]
    struct SetsAndReals;
}
