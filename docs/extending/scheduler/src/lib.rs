//! A scheduler of your own, written against `conche-engine` alone.
//!
//! The test kit checks that it reaches the layered scheduler's fixpoints:
//!
//! ```
//! conche_testkit::check_scheduler(|| Box::new(example_scheduler::SmallestFirst::default()));
//! ```
//!
//! And the facade runs Conche's constraints and search on it:
//!
//! ```
//! use conche::constraints::all_different;
//! use conche::{Model, Options};
//!
//! let mut model = Model::new();
//! let queens = model.ints("queen", 8, 1..=8);
//! for slope in [-1, 0, 1] {
//!     model.post(all_different(queens.iter().zip(0..).map(|(&queen, row)| queen + slope * row)));
//! }
//! let options = Options::new().scheduler(example_scheduler::SmallestFirst::default);
//! assert_eq!(model.solver_with(options)?.solutions().count(), 92);
//! # Ok::<(), conche::Error>(())
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use conche_engine::{ArcId, Network, Scheduler};

/// Revises first the arc whose variable had the fewest values when it was woken.
#[derive(Debug, Default)]
pub struct SmallestFirst {
    waiting: BinaryHeap<Reverse<(u64, ArcId)>>,
    is_waiting: Vec<bool>,
}

impl Scheduler for SmallestFirst {
    fn connect(&mut self, network: &Network) {
        self.is_waiting = vec![false; network.arcs().len()];
    }

    fn schedule(&mut self, arc: ArcId, network: &Network) {
        if !std::mem::replace(&mut self.is_waiting[arc.index()], true) {
            self.waiting.push(Reverse((network.store().size(network.var_of(arc).view()), arc)));
        }
    }

    fn next(&mut self, _: &Network) -> Option<ArcId> {
        let Reverse((_, arc)) = self.waiting.pop()?;
        self.is_waiting[arc.index()] = false;
        Some(arc)
    }

    fn clear(&mut self) {
        self.waiting.drain().for_each(|Reverse((_, arc))| self.is_waiting[arc.index()] = false);
    }
}
