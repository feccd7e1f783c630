//! Lowering: from a model and its plan to the variables, propagators and clauses of an engine, and back to values.
//!
//! A model's search order and neighbourhoods are data too: see [`Branching`] and [`Neighborhood`]. They are lowered
//! here to strategies and moves, by items that only the `conche` crate needs, and that are no part of the public API.
//!
//! ```
//! use conche_engine::{Atom, Engine};
//! use conche_model::{Assignment, Model};
//! use conche_presolve::{Plan, Settings};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=9));
//! model.post((x + y).eq(17));
//! model.post(x.lt(y));
//!
//! let (mut plan, mut engine) = (Plan::new(&model, &Settings::default())?, Engine::new());
//! let bindings = conche_lower::lower(&model, &mut plan, &mut engine, |_| Atom::TRUE)?;
//! engine.propagate().expect("the model has a solution");
//!
//! let mut values = Assignment::new(&model);
//! bindings.read(&engine, &mut values);
//! assert_eq!((values.get(x), values.get(y)), (8, 9));
//! # Ok::<(), conche_lower::Error>(())
//! ```

mod bindings;
mod branching;
mod improving;
mod linearize;
mod lock;
mod neighborhood;
mod objective;
mod planned;
mod posting;
#[doc(hidden)]
pub mod reals;
mod relaxation;
mod switches;

pub use bindings::{Binding, Bindings};
pub use branching::Branching;
pub use neighborhood::Neighborhood;
pub use posting::{Error, Views, lower};
pub use relaxation::LpMode;

// The parts from which the `conche` crate composes a search. They change with it.
#[doc(hidden)]
pub use self::{
    branching::LoweredBranching,
    improving::{Completion, Improver, Problem},
    objective::objective_sum,
    relaxation::Relaxer,
    switches::Switches,
};
