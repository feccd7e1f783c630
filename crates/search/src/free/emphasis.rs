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

/// What a free search favours. A lone solver is balanced; the others are for the workers of a portfolio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emphasis {
    /// Whatever gains most.
    Balanced,
    /// Neighbourhoods, for as long as solutions keep coming, and else as `Proving`.
    Improving,
    /// Cores and long runs on the atoms of recent conflicts.
    Proving,
    /// The given strategy.
    Branching,
}

impl Emphasis {
    /// The least and the greatest share of a move.
    pub(super) fn range(self, role: Role, has_stalled: bool) -> (f64, f64) {
        let [given, active, cores, neighborhood] = match self {
            Self::Balanced => [(0.15, 2.0), (1.0, 2.0), (0.05, 2.0), (0.08, 2.0)],
            Self::Improving if !has_stalled => [(0.1, 1.0), (0.15, 1.0), (0.1, 2.0), (0.7, 4.0)],
            Self::Improving | Self::Proving => [(0.1, 1.0), (1.0, 2.0), (0.5, 4.0), (0.15, 2.0)],
            Self::Branching => [(2.0, 4.0), (0.7, 1.0), (0.05, 1.0), (0.08, 2.0)],
        };
        match role {
            Role::Given => given,
            Role::Active => active,
            Role::Cores => cores,
            Role::Neighborhood => neighborhood,
        }
    }

    /// The failures of the shortest run on the atoms of recent conflicts.
    pub(super) fn active_run(self) -> u64 {
        if self == Self::Balanced { 50 } else { 200 }
    }
}
