//! Presolve: what can be learnt from a model before any propagator exists, and the way back.
//!
//! It never changes the model. It makes a [`Plan`] for lowering it, which keeps every solution on the outputs. The
//! plan may change what a hidden variable means, and its [`Postsolve`] gives such variables their values back.
//!
//! ```
//! use conche_model::Model;
//! use conche_presolve::{Fate, Plan, Settings};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=9));
//! let shift = model.post(y.eq(x + 2));
//!
//! // The equation needs no propagator, since `y` can be a view of `x`.
//! let mut plan = Plan::new(&model, &Settings::default())?;
//! assert_eq!(plan.fates[shift.index()], Fate::Absorbed);
//! let alias = plan.aliases.find(y.index());
//! assert_eq!((alias.root, alias.sign, alias.offset), (x.index(), 1, 2));
//! # Ok::<(), conche_engine::Interrupted>(())
//! ```

mod aliases;
mod clashes;
mod cliques;
mod cycles;
mod disjunctions;
mod duplicates;
mod equations;
mod groups;
mod implied;
mod intersections;
mod lattice;
mod plan;
mod polarity;
mod postsolve;
mod resources;
mod routing;
mod small;
mod steps;
mod structure;

pub use aliases::{Alias, Aliases};
#[doc(hidden)]
pub use implied::implied_globals;
pub use plan::{Fate, Plan};
pub use postsolve::Postsolve;
pub use routing::{Leg, Precedence, Routing};
pub use steps::Settings;
