//! Presolve: from a model to a smaller one, and a stack of steps back.
//!
//! The [`Reduced`] model has the variables of the original under the same handles, and each of its constraints keeps
//! its [source](conche_model::Model::constraint_id). A variable that was removed is in no constraint, and gets its
//! value from the [`Postsolve`]. Each reduction is a [`Step`], and the steps run until none finds anything.
//!
//! ```
//! use conche_model::{Assignment, Model};
//! use conche_presolve::{Settings, presolve};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=9));
//! model.post(y.eq(x + 2));
//! let limit = model.post((x + 2 * y).le(10));
//!
//! let reduced = presolve(&model, &Settings::default())?;
//! assert_eq!(reduced.model.constraint_count(), 1);
//! assert_eq!(reduced.model.constraint_id(0), limit);
//!
//! let mut values = Assignment::new(&reduced.model);
//! values.set(x, 1);
//! reduced.postsolve.apply(&model, &mut values);
//! assert_eq!(values.get(y), 3);
//! # Ok::<(), conche_engine::Interrupted>(())
//! ```

mod clauses;
mod cliques;
mod effect;
mod fixpoint;
mod postsolve;
mod restating;
mod step;
mod steps;
mod substitution;

pub use effect::Effect;
pub use fixpoint::{Reduced, Settings, presolve, presolve_with};
pub use postsolve::{Postsolve, Undo};
pub use step::{Changes, Context, Infeasible, Keeps, Step};
pub use steps::{implied_globals, standard_steps};
pub use substitution::{Alias, Substitution};
