//! What the local searches have in common.

use conche_engine::Interrupt;
use conche_local::{Annealing, Jump};
use conche_model::{Assignment, IntVar};
use conche_portfolio::Shared;

/// Values for some variables.
pub(super) type Values = Vec<(IntVar, i64)>;

pub(super) trait LocalSearch: Send + 'static {
    /// Whether it must wait for a first solution.
    const NEEDS_SOLUTION: bool = false;

    /// The work that the solve is to do before its first turn, if even the least turn takes long.
    fn delay(&self) -> u64 {
        0
    }

    /// Hears of the search's best solution.
    fn hear_of(&mut self, solution: Assignment);

    /// Reads the domains, at the start of a turn.
    fn prepare(&mut self, _: &Shared<'_>) {}

    /// Its work so far.
    fn work(&self) -> u64;

    /// Does about this much work. What it finds is better than all that it has heard of.
    fn run(&mut self, work: u64, interrupt: &Interrupt) -> Option<Values>;

    /// Whether its last run came nearer to a better solution, if it did not find one.
    fn is_promising(&self) -> bool {
        false
    }
}

impl LocalSearch for Jump {
    fn hear_of(&mut self, solution: Assignment) {
        self.start_from(&solution);
    }

    fn prepare(&mut self, shared: &Shared<'_>) {
        self.confine(|var| shared.bounds(var));
    }

    fn work(&self) -> u64 {
        self.work()
    }

    fn run(&mut self, work: u64, _: &Interrupt) -> Option<Values> {
        self.run(work)
    }
}

impl LocalSearch for Annealing {
    const NEEDS_SOLUTION: bool = true;

    fn hear_of(&mut self, solution: Assignment) {
        self.hear_of(&solution);
    }

    fn work(&self) -> u64 {
        self.work()
    }

    fn run(&mut self, work: u64, _: &Interrupt) -> Option<Values> {
        self.run(work)
    }

    fn is_promising(&self) -> bool {
        self.is_closing_in()
    }
}
