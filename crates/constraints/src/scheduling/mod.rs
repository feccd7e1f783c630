//! Tasks that share a resource: one at a time ([`disjunctive`]) or up to a capacity ([`cumulative`]), with
//! setups between them ([`sequence`]), in [`batches`], or around the periods of a [`Calendar`].

mod avoid;
mod batches;
mod calendar;
mod changeover;
mod cumulative;
mod disjunctive;
mod elapsed;
mod energy;
mod families;
mod family_bound;
mod gaps;
mod load;
mod neighbors;
mod obstacles;
mod overlap;
mod precedences;
mod profile;
mod ranking;
mod sequence;
mod setups;
mod successor_costs;
mod successors;
mod theta_tree;
mod timeline;
mod timetable;
mod total_setup;
mod unary;

use conche_engine::{BoolView, IntView};

pub use self::avoid::avoid;
pub use self::batches::batches;
pub use self::calendar::Calendar;
pub use self::cumulative::cumulative;
pub use self::disjunctive::{DisjunctiveRules, disjunctive, disjunctive_strict};
pub use self::elapsed::elapsed;
pub use self::load::machine_load;
pub use self::precedences::precedence_graph;
pub use self::sequence::sequence;
pub use self::setups::{Between, Setups};
pub use self::successor_costs::successor_costs;
pub use self::successors::successors;
pub use self::total_setup::total_setup;

/// Something that runs from `start` up to, and not including, `start + duration`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Task {
    /// When it begins.
    pub start: IntView,
    /// How long it lasts. The constraints make it at least 0, even for an absent task.
    pub duration: IntView,
    /// Whether it takes place. The start of an absent task is free.
    pub present: BoolView,
}

impl Task {
    /// A task that takes place.
    pub fn new(start: IntView, duration: IntView) -> Self {
        Self { start, duration, present: BoolView::TRUE }
    }

    /// A task that takes place if `present` is true.
    pub fn optional(start: IntView, duration: IntView, present: BoolView) -> Self {
        Self { start, duration, present }
    }
}
