//! What the total setup and the successors of some tasks gain from each other, and from a machine with those tasks.

use std::sync::Arc;

use conche_constraints::scheduling;
use conche_model::constraints::Task;
use conche_model::{Between, Expr, Fault, Global, Kind, Model, Setups};
use conche_structure::{Resource, Sum, are_same_tasks};

use super::Views;
use super::globals::scheduled;

/// The constraints of a model that order tasks, and that always hold.
pub(super) struct Machines<'a> {
    model: &'a Model,
    resources: Vec<Resource<'a>>,
    successors: Vec<(&'a [Task], &'a [Expr])>,
}

impl<'a> Machines<'a> {
    pub(super) fn new(model: &'a Model, always_holds: impl Fn(usize) -> bool) -> Self {
        let mut machines = Self { model, resources: Vec::new(), successors: Vec::new() };
        for (_, kind) in model.constraints().iter().enumerate().filter(|&(index, _)| always_holds(index)) {
            machines.resources.extend(Resource::of(kind).filter(|resource| resource.is_strict));
            if let Some(Global::Successors { tasks, next }) = kind.as_global() {
                machines.successors.push((tasks, next));
            }
        }
        machines
    }

    /// The setups that lie between the neighbours among `tasks`, if a machine has just those tasks.
    fn setups_between(&self, tasks: &[Task]) -> Option<Arc<Setups>> {
        let machine = self.resources.iter().find(|machine| are_same_tasks(machine.tasks, tasks))?;
        let Some((setups, between)) = machine.setups else {
            return Some(Arc::new(Setups::new(vec![0; tasks.len()], 1, |_, _| 0)));
        };
        // Of two tasks that tie, a setup between all pairs may go either way.
        let least = |task: &Task| Sum::of(self.model, &task.duration)?.least(self.model);
        (between == Between::Neighbors || tasks.iter().all(|task| least(task) > Some(0)))
            .then(|| Arc::new(setups.clone()))
    }
}

impl Views<'_> {
    /// Posts `kind`, which is a constraint of the same model as `machines`.
    pub(super) fn post_among(&mut self, machines: &Machines<'_>, kind: &Kind) -> Result<(), Fault> {
        let Some(global @ (Global::TotalSetup { tasks, .. } | Global::Successors { tasks, .. })) = kind.as_global()
        else {
            return self.post(kind, true);
        };
        let between = machines.setups_between(tasks);
        let successors = machines.successors.iter().find(|(others, _)| are_same_tasks(others, tasks));
        let global = self.on_views(global)?;
        if let Global::Successors { tasks, next } = &global {
            let tasks = scheduled(&mut self.poster, tasks);
            scheduling::successors(&mut self.poster, &tasks, next, between.as_ref());
        } else if let Global::TotalSetup { total, tasks, setups } = &global {
            let tasks = scheduled(&mut self.poster, tasks);
            scheduling::total_setup(&mut self.poster, &tasks, setups, *total);
            if between.as_ref() == Some(setups) {
                scheduling::machine_load(&mut self.poster, &tasks, *total);
            }
            if let Some((_, next)) = successors {
                let next = self.ints(next)?;
                scheduling::successor_costs(&mut self.poster, &tasks, &next, setups, *total);
            }
        }
        Ok(())
    }
}
