//! One reading of a model: its definitions, the terms of its objective, its tasks and precedences, and its routes.
//!
//! Presolve, the relaxation and local search all read a model through this crate, so they agree on what it says.
//! Nothing here changes a model. A [`Structure`] is the whole reading, and its parts can also be read alone.
//!
//! ```
//! use conche_model::Model;
//! use conche_model::constraints::disjunctive;
//! use conche_structure::Structure;
//!
//! let mut model = Model::new();
//! let [mix, bake] = [("mix", 2), ("bake", 5)].map(|(name, length)| model.interval(name, 0..=20, length));
//! model.post(disjunctive([&mix, &bake]));
//! model.post(mix.before(&bake));
//! let cost = model.define("cost", 3 * mix.start() + bake.start());
//! model.minimize(cost);
//!
//! let structure = Structure::new(&model);
//! assert_eq!(structure.costs.terms[..], [(3, mix.start()), (1, bake.start())]);
//! assert_eq!(structure.schedule.starts, [mix.start().index(), bake.start().index()]);
//! ```

mod adjacency;
mod arc_costs;
mod bounds;
mod choices;
mod decimals;
mod definitions;
mod form;
mod implications;
mod polarity;
mod routing;
mod schedule;
mod structure;
mod sum;
mod symmetry;

pub use adjacency::Adjacency;
pub use arc_costs::ArcCosts;
pub use bounds::Bounds;
pub use choices::Choices;
pub use decimals::{Decimals, Discrete, Lattice};
pub use definitions::Definitions;
pub use form::{Allowance, Form, FormStep, Rational};
pub use implications::{Fact, Implications};
pub use polarity::Polarity;
pub use routing::{BooleanRoutes, FlatRoutes, Leg, Routing, Successor};
pub use schedule::{
    Disjunction, MachineChoice, MachineOption, Precedence, Resource, Schedule, are_same_tasks, presence,
};
pub use structure::Structure;
pub use sum::{Sum, is_small};
pub use symmetry::{Position, Symmetries};
