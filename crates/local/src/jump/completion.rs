//! From values for some decisions to values for all the variables, without an engine.

use std::sync::Arc;

use conche_model::{Assignment, IntVar};

use super::{Jump, allows, nearest};
use crate::SearchSpace;
use crate::network::Rule;

impl Jump {
    /// Gives the decisions among `values` those values, and searches the others until no constraint seems violated.
    /// It asks `may_go_on` with its [work](Self::work). The result has a value for every variable of the model.
    pub fn complete(&mut self, values: &[(IntVar, i64)], may_go_on: impl Fn(u64) -> bool) -> Option<Assignment> {
        let space = Arc::clone(&self.space);
        let network = &space.network;
        let mut changes = Vec::new();
        for &(var, value) in values {
            if let Some(cell) = network.cell_of(var.index()) {
                self.ranges[cell as usize] = (value, value);
                changes.push((cell, value));
            }
        }
        self.state.assign(network, &changes);
        while !self.state.violated.is_empty() {
            if !may_go_on(self.work()) {
                return None;
            }
            self.step(&space);
        }
        for &(weight, var) in &space.structure.costs.terms {
            if !may_go_on(self.work()) {
                break;
            }
            self.cheapen(&space, var, weight);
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

    /// Moves a decision with this cost, such as a makespan, as far to its cheap side as bisection finds room for.
    fn cheapen(&mut self, space: &SearchSpace, var: IntVar, cost: i64) {
        let Some(cell) = space.network.cell_of(var.index()) else { return };
        let (range, mut value) = (self.ranges[cell as usize], self.state.values[cell as usize]);
        let mut step = if cost > 0 { range.0 } else { range.1 }.saturating_sub(value);
        while step != 0 {
            if allows(space, cell, range, value.saturating_add(step)) {
                self.state.assign(&space.network, &[(cell, value + step)]);
                if self.state.violated.is_empty() {
                    value += step;
                }
            }
            step = if step.abs() == 1 { 0 } else { step - step / 2 };
        }
        self.state.assign(&space.network, &[(cell, value)]);
    }
}
