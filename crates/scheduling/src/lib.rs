//! Search and bounds on the schedule of a model.
//!
//! An [`Instance`] reads tasks with their modes, precedences, machines, cumulative resources and calendars. A
//! [`ListSearch`] builds plans from lists of the tasks, first by dispatch rules. A [`ShopSearch`] moves tasks on
//! critical paths. Any other constraint of the model, and any other part of its objective, is evaluated incrementally.
//! The [lower bound](Instance::lower_bound) proves what no plan can beat. None of them needs an engine.
//!
//! ```
//! use std::sync::Arc;
//! use conche_model::expressions::max;
//! use conche_model::{Machine, Model};
//! use conche_scheduling::{Instance, ListSearch, Search, Tuning};
//! use conche_structure::Structure;
//!
//! let mut model = Model::new();
//! let coats = ["black", "white", "grey", "ivory"].map(|name| model.interval(name, 0..=99, 5));
//! model.post(&Machine::new(&coats).setups([1, 0, 1, 0], [[0, 1], [8, 0]]));
//! let end = max(coats.iter().map(|coat| coat.end()));
//! model.minimize(&end);
//!
//! let instance = Arc::new(Instance::new(&Structure::new(&model)).expect("it has tasks"));
//! assert_eq!(instance.lower_bound(), Some(20));
//! let mut search = ListSearch::new(instance, Tuning::default(), 0);
//! search.run(100_000);
//! let values = search.take_best().expect("there is a plan");
//! assert_eq!(model.evaluate(&end, |var| values.iter().find(|it| it.0 == var).map(|it| it.1)), Some(21));
//! ```

mod bounds;
mod builder;
mod dispatch;
mod instance;
mod judge;
mod lists;
mod plan;
mod population;
mod search;
mod shop;
mod side;
mod tuning;

pub use instance::Instance;
pub use lists::ListSearch;
pub use plan::Values;
pub use search::Search;
pub use shop::ShopSearch;
pub use tuning::{Breeding, Tuning};

/// The generator of every random choice.
type Random = rand_xoshiro::Xoshiro256PlusPlus;
