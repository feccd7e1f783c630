//! The whole reading of a model.

use conche_model::Model;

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
    /// The routes of each circuit, and then any that are written on Booleans.
    pub routings: Vec<Routing>,
}

impl Structure {
    /// Reads a model that has no [error](Model::error).
    pub fn new(model: &Model) -> Self {
        let definitions = Definitions::new(model);
        let costs =
            model.objective().and_then(|objective| definitions.expand(model, &objective.minimized(), usize::MAX));
        let mut routings = Routing::on_successors(model, &definitions);
        routings.extend(Routing::on_booleans(model));
        let schedule = Schedule::new(model, &definitions);
        Self { model: model.clone(), definitions, costs: costs.unwrap_or_default(), schedule, routings }
    }

    /// Calls `visit` with the tail and the head of an arc, and with a cost that its use adds to the objective. An arc
    /// may have several.
    pub fn for_each_arc_cost(&self, routing: &Routing, visit: impl FnMut(usize, usize, f64)) {
        routing.for_each_cost(&self.model, &self.definitions, &self.costs, visit);
    }
}
