//! The line that ends a run.

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Stopped early with a solution.
    Satisfied,
    /// Every solution was printed, or the last one is optimal.
    Complete,
    Unsatisfiable,
    /// The objective is proved to have no bound.
    Unbounded,
    /// Stopped early with no solution.
    Unknown,
}

impl Status {
    /// The status of a search that did or did not finish, and did or did not find a solution.
    pub(crate) fn of_search(finished: bool, found_solution: bool) -> Self {
        match (finished, found_solution) {
            (true, true) => Self::Complete,
            (true, false) => Self::Unsatisfiable,
            (false, true) => Self::Satisfied,
            (false, false) => Self::Unknown,
        }
    }

    /// The text to print, with its newline. `Satisfied` has none.
    pub(crate) fn line(self) -> &'static str {
        match self {
            Self::Satisfied => "",
            Self::Complete => "==========\n",
            Self::Unsatisfiable => "=====UNSATISFIABLE=====\n",
            Self::Unbounded => "=====UNBOUNDED=====\n",
            Self::Unknown => "=====UNKNOWN=====\n",
        }
    }
}
