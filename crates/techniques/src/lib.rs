//! The techniques that take turns in free search. Each joins it as anyone's can, by
//! [`Technique`](conche_portfolio::Technique).
//!
//! A [`Lineup`] has what they need of one engine, and makes a free search of any of the [`BuiltIn`] ones.
//!
//! ```
//! use std::sync::Arc;
//! use conche_engine::Engine;
//! use conche_search::learn::ClauseLearning;
//! use conche_search::{Goal, Heuristic, Outcome, Search, Verdict};
//! use conche_techniques::{BuiltIn, Lineup};
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let (x, y) = (poster.new_int(0..=9), poster.new_int(0..=9));
//! poster.clause([x.ge(7), y.ge(10)]);
//!
//! let lineup = Lineup::new(Arc::new(move || Heuristic::Classic.strategy(vec![x, y])));
//! let mut search = Search::new(engine);
//! search.set_move(Box::new(lineup.free_search([BuiltIn::ModelSearch, BuiltIn::ConflictDriven])));
//! search.set_learner(Box::new(ClauseLearning::new()));
//! search.begin(Goal::minimize(x));
//! while search.advance(Verdict::accept) == Outcome::Solution {}
//! assert_eq!(search.state().best(), Some(7));
//! ```

mod built_in;
mod emphasis;
mod lineup;
mod local;
mod lp;
mod neighborhood;
mod objective;
mod routes;
mod schedules;
mod tree;

pub use built_in::BuiltIn;
pub use emphasis::Emphasis;
pub use lineup::Lineup;
pub use lp::{Mixed, Relaxer};
pub use neighborhood::Neighborhood;
pub use objective::ObjectiveSum;

/// A turn of a local search takes at least this much work. A longer one is cut into such slices, so that a stop is seen
/// in time.
const SLICE: u64 = 1_000_000;
