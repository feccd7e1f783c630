//! Lowering: from a presolved model to the variables, propagators and clauses of an engine, and back to values.
//!
//! ```
//! use conche_engine::Engine;
//! use conche_model::{Assignment, Model};
//! use conche_presolve::{Settings, presolve};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=9));
//! model.post((x + y).eq(17));
//! model.post(x.lt(y));
//!
//! let (reduced, mut engine) = (presolve(&model, &Settings::default())?, Engine::new());
//! let bindings = conche_lower::lower(&reduced, &mut engine)?;
//! engine.propagate().expect("the model has a solution");
//!
//! let mut values = Assignment::new(&model);
//! bindings.read(&engine, &mut values);
//! reduced.postsolve.apply(&model, &mut values);
//! assert_eq!((values.get(x), values.get(y)), (8, 9));
//! # Ok::<(), conche_lower::Error>(())
//! ```

mod bindings;
mod linearize;
mod posting;
mod switches;

pub use bindings::{Binding, Bindings, PostedComparison};
pub use linearize::Lowered;
pub use posting::{Error, Views, bind, lower, lower_as_written, post};
pub use switches::Switches;
