//! What the searches have in common.

use conche_model::Assignment;

use crate::Values;

/// A search on the plans of an [instance](crate::Instance). What it finds is a proposal, which the caller must check.
pub trait Search {
    /// Whether it is the search that is likely to do best on its instance.
    fn is_suited(&self) -> bool;

    /// The work so far, in steps of a few nanoseconds.
    fn work(&self) -> u64;

    /// Searches for about this much work, and tells whether it has a plan to [take](Self::take_best).
    fn run(&mut self, work: u64) -> bool;

    /// The values of its best plan, if that seems feasible, and better than all that it has given or heard of.
    fn take_best(&mut self) -> Option<Values>;

    /// Hears of the best solution so far, and goes on from that if it is better than its own.
    fn compete_with(&mut self, solution: &Assignment);
}
