//! Search: the propagate-learn-move loop, over a [`conche_engine::Engine`].
//!
//! A [`Search`] propagates. At a fixpoint its [`Move`](moves::Move) extends the path, usually by asking a
//! [`Strategy`](strategy::Strategy) for a decision. At a failure its [`Learn`](learn::Learn) records what it can,
//! and the move repairs the path. All three work on one [`State`].
//!
//! ```
//! use conche_engine::Engine;
//! use conche_search::moves::DepthFirst;
//! use conche_search::strategy::{Brancher, ValueOrder, VarOrder};
//! use conche_search::{Goal, Outcome, Search, Verdict};
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let (x, y) = (poster.new_int(1..=3), poster.new_int(1..=3));
//! poster.clause([x.ge(3), y.le(1)]);
//!
//! let mut search = Search::new(engine);
//! search.set_move(Box::new(DepthFirst::new(Brancher::new([x, y], VarOrder::FirstFail, ValueOrder::Min))));
//! search.begin(Goal::satisfy());
//! let mut found = Vec::new();
//! while search.advance(Verdict::accept) == Outcome::Solution {
//!     found.push((search.state().min(x), search.state().min(y)));
//! }
//! assert_eq!(found, [(1, 1), (2, 1), (3, 1), (3, 2), (3, 3)]);
//! ```

mod diagnosis;
mod goal;
pub mod learn;
mod limits;
pub mod lns;
pub mod moves;
mod names;
mod outcome;
mod presets;
mod search;
mod solution;
mod state;
mod statistics;
pub mod strategy;
mod watch;

pub use diagnosis::Diagnoser;
pub use goal::Goal;
pub use limits::{Limits, LimitsError};
pub use outcome::Outcome;
pub use presets::{Exploration, Heuristic};
pub use search::{Search, Verdict};
pub use state::{Account, DeadEnd, Decision, History, Milestone, Monitor, Phase, State, Step};
pub use statistics::Statistics;
pub use watch::Watch;
