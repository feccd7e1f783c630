//! What a plan is built from, besides the order of its tasks.

use rand::Rng;

use crate::Random;
use crate::instance::{Instance, Task, Time};
use crate::plan::Plan;

/// In place of a mode, it asks for the one that looks best when the task's turn comes.
pub(crate) const ANY_MODE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    /// These two are by task. A task starts no sooner than its wait ends.
    pub(crate) modes: Vec<u32>,
    pub(crate) waits: Vec<Time>,
    pub(crate) switches: Vec<i64>,
    /// In choosing a mode, a unit of work or of setup counts as ending so much later. That spares the resources.
    pub(crate) thrift: f64,
}

impl Choices {
    /// No task waits, and each is free to take any mode.
    pub(crate) fn open(instance: &Instance) -> Self {
        let count = instance.tasks.len();
        let switches = instance.switches.iter().map(|switch| switch.values[switch.values.len() - 1]).collect();
        Self { modes: vec![ANY_MODE; count], waits: vec![Time::MIN; count], switches, thrift: 0.0 }
    }

    /// Gives `task` a random mode, and turns the switches that it needs.
    pub(crate) fn draw_mode(&mut self, instance: &Instance, task: usize, random: &mut Random) {
        self.modes[task] = random.random_range(instance.tasks[task].modes.clone());
        for &(switch, value) in &instance.needs[self.modes[task] as usize] {
            self.switches[switch as usize] = value;
        }
    }

    /// Has each task that has a target wait for it.
    pub(crate) fn wait_for_targets(&mut self, instance: &Instance) {
        for (wait, task) in self.waits.iter_mut().zip(&instance.tasks) {
            let longest = task.modes.clone().map(|mode| instance.modes[mode as usize].work).max().unwrap_or(0);
            *wait = task.target.map_or(*wait, |target| target.time - if target.is_end { longest } else { 0 });
        }
    }

    /// Those of `plan`. A task that has a target waits for that, or for its start in the plan if that is sooner.
    pub(crate) fn of(instance: &Instance, plan: &Plan) -> Self {
        let wait = |(task, &start): (&Task, &Time)| task.target.map_or(Time::MIN, |target| start.min(target.time));
        let waits = instance.tasks.iter().zip(&plan.starts).map(wait).collect();
        Self { modes: plan.modes.clone(), waits, switches: plan.switches.clone(), thrift: 0.0 }
    }
}
