//! The kinds of neighbourhood.

use conche_structure::Structure;

use crate::SearchSpace;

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
    pub(super) fn population(self, space: &SearchSpace) -> usize {
        let (schedule, graph) = (&space.structure.schedule, &space.graph);
        match self {
            Self::Scattered | Self::Consecutive | Self::ConstraintGraph => leaders(space).count(),
            Self::Resource if schedule.resources.is_empty() => 0,
            Self::TimeWindow | Self::Resource | Self::Tasks => schedule.starts.len(),
            Self::Routes if graph.as_ref().is_none_or(|graph| graph.routing.rules.is_empty()) => 0,
            Self::Arcs | Self::Runs | Self::Routes => graph.as_ref().map_or(0, |graph| graph.nodes()),
            Self::Bins | Self::Values if graph.is_some() => 0,
            Self::Bins | Self::Values => labels(space).count(),
        }
    }
}

/// The decisions that a round can choose to free.
pub(super) fn leaders(space: &SearchSpace) -> impl Iterator<Item = usize> {
    space.decisions.iter().copied().filter(|&var| !space.is_follower[var] && !space.is_carried[var])
}

/// The decisions whose values may stand for bins, colours or shifts.
pub(super) fn labels(space: &SearchSpace) -> impl Iterator<Item = usize> {
    let Structure { model, schedule, .. } = &space.structure;
    leaders(space).filter(|&var| model.variables()[var].width() > 1 && !schedule.is_start(var))
}
