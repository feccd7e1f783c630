//! The terms of the objective that are weights, setups and targets. The costs of modes are read with the modes.

use std::sync::Arc;

use conche_model::{Expr, Extreme, Global, IntVar, Kind, Relation};
use conche_structure::Sum;

use super::Point;
use super::reader::Reader;

/// An earliness is looked for within so many products, since that of an optional task is times its presence.
const TARGET_DEPTH: usize = 1;

impl Reader<'_> {
    /// Prices the terms that it can, and gives the others.
    pub(super) fn read_costs(&mut self, terms: &[(i64, IntVar)]) -> Vec<(i64, IntVar)> {
        let mut rest = Vec::new();
        for &(weight, var) in terms {
            if self.unpriced[var.index()] == 0 {
                continue;
            }
            match self.task_of(var) {
                Some(task) if weight > 0 => self.tasks[task as usize].weight = weight,
                _ if weight > 0 && self.price_setups(weight, var) => {}
                _ => rest.push((weight, var)),
            }
        }
        rest.iter().for_each(|&term| self.find_target(term, TARGET_DEPTH));
        rest
    }

    fn definition_of(&self, var: IntVar) -> Option<&'_ Kind> {
        Some(&self.model.constraints()[self.definitions.definer(var.index())?])
    }

    fn price_setups(&mut self, weight: i64, var: IntVar) -> bool {
        let Some(Global::TotalSetup { total, tasks, setups }) = self.definition_of(var).and_then(Kind::as_global)
        else {
            return false;
        };
        let is_plain = *total == Expr::from(var) && setups.range().0 >= 0;
        let (machine, setups) = (self.resources.machine_of(tasks), Arc::clone(setups));
        match machine.map(|machine| &mut self.resources.machines[machine]) {
            Some(machine) if is_plain && machine.fixed.is_empty() => machine.costs.push((weight, setups)),
            _ => return false,
        }
        self.absorbed.extend(self.definitions.definer(var.index()));
        true
    }

    /// Looks for an earliness, a distance from a time, or a test of whether a task has kept its time. It is a guess
    /// that only guides the search.
    fn find_target(&mut self, (weight, var): (i64, IntVar), depth: usize) {
        if let Some(task) = self.task_of(var) {
            let task = &mut self.tasks[task as usize];
            if weight < 0 && !task.is_defined {
                task.target.get_or_insert(Point { time: task.latest_start, is_end: false });
            }
            return;
        }
        let model = self.model;
        let Some(kind) = self.definitions.definer(var.index()).map(|index| &model.constraints()[index]) else { return };
        if let Kind::Reified { inner, .. } = kind {
            inner.walk(|part| {
                if let Kind::Linear { sum, relation: Relation::Equal | Relation::Differs, .. } = part {
                    self.aim_at_zero(sum);
                }
            });
        } else if let Some(Global::Abs { x, .. }) = kind.as_global() {
            self.aim_at_zero(x);
        } else if let Some(Global::Extremum { extreme: Extreme::Max, xs, .. }) = kind.as_global() {
            xs.iter().for_each(|x| self.aim_at_zero(x));
        } else if let (Some(Global::Function { x, y, .. }), 1..) = (kind.as_global(), depth) {
            x.vars().chain(y.vars()).for_each(|factor| self.find_target((1, factor), depth - 1));
        }
    }

    /// Makes the time at which `expr` is 0 the target of its task.
    fn aim_at_zero(&mut self, expr: &Expr) {
        let Some(Sum { terms, constant }) = self.definitions.expand_short(self.model, expr) else { return };
        let mut tasks = terms.iter().filter_map(|&(sign, var)| Some((sign, self.task_of(var)?)));
        if let (Some((sign @ (1 | -1), task)), None) = (tasks.next(), tasks.next()) {
            let task = &mut self.tasks[task as usize];
            let time = constant.saturating_mul(-sign).clamp(task.release, task.latest_end.max(task.release));
            if !task.is_defined {
                task.target.get_or_insert(Point { time, is_end: terms.len() > 1 });
            }
        }
    }
}
