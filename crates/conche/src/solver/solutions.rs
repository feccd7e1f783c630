//! The iterator over a solver's solutions.

use std::borrow::BorrowMut;

use crate::{Solution, Solver};

/// The solutions of one solve. It holds the solver or a reference to it.
///
/// When it ends, [`Solver::status`] tells whether that is a proof or a stop.
#[derive(Debug)]
#[must_use = "the search runs as the solutions are taken"]
pub struct Solutions<S>(pub(super) S);

impl<S: BorrowMut<Solver>> Solutions<S> {
    /// The solver, for its status and statistics.
    pub fn solver(&self) -> &Solver {
        self.0.borrow()
    }
}

impl<S: BorrowMut<Solver>> Iterator for Solutions<S> {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        self.0.borrow_mut().advance()
    }
}
