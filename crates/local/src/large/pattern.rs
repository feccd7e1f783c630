//! The kinds of neighbourhood.

use crate::Structure;
use crate::definitions::width;

/// Which decisions a round of large neighbourhood search frees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pattern {
    /// Any, with equal chances.
    Scattered,
    /// Some that were declared one after the other, such as rows of a matrix.
    Consecutive,
    /// Some that are near each other in the graph of the constraints.
    ConstraintGraph,
    /// The tasks that start in a window of time.
    TimeWindow,
    /// Tasks that follow each other on a few resources.
    Resource,
    /// Random tasks from a wider window of time.
    Tasks,
    /// The arcs that leave some nodes of a circuit which are near each other.
    Arcs,
    /// Runs of four to seven consecutive arcs, near each other.
    Runs,
    /// Whole routes from depot to depot, and arcs near them.
    Routes,
    /// The variables that have a few values, such as the items of a few bins. They stay among those values.
    Bins,
    /// The variables that have a few values. They may take any.
    Values,
}

impl Pattern {
    /// Every pattern.
    pub const ALL: &[Self] = &[
        Self::TimeWindow,
        Self::Resource,
        Self::Tasks,
        Self::Arcs,
        Self::Runs,
        Self::Routes,
        Self::Bins,
        Self::Values,
        Self::ConstraintGraph,
        Self::Consecutive,
        Self::Scattered,
    ];

    /// How many things it has to choose from in a model.
    pub(super) fn population(self, structure: &Structure) -> usize {
        let Structure { timing, routes, .. } = structure;
        match self {
            Self::Scattered | Self::Consecutive | Self::ConstraintGraph => leaders(structure).count(),
            Self::Resource if timing.resources.is_empty() => 0,
            Self::TimeWindow | Self::Resource | Self::Tasks => timing.starts.len(),
            Self::Routes if routes.as_ref().is_none_or(|routes| routes.links.is_empty()) => 0,
            Self::Arcs | Self::Runs | Self::Routes => routes.as_ref().map_or(0, |routes| routes.nodes()),
            Self::Bins | Self::Values => labels(structure).count(),
        }
    }
}

/// The decisions that a round can choose to free.
pub(super) fn leaders(structure: &Structure) -> impl Iterator<Item = usize> {
    structure.decisions.iter().copied().filter(|&var| !structure.is_follower[var] && !structure.is_carried[var])
}

/// The decisions whose values may stand for bins, colours or shifts.
pub(super) fn labels(structure: &Structure) -> impl Iterator<Item = usize> {
    let is_start = |var: &usize| structure.timing.starts.binary_search(var).is_ok();
    let is_label = move |var: &usize| width(&structure.model, *var) > 1 && !is_start(var);
    leaders(structure).filter(is_label).filter(|_| structure.routes.is_none())
}
