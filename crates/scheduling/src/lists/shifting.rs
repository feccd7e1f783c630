//! Annealing on the times of a plan, for instances with greatest lags.
//!
//! Most lists then give no plan, or only after many repairs. So a change starts from the current times: it shifts a few
//! tasks, or those on a cycle, takes the order of the result, and lets each task start only a little sooner than that.

use std::sync::Arc;

use rand::Rng;

use crate::builder::{Builder, Choices};
use crate::instance::{Instance, Time};
use crate::judge::Judge;
use crate::plan::Plan;
use crate::{Random, Tuning};

/// The chance that a change shifts a cycle.
const OF_CYCLE: f64 = 0.3;
/// These are in typical lengths: how far a single task is shifted, how much sooner than that any may start, and how
/// long before the change the tasks stay as they are.
const REACH: f64 = 10.0;
const LEAD: f64 = 2.0;
const MARGIN: f64 = 5.0;
/// The weight of the mean start, beside that of a goal. A gap that is closed anywhere may shorten the plan later.
const EAGERNESS: f64 = 0.15;

#[derive(Debug)]
pub(super) struct Shifting {
    current: Plan,
    /// Its tasks by their starts.
    order: Vec<u32>,
    value: f64,
    unit: f64,
    tuning: Tuning,
}

impl Shifting {
    pub(super) fn new(instance: &Instance, tuning: Tuning, plan: &Plan) -> Self {
        let unit = instance.unit_of_cost(plan.score.cost);
        let mut this = Self { current: plan.clone(), order: plan.order(instance), value: 0.0, unit, tuning };
        this.value = this.value_of(instance, plan);
        this
    }

    fn value_of(&self, instance: &Instance, plan: &Plan) -> f64 {
        let total: f64 = self.order.iter().map(|&task| plan.starts[task as usize] as f64).sum();
        let lateness = total / self.order.len() as f64 / instance.mean_length;
        plan.score.cost + self.unit * (self.tuning.first_price * plan.score.violation + EAGERNESS * lateness)
    }

    pub(super) fn step(&mut self, builder: &mut Builder, judge: &mut Judge, random: &mut Random) {
        let instance = Arc::clone(&builder.instance);
        let (mut times, mut choices) = (self.current.starts.clone(), Choices::of(&instance, &self.current));
        let mut lead = distance(LEAD * instance.mean_length, random);
        if random.random_bool(OF_CYCLE) {
            let shift = self.shift_cycle(&instance, &mut times, random);
            // The others may close up behind it.
            lead = if random.random() { lead.max(shift) } else { lead };
        } else {
            self.shift_tasks(&instance, &mut times, &mut choices, random);
        }
        let changed = times.iter().zip(&self.current.starts).filter(|(new, old)| new != old);
        let first = changed.map(|(&new, &old)| new.min(old)).min().unwrap_or(Time::MIN);
        let settled = first.saturating_sub((MARGIN * instance.mean_length) as Time);
        for (wait, &time) in choices.waits.iter_mut().zip(&times) {
            *wait = (*wait).max(if time < settled { time } else { time - lead });
        }

        let mut order = self.order.clone();
        instance.graph.sort_by(&mut order, |task| times[task as usize]);
        builder.charge(12 * order.len());
        if !builder.build_with_lags(&order, &choices, self.current.score.is_feasible()) {
            return;
        }
        let plan = Plan { score: judge.offer(builder), ..builder.plan.clone() };
        let value = self.value_of(&instance, &plan);
        if value <= self.value - self.tuning.temperature_with_lags * self.unit * libm::log(1.0 - random.random::<f64>())
        {
            instance.graph.sort_by(&mut order, |task| plan.starts[task as usize]);
            self.order = order;
            self.current = plan;
            self.value = value;
        }
    }

    /// Shifts one task, or two that are near each other, and draws their modes anew.
    fn shift_tasks(&self, instance: &Instance, times: &mut [Time], choices: &mut Choices, random: &mut Random) {
        let mut place = random.random_range(0..self.order.len());
        for _ in 0..random.random_range(1..=2) {
            let task = self.order[place] as usize;
            times[task] += (random.random_range(-REACH..REACH) * instance.mean_length) as Time;
            choices.draw_mode(instance, task, random);
            choices.waits[task] = Time::MIN;
            place = (place + random.random_range(0..6)).min(self.order.len() - 1);
        }
    }

    /// Shifts the tasks on the cycles of one, or those of them that lie ahead of it, and tells how far.
    fn shift_cycle(&self, instance: &Instance, times: &mut [Time], random: &mut Random) -> Time {
        let (starts, cycles) = (&self.current.starts, &instance.graph.cycles);
        let span = starts[self.order[self.order.len() - 1] as usize] - starts[self.order[0] as usize];
        let (pivot, is_whole) =
            (self.order[random.random_range(0..self.order.len())] as usize, random.random::<bool>());
        let (far, sign) = (distance(span as f64, random), if random.random() { 1 } else { -1 });
        for task in self.order.iter().map(|&task| task as usize).filter(|&task| cycles[task] == cycles[pivot]) {
            if is_whole || (starts[task] - starts[pivot]) * sign >= 0 {
                times[task] += sign * far;
            }
        }
        far
    }
}

/// A time from 1 to `most`, of which each order of magnitude is as likely as another.
fn distance(most: f64, random: &mut Random) -> Time {
    libm::pow(most.max(2.0), random.random()) as Time
}
