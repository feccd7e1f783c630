//! From values for some decisions to values for all the variables, without an engine.

use std::sync::Arc;

use conche_model::{Assignment, IntVar};

use super::{Jump, nearest};
use crate::network::Rule;

impl Jump {
    /// Gives the decisions among `values` those values, and searches the others for about this much work, until no
    /// constraint seems violated. The result has a value for every variable of the model.
    pub fn complete(&mut self, values: &[(IntVar, i64)], work: u64) -> Option<Assignment> {
        let space = Arc::clone(&self.space);
        let network = &space.network;
        let mut changes = Vec::new();
        for &(var, value) in values {
            let cell = network.images[var.index()].cell;
            if network.var_of(cell) == Some(var.index()) {
                self.ranges[cell as usize] = (value, value);
                changes.push((cell, value));
            }
        }
        self.state.assign(network, &changes);
        let end = self.work().saturating_add(work);
        while !self.state.violated.is_empty() {
            if self.work() >= end {
                return None;
            }
            self.step(&space);
        }

        // The search has not evaluated the cells that no constraint depends on.
        let mut cells = self.state.values.clone();
        for (cell, rule) in network.rules.iter().enumerate() {
            if !matches!(rule, Rule::Decision(_)) {
                let (value, steps) = rule.evaluate(&cells);
                cells[cell] = value;
                self.state.work += steps as u64;
            }
        }
        let mut solution = Assignment::default();
        solution.set_all(network.images.iter().enumerate().map(|(var, image)| {
            if image.is_constant() && space.structure.definitions.definer(var).is_none() {
                nearest(&space, var, space.structure.model.variables()[var].bounds, 0)
            } else {
                image.get(&cells)
            }
        }));
        Some(solution)
    }
}
