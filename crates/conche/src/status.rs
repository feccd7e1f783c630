//! How a solve stands.

use conche_search::Outcome;

/// How a solve stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// A solution was found, and the search was not asked to go on, to try the values that a cut skips, or to close a
    /// [gap](crate::Limits::relative_gap).
    Satisfied,
    /// It is proved that there is no further solution: all have been listed, or the last is optimal.
    Complete,
    /// It is proved that there is no solution.
    Infeasible,
    /// A limit stopped the search. It can be [resumed](crate::Solver::resume).
    LimitReached,
    /// The stop flag stopped the search. It can be [resumed](crate::Solver::resume).
    Interrupted,
    /// Nothing is proved: the search has not run, or it skipped branches, or it met the range of the integers.
    Unknown,
    /// A solution failed the check against the model, so it was not given out. Or a constraint of a huge model, which
    /// is posted only during the solve, was past a limit. [`Solver::error`](crate::Solver::error) tells why.
    Faulty,
    /// It is proved that the objective has no bound: from the last solution, a ray leads to ever better ones.
    Unbounded,
    /// The process is at the limit on [memory](crate::Limits::memory), or near that of its system. With more room, the search
    /// can be resumed.
    OutOfMemory,
}

impl Status {
    pub(crate) fn of(outcome: Outcome, has_solution: bool) -> Self {
        match outcome {
            Outcome::Solution | Outcome::WithinGap => Self::Satisfied,
            Outcome::Exhausted => Self::proved(has_solution),
            Outcome::LimitReached => Self::LimitReached,
            Outcome::Interrupted => Self::Interrupted,
            Outcome::OutOfMemory => Self::OutOfMemory,
            Outcome::Aborted => Self::Faulty,
            _ => Self::Unknown,
        }
    }

    pub(crate) fn proved(has_solution: bool) -> Self {
        if has_solution { Self::Complete } else { Self::Infeasible }
    }

    /// Whether the search ended with a proof that there is no further solution.
    pub fn is_proved(self) -> bool {
        matches!(self, Self::Complete | Self::Infeasible)
    }
}
