//! Checks a propagator, a domain or a scheduler against an independent truth, on seeded random cases.
//!
//! State the definition of a constraint, and [`check`] does the rest:
//!
//! ```
//! use conche_engine::{Conflict, Context, IntView, Propagator, Setup, Status, Trigger};
//! use conche_testkit::{Consistency, check, ints};
//!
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
//!         Ok(Status::Fixpoint)
//!     }
//! }
//!
//! check(ints(2), |cx, v| cx.add(Less(v[0], v[1])), |v| v[0] < v[1], Consistency::Bounds);
//! ```
//!
//! [`check_domain`], [`check_scheduler`] and [`check_framework`] do the same for the other parts of an engine.
//! A [`Budget`] ends a test on huge domains, whose propagation might not end.

mod budget;
mod case;
mod consistency;
mod constraint;
mod domain;
mod explanation;
mod random;
mod scheduler;
mod shape;

pub use budget::Budget;
pub use consistency::Consistency;
pub use constraint::check;
pub use domain::check_domain;
pub use scheduler::{check_framework, check_scheduler};
pub use shape::{Shape, boolean, bools, ints, ints_in};
