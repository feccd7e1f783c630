//! The whole reading of a model.

use conche_model::{Model, Objective};

use crate::{Definitions, Routing, Schedule, Sum};

/// What a model says, as the techniques that go beyond propagation need it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Structure {
    /// The model that was read.
    pub model: Model,
    /// Its decisions, and the variables that follow from them.
    pub definitions: Definitions,
    /// What is minimised, with each variable that a sum defines replaced by its terms. It has no terms if there is no
    /// objective, or if they overflow.
    pub costs: Sum,
    /// Its tasks.
    pub schedule: Schedule,
    /// Each of its circuits.
    pub routings: Vec<Routing>,
}

impl Structure {
    /// Reads a model that has no [error](Model::error).
    pub fn new(model: &Model) -> Self {
        let definitions = Definitions::new(model);
        let expand = |objective: &Objective| {
            let minimized = objective.minimized();
            definitions.expand(model, &minimized, usize::MAX).or_else(|| Sum::of(model, &minimized))
        };
        let costs = model.objective().and_then(expand);
        let routings = Routing::all(model, &definitions);
        let schedule = Schedule::new(model, &definitions);
        Self { model: model.clone(), definitions, costs: costs.unwrap_or_default(), schedule, routings }
    }
}
