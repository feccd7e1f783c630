//! A genetic search on activity lists, for one goal such as the makespan.
//!
//! A child has a busy stretch of one parent, and the rest in the order of the other (Valls, Ballestín and Quintanilla;
//! Debels and Vanhoucke). It is built from the right and then from the left, which justifies it.

use std::sync::Arc;

use rand::Rng;

use crate::builder::{Builder, Choices, Mirror};
use crate::instance::{Held, Instance, Time, Use};
use crate::judge::Judge;
use crate::plan::Plan;
use crate::population::Population;
use crate::{Random, Tuning};

/// The stretch is the busiest of so many.
const STRETCHES: usize = 2;

#[derive(Debug)]
pub(super) struct Evolution {
    mutation: (usize, f64),
    population: Population,
    mirror: Mirror,
    /// By mode.
    loads: Vec<f64>,
}

impl Evolution {
    pub(super) fn new(instance: &Instance, tuning: Tuning) -> Self {
        let population = Population::new(tuning.lists, instance.mean_length);
        Self { mutation: tuning.mutation, population, mirror: Mirror::new(instance), loads: loads(instance) }
    }

    pub(super) fn hear_of(&mut self, plan: &Plan) {
        self.population.admit(plan);
    }

    pub(super) fn step(&mut self, builder: &mut Builder, judge: &mut Judge, random: &mut Random) {
        let instance = Arc::clone(&builder.instance);
        let (starts, choices) = match self.population.parents(random) {
            Some(parents) => self.child(&instance, parents, random),
            None => founder(&instance, &judge.best, random),
        };
        let mut order = instance.graph.order.clone();
        builder.charge(self.mirror.justify(&instance, &starts, &choices.modes, &mut order));
        builder.build(&order, &choices, true);
        let plan = Plan { score: judge.offer(builder), ..builder.plan.clone() };
        builder.charge(10 * order.len() + self.population.admit(&plan));
    }

    /// Starts that need not be a plan, but give an order.
    fn child(&self, instance: &Instance, [mother, father]: [&Plan; 2], random: &mut Random) -> (Vec<Time>, Choices) {
        let (tasks, mut starts, mut choices) =
            (&instance.graph.order, mother.starts.clone(), Choices::of(instance, mother));
        let any_task = |random: &mut Random| tasks[random.random_range(0..tasks.len())] as usize;
        let stretches = (0..STRETCHES).map(|_| {
            let [a, b] = [(); 2].map(|()| father.starts[any_task(random)]);
            (self.load(instance, father, a.min(b), a.max(b) + 1), a.min(b), a.max(b) + 1)
        });
        let (_, first, last) = stretches.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let half = (last - first) / 2;
        for task in tasks.iter().map(|&task| task as usize) {
            if (first..last).contains(&father.starts[task]) {
                starts[task] = father.starts[task];
                choices.modes[task] = father.modes[task];
            } else {
                starts[task] += if starts[task] < first + half { -half } else { half };
            }
        }
        let reach = (self.mutation.1 * instance.mean_length) as Time;
        for _ in 0..random.random_range(0..=self.mutation.0) {
            let task = any_task(random);
            starts[task] += random.random_range(-reach..=reach);
            choices.draw_mode(instance, task, random);
        }
        (starts, choices)
    }

    /// How busy the resources are between two times. A short stretch counts as a little longer, or it would always win.
    fn load(&self, instance: &Instance, plan: &Plan, first: Time, last: Time) -> f64 {
        let load = |(&start, &mode): (&Time, &u32)| {
            let overlap = (start + instance.modes[mode as usize].work).min(last) - start.max(first);
            overlap.max(0) as f64 * self.loads[mode as usize]
        };
        plan.starts.iter().zip(&plan.modes).map(load).sum::<f64>()
            / ((last - first) as f64 + 2.0 * instance.mean_length)
    }
}

/// Random starts, with the modes of `best`.
fn founder(instance: &Instance, best: &Plan, random: &mut Random) -> (Vec<Time>, Choices) {
    let reach = (instance.graph.span() / 2).max(instance.mean_length as Time);
    (
        instance.graph.heads.iter().map(|head| head + random.random_range(0..=reach)).collect(),
        Choices::of(instance, best),
    )
}

/// The part of the resources that each mode takes.
fn loads(instance: &Instance) -> Vec<f64> {
    let part = |it: &Use| match it.held {
        Held::Machine { .. } => 1.0,
        Held::Pool { pool, demand } => {
            let capacity = instance.pools[pool as usize].capacity;
            demand.iter().zip(capacity).map(|(&demand, capacity)| f64::from(demand) / f64::from(capacity.max(1))).sum()
        }
        Held::Calendar(_) => 0.0,
    };
    (0..instance.modes.len()).map(|mode| instance.uses[mode].iter().map(part).sum()).collect()
}
