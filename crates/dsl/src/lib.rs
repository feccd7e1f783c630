//! The engine language: a few lines of text that say in which order to propagate.
//!
//! A [`Description`] sorts the arcs of a model (pairs of a propagator and one of its variables) into groups, then
//! places the groups in nested queues, lists and heaps. The language is that of *Propagation Engine Prototyping
//! with a Domain Specific Language*.
//!
//! ```
//! use conche_dsl::{Description, Names};
//! use conche_engine::Engine;
//!
//! let smallest_domain_first = "
//!     All: true;
//!     All as heap(wone) of { each var as list(for) key any.var.card };";
//! let scheduler = Description::parse(smallest_domain_first)?.scheduler(Names::new())?;
//! let report = scheduler.report();
//! let mut engine = Engine::with_scheduler(Box::new(scheduler));
//! assert!(engine.propagate().is_ok() && report.diagnostics().is_empty());
//!
//! let error = Description::parse("All: true; qeue(wone) of { All }").unwrap_err();
//! assert_eq!((error.line(), error.column()), (1, 12));
//! assert_eq!(error.help(), Some("did you mean `queue`?"));
//! # Ok::<(), conche_dsl::Diagnostic>(())
//! ```

mod compile;
mod description;
mod diagnostic;
mod extension;
mod lexer;
mod machine;
mod names;
mod parser;
mod resolve;
mod scheduler;
mod shallow;
mod suggest;
mod syntax;
#[cfg(test)]
mod tests;
mod uses;
mod vocabulary;

pub use description::Description;
pub use diagnostic::{Diagnostic, Severity};
pub use extension::{Collection, Language};
pub use names::Names;
pub use scheduler::{DescribedScheduler, Report};
