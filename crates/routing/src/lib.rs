//! Search and bounds on the routes of a model.
//!
//! It reads a circuit with its [rules](conche_model::Routed): fleets, loads, times and shipments. A [`RouteSearch`]
//! changes plans by ruin and recreate, or a plain tour by Lin-Kernighan moves, and prices each change from summaries of
//! the routes. Any other constraint of the model, and any other part of its objective, is evaluated incrementally.
//! [`RouteBounds`] prove what no plan can beat. Neither needs an engine.
//!
//! ```
//! use conche_model::{Dispatch, Fleet, Model, Stop, TravelMatrix};
//! use conche_routing::{RouteSearch, Tuning};
//! use conche_structure::Structure;
//!
//! let mut day = Dispatch::new(TravelMatrix::from_fn(7, |from, to| from.abs_diff(to) as i64));
//! day.fleet(Fleet::new(2, 0).capacity([3]));
//! let stops: Vec<usize> = (1..7).map(|place| day.stop(Stop::at(place).delivery([1]))).collect();
//! let mut model = Model::new();
//! let routes = model.dispatch("day", &day);
//! model.post(routes.vehicle_of(stops[4]).ne(routes.vehicle_of(stops[5])));
//! model.minimize(routes.total_cost());
//!
//! let mut search = RouteSearch::new(&Structure::new(&model), Tuning::default(), 0).expect("it has routes");
//! search.run(1_000_000);
//! let values = search.take_best().expect("there is a plan");
//! let value_of = |var| values.iter().find(|entry| entry.0 == var).map(|entry| entry.1);
//! assert_eq!(model.evaluate(&routes.total_cost(), value_of), Some(2 * 6 + 2 * 5));
//! ```

mod annealing;
mod booleans;
mod bounds;
mod instance;
mod plan;
mod search;
mod segments;
mod side;
mod tour;
mod tuning;
mod values;

pub use bounds::RouteBounds;
pub use search::{RouteSearch, Values};
pub use tuning::Tuning;

/// The generator of every random choice.
type Random = rand_xoshiro::Xoshiro256PlusPlus;
