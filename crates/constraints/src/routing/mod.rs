//! Successor variables that form one cycle: through every node ([`circuit`]) or through some ([`subcircuit`]).
//!
//! The propagators are those of `subcircuit`. A node is *required* once it cannot be its own successor, and in a
//! circuit all are from the start.
//!
//! The routes of several vehicles are one such cycle, with a node for each vehicle's depot. [`growth`] carries a load or
//! a time along them, and [`leg_costs`] prices them.

mod chains;
mod connectivity;
mod depth_first;
mod graph;
mod growth;
mod leg_cost;
mod legs;

use conche_engine::{IntView, Poster, Store};

use self::chains::Chains;
use self::connectivity::Connectivity;
pub use self::graph::RouteGraph;
pub use self::growth::{Levels, growth};
pub use self::leg_cost::leg_costs;
pub use self::legs::{Endpoint, Legs, Profile, Ragged, TravelMatrix};
use crate::Strength;
use crate::distinct::all_different;

/// Posts that following `next`, whose values count from 0, visits every node before it returns.
///
/// No node is its own successor, so one node alone has no circuit. For the strengths, see [`subcircuit`].
pub fn circuit(poster: &mut Poster<'_>, next: &[IntView], strength: Strength) {
    (0..).zip(next).for_each(|(node, &successor)| poster.clause([successor.ne(node)]));
    subcircuit(poster, next, strength);
}

/// Posts that the nodes that are not their own successors form one cycle. There may be none.
///
/// [`Strength::Value`] only keeps chains from closing early. Any other strength adds pruning by connectivity, and
/// [`Strength::Domain`] makes the all-different on the successors domain consistent.
pub fn subcircuit(poster: &mut Poster<'_>, next: &[IntView], strength: Strength) {
    for &successor in next {
        poster.clause([successor.ge(0)]);
        poster.clause([successor.le(next.len() as i64 - 1)]);
    }
    all_different(poster, next, if strength == Strength::Domain { strength } else { Strength::Value });
    // Two cycles need four nodes.
    if next.len() >= 4 {
        poster.add(Chains::new(next));
        if strength != Strength::Value {
            poster.add(Connectivity::new(next));
        }
    }
}

#[inline]
fn is_required(next: &[IntView], node: usize, store: &Store) -> bool {
    !store.contains(next[node], node as i64)
}
