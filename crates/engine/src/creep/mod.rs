//! Cutting short a propagation in which bounds creep, as they do around `x < y < x`.
//!
//! Propagators that push one another's bounds round a cycle take time that follows the width of the domains. A
//! [`Detector`] notices the bounds that move again and again within one propagation. The inequalities of their
//! propagators form a graph, in which `cycle.rs` finds the cycle that drives them. `sum.rs` adds its inequalities up,
//! which gives at once the failure or the bound that the creep was heading for (as CP-SAT does for linear cycles).
//!
//! Some creeping has no single cycle: it runs through a choice, such as the order of two tasks, or through several
//! terms of one sum, or it comes of rounding. If it goes on, `cases/` finds its end by a search that ignores widths.
//!
//! No graph is kept in between, so a propagation that does not creep only pays for a countdown.

mod cases;
mod cycle;
mod detector;
mod sum;

pub(crate) use self::cases::{Problem, raise_by_cases};
use self::cycle::Graph;
pub(crate) use self::detector::Detector;
use self::sum::Sum;
use crate::var::Side;
use crate::{Conflict, Inequalities, Store};

/// Looks for a cycle of `rows` through the `creeping` sides, which ascend, and tells whether it pruned by one.
pub(crate) fn skip_cycle(rows: &Inequalities, creeping: &[Side], store: &mut Store) -> Result<bool, Conflict> {
    let mut graph = Graph::new(rows, creeping, store);
    while let Some(cycles) = graph.next_cycles(store) {
        for sum in cycles.iter().filter_map(|cycle| Sum::along(cycle, rows)) {
            if sum.enforce(store)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
