//! How free search divides its work among its moves.

/// What a move of free search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Runs of the model's strategy.
    Given,
    /// Runs on the atoms of recent conflicts.
    Active,
    Cores,
    Neighborhood,
}

impl Role {
    /// Its name in the history.
    pub(super) fn technique(self) -> &'static str {
        match self {
            Self::Given => "the model's search",
            Self::Active => "conflict-driven search",
            Self::Cores => "cores",
            Self::Neighborhood => "LNS on variables",
        }
    }
}

/// How far a solve has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// It has no solution.
    Seeking,
    Improving,
    /// Its best solution has stood for long.
    Stalled,
}

/// What a free search favours. A lone solver is balanced; the others are for the workers of a portfolio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emphasis {
    /// Whatever gains most.
    Balanced,
    /// Neighbourhoods, for as long as solutions keep coming. After that it helps with the proof.
    Improving,
    /// Runs on the atoms of recent conflicts, and cores.
    Proving,
    /// The given strategy.
    Branching,
}

impl Emphasis {
    /// The least and the greatest share of a move.
    pub(super) fn range(self, role: Role, stage: Stage) -> (f64, f64) {
        let [given, active, cores, neighborhood] = match self {
            Self::Balanced => [(0.15, 2.0), (2.0, 4.0), (0.05, 1.0), (0.08, 2.0)],
            Self::Improving => match stage {
                Stage::Seeking => [(0.5, 2.0), (1.0, 2.0), (0.5, 2.0), (0.3, 2.0)],
                Stage::Improving => [(0.1, 1.0), (0.3, 1.0), (0.05, 1.0), (0.5, 4.0)],
                // Its clauses now help the prover more than its neighbourhoods would.
                Stage::Stalled => [(0.15, 2.0), (2.0, 4.0), (0.2, 1.0), (0.15, 2.0)],
            },
            Self::Proving => [(0.1, 1.0), (2.0, 4.0), (0.2, 2.0), (0.03, 1.0)],
            Self::Branching => [(2.0, 4.0), (0.7, 1.0), (0.05, 1.0), (0.08, 2.0)],
        };
        match role {
            // The model's author often knows how to reach a first solution.
            Role::Given if stage == Stage::Seeking => (f64::max(given.0, 0.7), given.1),
            Role::Given => given,
            Role::Active => active,
            Role::Cores => cores,
            Role::Neighborhood => neighborhood,
        }
    }

    /// The failures of the shortest run on the atoms of recent conflicts.
    pub(super) fn active_run(self) -> u64 {
        if matches!(self, Self::Balanced | Self::Proving) { 50 } else { 200 }
    }
}
