//! The propagation engine: variables, atoms, events, clauses, propagators and their schedulers.
//!
//! An [`Engine`] holds a [`Store`] of variables and runs [`Propagator`]s to their fixpoint in the order that a
//! [`Scheduler`] picks. It knows no constraint but the clause, and no search.
//!
//! ```
//! use conche_engine::{Conflict, Context, Engine, IntView, Propagator, Setup, Status, Trigger};
//!
//! /// `x < y`
//! struct Less(IntView, IntView);
//!
//! impl Propagator for Less {
//!     fn setup(&mut self, cx: &mut Setup<'_>) {
//!         cx.on(self.0, Trigger::Min);
//!         cx.on(self.1, Trigger::Max);
//!     }
//!
//!     fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
//!         cx.set_min(self.1, cx.min(self.0) + 1, 0)?;
//!         cx.set_max(self.0, cx.max(self.1) - 1, 0)?;
//!         Ok(Status::entailed_if(cx.max(self.0) < cx.min(self.1)))
//!     }
//! }
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let (x, y) = (poster.new_int(1..=5), poster.new_int(1..=5));
//! poster.add(Less(x, y));
//! engine.propagate()?;
//!
//! engine.decide(x.ge(4));
//! engine.propagate()?;
//! assert_eq!(engine.value(y), Some(5));
//!
//! engine.backtrack_to(0);
//! assert_eq!(engine.min(y), 2);
//! # Ok::<(), conche_engine::Halt>(())
//! ```

mod arcs;
mod clauses;
mod context;
mod creep;
mod delta;
mod engine;
mod framework;
mod guarded;
mod halt;
mod inequalities;
mod interrupt;
mod layered;
mod network;
mod propagator;
mod scheduler;
pub mod schedulers;
mod source;
mod store;
mod var;

pub use arcs::Trigger;
pub use clauses::LearntClause;
pub use context::{Context, Notice, Setup, Why};
pub use delta::Delta;
pub use engine::{Engine, OnDemand, Poster};
pub use framework::{Counters, Framework};
pub use halt::{Conflict, Halt};
pub use inequalities::{Inequalities, Point};
pub use interrupt::{Condition, Interrupt, Interrupted, StopFlag};
pub use layered::Layered;
pub use network::{ArcId, Network, PropagatorId};
pub use propagator::{Level, Propagator, Status};
pub use scheduler::Scheduler;
pub use source::Source;
pub use store::{Change, FAR, Fact, Literal, Moment, Past, Reason, Representation, Store, Values};
pub use var::{Atom, BoolView, Comparison, IntView, Var};
