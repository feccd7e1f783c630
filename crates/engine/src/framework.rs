//! The switches of the engine's optimisations, and the counters that show what each saves.

use smart_default::SmartDefault;

/// Which of the CHOCO kernel's mechanisms the [`Layered`](crate::Layered) scheduler uses.
///
/// The default is the fastest. Every setting gives the same solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, SmartDefault)]
#[non_exhaustive]
pub struct Framework {
    /// Small propagators run at once on each event. If off, every propagator is marked and waits in one queue: the
    /// constraint-directed loop of AC-3 and AC-4.
    #[default(true)]
    pub event_directed: bool,
    /// Holes raise events. If off, only bounds and instantiations do, which prunes less.
    #[default(true)]
    pub removal_events: bool,
    /// The consequences of a small propagator are followed to the end before the next one runs. Off by default.
    pub depth_first: bool,
    /// An event does not wake the propagator that caused it.
    #[default(true)]
    pub skip_cause: bool,
    /// An event wakes only the propagators that subscribed to its kind.
    #[default(true)]
    pub subscribe_by_kind: bool,
    /// An entailed propagator sleeps until backtracking.
    #[default(true)]
    pub disconnect_entailed: bool,
    /// An event joins a like one that is already queued.
    #[default(true)]
    pub merge_events: bool,
    /// A strengthened event replaces the one that was asked for. If off, both are queued.
    #[default(true)]
    pub strengthen_events: bool,
    /// A propagator learns which of its abstract events were raised. If off, all seem to be.
    #[default(true)]
    pub abstract_events: bool,
    /// Bounds that creep round a cycle of [inequalities](crate::Propagator::inequalities) jump to its end. This one
    /// is not of the kernel, and works under any scheduler.
    #[default(true)]
    pub skip_cycles: bool,
}

/// The work that an engine has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Changes of a domain or of a literal.
    pub changes: u64,
    /// Events that were delivered.
    pub events: u64,
    /// Events that joined a queued one.
    pub merged_events: u64,
    /// Subscriptions that those events visited.
    pub visits: u64,
    /// Runs of a propagator.
    pub propagations: u64,
    /// The steps within runs and explanations, as far as they are known: see [`Context::charge`](crate::Context::charge).
    pub steps: u64,
    /// Watches of clauses that were visited.
    pub clause_visits: u64,
}
