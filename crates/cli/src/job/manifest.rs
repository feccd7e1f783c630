//! What a job is to do, as it is stored. A change here is a change of the format.

use serde::{Deserialize, Serialize};

/// The name of a FlatZinc variable, and the least and the greatest value that it may take.
pub(super) type Range = (String, i64, i64);

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Goal {
    Satisfy,
    Minimize,
    Maximize,
}

impl Goal {
    /// A key by which better values of the objective come first.
    pub(super) fn cost(self, objective: i64) -> i128 {
        if self == Self::Maximize { -i128::from(objective) } else { objective.into() }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    pub(super) model_checksum: String,
    pub(super) goal: Goal,
    pub(super) all_solutions: bool,
    /// The subproblems of each part.
    pub(super) parts: Vec<Vec<Vec<Range>>>,
}

impl Manifest {
    /// Whether each part lists all its solutions, and does not keep just one.
    pub(super) fn lists(&self) -> bool {
        self.goal == Goal::Satisfy && self.all_solutions
    }

    /// Whether one solution of any part ends the job.
    pub(super) fn wants_one(&self) -> bool {
        self.goal == Goal::Satisfy && !self.all_solutions
    }
}
