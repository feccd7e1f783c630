//! The portfolio: techniques that take turns on one thread, and what [threads] share.
//!
//! A [`Technique`] is anything that can find solutions or prove bounds. [`FreeSearch`] is the move that gives each one
//! turns, by the rule in [`Budget`]. It knows none of them by name: the solver's own are in `conche-techniques`, and
//! join as this one does.
//!
//! ```
//! use std::sync::Arc;
//! use conche_engine::{Atom, Engine};
//! use conche_lower::{Views, lower_as_written};
//! use conche_model::{IntVar, Model};
//! use conche_portfolio::{Candidate, FreeSearch, Info, Problem, Shared, Technique, Turn};
//! use conche_search::strategy::Sequence;
//! use conche_search::{Goal, Outcome, Search, Verdict};
//!
//! /// Guesses one value, once.
//! struct Guess(Option<(IntVar, i64)>);
//!
//! impl Technique for Guess {
//!     fn info(&self) -> Info {
//!         Info::new("a guess")
//!     }
//!
//!     fn turn(&mut self, _: &mut Shared<'_>, _: u64) -> Turn {
//!         self.0.take().map_or(Turn::Done, |guess| Turn::Propose(Candidate::new([guess])))
//!     }
//! }
//!
//! let mut model = Model::new();
//! let x = model.int("x", 0..=99);
//! model.maximize(x);
//! let mut engine = Engine::new();
//! let mut bindings = lower_as_written(&model, &mut engine, |_| Atom::TRUE)?;
//! let cost = -Views::new(engine.poster(), &mut bindings).var(x);
//!
//! let free = FreeSearch::new(Arc::new(Sequence::new)).with(move |_| Some(Box::new(Guess(Some((x, 99))))));
//! let mut search = Search::new(engine);
//! search.set_move(Box::new(free));
//! search.begin(Goal::minimize(cost).about(Arc::new(Problem::new(model, bindings))));
//! assert_eq!(search.advance(Verdict::accept), Outcome::Solution);
//! assert_eq!(search.state().best(), Some(-99));
//! assert_eq!(search.state().history().solutions[0].technique, "a guess");
//! # Ok::<(), conche_lower::Error>(())
//! ```

mod candidate;
mod clock;
mod free;
mod integer_part;
mod problem;
mod progress;
mod scheduler;
mod shared;
mod technique;
pub mod threads;
mod tuning;

pub use candidate::Candidate;
pub use free::{FreeSearch, Strategies};
pub use problem::Problem;
pub use shared::Shared;
pub use technique::{Info, Report, Technique, Turn};
pub use tuning::{Budget, Tuning};
