//! One round of large neighbourhood search, as its solver sees it.

use conche_model::{Assignment, IntVar, Model};

use super::submodel::Submodel;

/// A small model whose solutions are solutions of the whole, and no worse than the one that it was made from.
#[derive(Debug)]
pub struct Round {
    pub(super) submodel: Submodel,
    pub(super) arm: usize,
    /// The place in the pool of the solution that it was made from.
    pub(super) origin: usize,
    pub(super) accepts_equal: bool,
}

impl Round {
    /// The model to solve. It has an objective to minimise.
    pub fn model(&self) -> &Model {
        &self.submodel.model
    }

    /// The value of each of its variables in the solution that it was made from.
    pub fn origin(&self) -> impl Iterator<Item = (IntVar, i64)> {
        self.submodel.originals.iter().enumerate().map(|(index, &(_, value))| (self.submodel.model.var(index), value))
    }

    /// The freed decisions that start tasks.
    pub fn starts(&self) -> &[IntVar] {
        &self.submodel.starts
    }

    /// The other freed decisions.
    pub fn choices(&self) -> &[IntVar] {
        &self.submodel.choices
    }

    /// Whether another solution of the same value is welcome. Its solver should then not aim for the
    /// [`origin`](Self::origin), which is always one of its solutions.
    pub fn accepts_equal(&self) -> bool {
        self.accepts_equal
    }

    /// The work of making it, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.submodel.work as u64
    }
}

/// How the solver of a [`Round`] did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RoundResult {
    /// The best solution of the round's model that it found.
    pub solution: Option<Assignment>,
    /// Whether it proved that there is none better.
    pub is_exhausted: bool,
    /// The work that it took.
    pub work: u64,
}
