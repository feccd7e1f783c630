//! A schedule, and the model's values for it.

use conche_model::{Assignment, IntVar};

use crate::instance::{Held, Instance, Slot, Time};

/// Values for some variables of the model.
pub type Values = Vec<(IntVar, i64)>;

/// How good a plan is. One that breaks less is better, whatever it costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Score {
    /// It is 0 if all is well. Each broken constraint adds about 1, and more if it is far off.
    pub(crate) violation: f64,
    pub(crate) cost: f64,
}

impl Score {
    pub(crate) const WORST: Self = Self { violation: f64::INFINITY, cost: f64::INFINITY };

    pub(crate) fn is_feasible(self) -> bool {
        self.violation == 0.0
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    /// These two are by task.
    pub(crate) starts: Vec<Time>,
    pub(crate) modes: Vec<u32>,
    pub(crate) switches: Vec<i64>,
    /// The values of the side constraints' own decisions.
    pub(crate) free: Values,
    pub(crate) score: Score,
}

impl Plan {
    /// The plan of a solution, scored without the side constraints. A task gets the mode that differs least from it.
    pub(crate) fn of(instance: &Instance, solution: &Assignment) -> Self {
        let misses =
            |&mode: &u32| instance.settings[mode as usize].iter().filter(|it| solution.get(it.0) != it.1).count();
        let mut plan = Self {
            starts: instance
                .tasks
                .iter()
                .map(|task| solution.get(task.var).clamp(task.release, task.latest_start.max(task.release)))
                .collect(),
            modes: instance.tasks.iter().filter_map(|task| task.modes.clone().min_by_key(misses)).collect(),
            switches: instance.switches.iter().map(|switch| solution.get(switch.var)).collect(),
            ..Self::default()
        };
        let delays = instance
            .weighted
            .iter()
            .map(|&task| instance.tasks[task as usize].weight as f64 * plan.starts[task as usize] as f64);
        plan.score.cost = delays.chain(plan.modes.iter().map(|&mode| instance.modes[mode as usize].cost as f64)).sum();
        for (index, machine) in instance.machines.iter().enumerate().filter(|(_, machine)| !machine.costs.is_empty()) {
            let slots = plan.slots_of(instance, index);
            plan.score.cost +=
                slots.windows(2).map(|pair| machine.setup_cost(pair[0].place, pair[1].place)).sum::<f64>();
        }
        plan
    }

    /// The tasks that take turns, by their starts as far as the precedences allow.
    pub(crate) fn order(&self, instance: &Instance) -> Vec<u32> {
        instance.graph.sorted_by(|task| self.starts[task as usize])
    }

    /// The uses of a machine, in their order.
    fn slots_of(&self, instance: &Instance, index: usize) -> Vec<Slot> {
        let mut slots = instance.machines[index].fixed.clone();
        for (&start, &mode) in self.starts.iter().zip(&self.modes) {
            for it in &instance.uses[mode as usize] {
                if let Held::Machine { machine, place } = it.held
                    && machine as usize == index
                {
                    slots.push(Slot { start: start + it.delay, end: start + it.delay + it.duration, place });
                }
            }
        }
        slots.sort_unstable();
        slots
    }

    /// Calls `visit` on each variable for the order of a machine, with its value.
    pub(crate) fn successors(&self, instance: &Instance, mut visit: impl FnMut(IntVar, i64)) {
        for (index, machine) in instance.machines.iter().enumerate() {
            for vars in &machine.successors {
                let (mut next, mut last): (Vec<usize>, _) = ((0..vars.len()).collect(), vars.len() - 1);
                for place in self.slots_of(instance, index).iter().map(|slot| slot.place as usize).chain([last]) {
                    next[last] = place;
                    last = place;
                }
                vars.iter()
                    .zip(next)
                    .for_each(|(var, next)| var.iter().for_each(|&(var, offset)| visit(var, next as i64 - offset)));
            }
        }
    }

    /// The values of the decisions. Where the engine is left with a part of the model, events are left to it too.
    pub(crate) fn values(&self, instance: &Instance) -> Values {
        let mut values = Vec::with_capacity(self.starts.len());
        for ((task, &start), &mode) in instance.tasks.iter().zip(&self.starts).zip(&self.modes) {
            let is_left = task.is_defined || (instance.is_partial && task.is_event);
            if !is_left {
                values.push((task.var, start));
            }
            values.extend(&instance.settings[mode as usize]);
        }
        self.successors(instance, |var, value| values.push((var, value)));
        if !instance.is_partial {
            values.extend(&self.free);
        }
        values
    }
}
