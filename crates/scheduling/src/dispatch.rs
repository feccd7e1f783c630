//! First plans, from dispatch rules.
//!
//! A rule weighs some features of each task. Of the tasks whose predecessors are placed, that with the least sum goes
//! next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::Rng;

use crate::Random;
use crate::builder::{Builder, Choices};
use crate::instance::{HORIZON, Instance, Time};

/// A task's start is looked up again so many times in the mean. After that the rule goes by older answers.
const LOOKS_PER_TASK: usize = 48;
/// More slack than so many typical lengths counts as that.
const MOST_SLACK: f64 = 100.0;

/// The features of a task, all of them times. The first are known beforehand.
const KNOWN: usize = 6;
const FEATURES: usize = 10;
/// Its latest start, if no goal is to be later than its own predecessors make it.
const LATEST: usize = 0;
/// The time at which it would start if the slack of its path were spread evenly.
const SPREAD: usize = 1;
/// When its job can begin.
const RELEASE: usize = 2;
/// The work of its job for its weight (Smith), and the logarithm of that.
const BULK: usize = 3;
const LOG_BULK: usize = 4;
/// The work that is left on its path.
const LEFT: usize = 5;
/// The others depend on what is placed: when it can start, its slack from then, its setup and its work.
const START: usize = 6;
const SLACK: usize = 7;
const SETUP: usize = 8;
const WORK: usize = 9;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rule {
    weights: [f64; FEATURES],
    pub(crate) thrift: f64,
    /// Whether each task that has a target waits for it.
    pub(crate) waits: bool,
}

impl Rule {
    fn new(weights: &[(usize, f64)]) -> Self {
        let mut rule = Self::default();
        weights.iter().for_each(|&(feature, weight)| rule.weights[feature] = weight);
        rule
    }

    /// The classic rules, of which the quickest come first.
    pub(crate) fn classics(instance: &Instance) -> Vec<Self> {
        let mut rules = vec![
            Self::new(&[(SPREAD, 1.0)]),
            Self::new(&[(START, 1.0), (LATEST, 1e-4)]),
            Self::new(&[(LATEST, 1.0)]),
            Self::new(&[(START, 1.0), (LATEST, 0.02)]),
            Self::new(&[(START, 1.0), (SPREAD, 0.3)]),
        ];
        if !instance.has_one_goal() {
            // The apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo), as a sum of logarithms.
            let tardiness =
                |slack| Self::new(&[(START, 1.0), (LOG_BULK, 0.3), (SLACK, slack), (SETUP, 1.0), (WORK, 0.2)]);
            rules.extend([0.003, 0.03, 0.2].map(|slack| Self { thrift: 0.5, ..tardiness(slack) }));
            rules.swap(0, 2);
        }
        if instance.tasks.iter().any(|task| task.target.is_some()) {
            let waiting = [Self::new(&[(START, 1.0)]), Self::new(&[(LATEST, 1.0)])];
            rules.splice(0..0, waiting.map(|rule| Self { waits: true, ..rule }));
        }
        rules
    }

    /// Whether its order does not depend on what is placed. A task may then go into a gap of its machine.
    pub(crate) fn is_static(&self) -> bool {
        self.weights[KNOWN..].iter().all(|&weight| weight == 0.0)
    }

    /// A rule near it.
    pub(crate) fn varied(mut self, random: &mut Random) -> Self {
        let count = if self.is_static() { KNOWN } else { FEATURES };
        for _ in 0..random.random_range(1..=3) {
            let factor = libm::exp(random.random_range(-1.0..1.0));
            match random.random_range(0..=count) {
                feature if feature == count || feature == START => {
                    self.thrift = ((self.thrift + 0.3) * factor - 0.3).max(0.0)
                }
                feature if self.weights[feature] == 0.0 => self.weights[feature] = TYPICAL[feature] * factor * factor,
                feature if random.random_ratio(1, 8) => self.weights[feature] = 0.0,
                feature => self.weights[feature] *= factor,
            }
        }
        self
    }
}

/// The weights at which the features begin to matter.
const TYPICAL: [f64; FEATURES] = [0.01, 0.01, 0.01, 0.01, 0.1, 0.05, 1.0, 0.02, 0.5, 0.1];

#[derive(Debug)]
pub(crate) struct Dispatcher {
    features: Vec<[f64; KNOWN]>,
}

impl Dispatcher {
    pub(crate) fn new(instance: &Instance) -> Self {
        let graph = &instance.graph;
        let shortest = |task: u32| {
            instance.tasks[task as usize].modes.clone().map(|it| instance.modes[it as usize].work).min().unwrap_or(0)
        };
        let mut latest: Vec<Time> = instance.tasks.iter().map(|task| task.latest_start.min(HORIZON)).collect();
        let mut weights: Vec<f64> = vec![0.0; graph.job_count];
        let end = graph.order.iter().map(|&task| graph.heads[task as usize] + shortest(task)).max().unwrap_or(0);
        for &task in &instance.weighted {
            latest[task as usize] = graph.heads[task as usize];
        }
        for &task in graph.order.iter().rev() {
            let (index, length) = (task as usize, shortest(task));
            let mut time = latest[index].min(instance.tasks[index].latest_end - length);
            weights[graph.job_of[index] as usize] += instance.tasks[index].weight as f64;
            for arc in graph.after[index].iter().chain(&graph.into_sinks[index]) {
                time = time.min(latest[arc.to as usize] - arc.gap - if arc.from_end { length } else { 0 });
                if graph.is_sink[arc.to as usize] {
                    weights[graph.job_of[index] as usize] += instance.tasks[arc.to as usize].weight as f64;
                }
            }
            latest[index] = time;
        }

        let mut features = vec![[0.0; KNOWN]; instance.tasks.len()];
        let load = (graph.order.len() as f64 / (instance.machines.len() + instance.pools.len()) as f64).sqrt();
        for (job, weight) in weights.into_iter().enumerate() {
            let tasks = || graph.jobs[job].iter().map(|&task| (task as usize, shortest(task)));
            let release = tasks().map(|(task, _)| graph.heads[task]).min().unwrap_or(0) as f64;
            let due = tasks().map(|(task, length)| latest[task] + length).max().unwrap_or(0) as f64;
            let work: f64 = tasks().map(|(_, length)| length as f64).sum();
            let bulk = load * work * instance.mean_weight / weight.max(instance.mean_weight / 16.0).max(1e-9);
            for (task, length) in tasks() {
                let (head, latest) = (graph.heads[task] as f64, latest[task] as f64);
                let (before, after) = (head - release, (due - latest).max(0.0));
                let spread = release
                    + (before + length as f64 / 2.0) / (before + after).max(1.0) * (due.min(end as f64) - release);
                let features = &mut features[task];
                features[LATEST] = latest;
                features[SPREAD] = spread - length as f64 / 2.0;
                features[RELEASE] = release;
                features[BULK] = bulk;
                features[LOG_BULK] = instance.mean_length * libm::log(bulk + 1.0);
                features[LEFT] = after;
            }
        }
        Self { features }
    }

    /// Builds the plan of `rule`, and gives its order.
    pub(crate) fn dispatch(&self, builder: &mut Builder, rule: Rule, choices: &Choices) -> Vec<u32> {
        let instance = std::sync::Arc::clone(&builder.instance);
        let graph = &instance.graph;
        let priority =
            |task: u32| self.features[task as usize].iter().zip(rule.weights).map(|(a, b)| a * b).sum::<f64>();
        builder.charge(20 * graph.order.len());
        if rule.is_static() || graph.has_lags() {
            // Ties go by job, so that the tasks of one stay together.
            let mut order = graph.jobs.items().to_vec();
            let start = |task: u32| graph.heads[task as usize].max(choices.waits[task as usize]) as f64;
            graph.sort_by(&mut order, |task| (priority(task) + rule.weights[START] * start(task)) as Time);
            builder.build(&order, choices, true);
            if !graph.has_lags() {
                graph.sort_by(&mut order, |task| builder.plan.starts[task as usize]);
            }
            return order;
        }

        builder.clear(&choices.switches, false);
        let look = |builder: &mut Builder, task: u32| {
            let fit = builder.find(task, choices.modes[task as usize], choices.waits[task as usize], choices.thrift);
            builder.charge(12);
            let (start, weights) = (fit.start as f64, &rule.weights);
            let mut key =
                priority(task) + weights[START] * start + weights[WORK] * instance.modes[fit.mode as usize].work as f64;
            key += weights[SLACK]
                * (self.features[task as usize][LATEST] - start).clamp(0.0, MOST_SLACK * instance.mean_length);
            key += weights[SETUP] * builder.setup_before(fit.mode).0 as f64;
            (fit, ordered(key))
        };
        let mut waits: Vec<usize> = (0..instance.tasks.len()).map(|task| graph.before[task].len()).collect();
        let sources = graph.order.iter().filter(|&&task| waits[task as usize] == 0);
        let mut ready: BinaryHeap<_> = sources.map(|&task| Reverse((look(builder, task).1, task))).collect();
        let (mut order, mut looks_left) =
            (Vec::with_capacity(graph.order.len()), LOOKS_PER_TASK * graph.order.len() / 4);
        while let Some(Reverse((_, task))) = ready.pop() {
            let (fit, key) = look(builder, task);
            if looks_left > 0 && ready.peek().is_some_and(|next| next.0.0 < key) {
                looks_left -= 1;
                ready.push(Reverse((key, task)));
                continue;
            }
            looks_left += LOOKS_PER_TASK;
            builder.place(task, fit);
            order.push(task);
            for arc in &graph.after[task as usize] {
                waits[arc.to as usize] -= 1;
                if waits[arc.to as usize] == 0 {
                    ready.push(Reverse((look(builder, arc.to).1, arc.to)));
                }
            }
        }
        order
    }
}

/// An integer that sorts as `value` does.
fn ordered(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}
