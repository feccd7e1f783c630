//! How the workers of a portfolio differ in what they favour.

use conche_portfolio::{Budget, Tuning};

use crate::BuiltIn;

/// What a free search favours. A lone solver is balanced; the others are for the workers of a portfolio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emphasis {
    /// Whatever gains most.
    Balanced,
    /// Neighbourhoods and local search, for as long as solutions keep coming. After that it helps with the proof.
    Improving,
    /// Runs on the atoms of recent conflicts, and cores.
    Proving,
    /// The given strategy.
    Branching,
}

impl Emphasis {
    pub(crate) fn tuning(self) -> Tuning {
        let mut tuning = Tuning::default();
        tuning.weight_of_improving = match self {
            Self::Improving => 8.0,
            Self::Proving => 0.2,
            Self::Balanced | Self::Branching => 1.0,
        };
        tuning
    }

    /// The budget of `technique`, which would otherwise be `usual`.
    pub(crate) fn budget(self, technique: BuiltIn, usual: Budget) -> Budget {
        match (self, technique) {
            (Self::Proving, BuiltIn::Cores) => Budget { least: 0.2, most: 12.0, ..usual },
            (Self::Branching, BuiltIn::ModelSearch) => Budget { least: 5.0, most: 10.0, ..usual },
            _ => usual,
        }
    }

    /// The failures of the shortest run on the atoms of recent conflicts.
    pub(crate) fn shortest_run(self) -> u64 {
        if matches!(self, Self::Balanced | Self::Proving) { 50 } else { 200 }
    }
}
