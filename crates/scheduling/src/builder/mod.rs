//! The serial generation scheme (Kelley): tasks are placed one by one, each at the first time that it fits.
//!
//! A task follows all that its machine has so far, and goes into any gap of a cumulative resource. Placing the tasks of
//! any schedule in the order of their starts then gives one that is no later anywhere.

mod choices;
mod justify;
mod lags;
mod line;
mod profile;
mod timelines;

use std::sync::Arc;

pub(crate) use self::choices::{ANY_MODE, Choices};
pub(crate) use self::justify::Mirror;
use self::timelines::{Saved, Timelines};
use crate::instance::{HORIZON, Held, Instance, Precedence, Time};
use crate::plan::{Plan, Score};

/// A place for a task.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    pub(crate) mode: u32,
    pub(crate) start: Time,
    pub(crate) end: Time,
}

/// What there was before a task was placed.
#[derive(Clone, Copy, Debug)]
struct Step {
    task: u32,
    pushes: usize,
    score: Score,
}

/// A partial plan, to go back to.
#[derive(Debug, Default)]
pub(crate) struct Checkpoint {
    count: usize,
    timelines: Saved,
}

#[derive(Debug)]
pub(crate) struct Builder {
    pub(crate) instance: Arc<Instance>,
    /// It is right for the tasks that are placed, and for the sinks as far as those push them.
    pub(crate) plan: Plan,
    ends: Vec<Time>,
    timelines: Timelines,
    steps: Vec<Step>,
    /// Each sink that was pushed, with its time before that.
    pushes: Vec<(u32, Time)>,
    empty: Checkpoint,
    repair: lags::Repair,
}

impl Builder {
    pub(crate) fn new(instance: Arc<Instance>) -> Self {
        let mut timelines = Timelines::new(&instance);
        for (pool, profile) in instance.pools.iter().zip(&mut timelines.profiles) {
            pool.fixed.iter().for_each(|(times, demand)| profile.occupy(times.start, times.end, *demand));
        }
        let mut plan = Plan {
            starts: instance.tasks.iter().map(|task| task.release).collect(),
            modes: instance.tasks.iter().map(|task| task.modes.start).collect(),
            ..Plan::default()
        };
        for (task, _) in instance.tasks.iter().zip(&instance.graph.is_sink).filter(|entry| *entry.1) {
            plan.score.cost += task.weight as f64 * task.release as f64;
        }
        let (ends, repair, mut empty) = (plan.starts.clone(), lags::Repair::new(&instance), Checkpoint::default());
        timelines.save(&mut empty.timelines);
        Self { instance, plan, ends, timelines, steps: Vec::new(), pushes: Vec::new(), empty, repair }
    }

    pub(crate) fn work(&self) -> u64 {
        self.timelines.work
    }

    pub(crate) fn charge(&mut self, work: usize) {
        self.timelines.work += work as u64;
    }

    /// The score after each placing, from that at this place on.
    pub(crate) fn scores_from(&self, place: usize) -> impl Iterator<Item = Score> {
        self.steps[place + 1..].iter().map(|step| step.score).chain([self.plan.score])
    }

    /// Takes back all the tasks. If it `fills_gaps`, a task may then go before others on its machine, and there are no
    /// checkpoints.
    pub(crate) fn clear(&mut self, switches: &[i64], fills_gaps: bool) {
        let empty = std::mem::take(&mut self.empty);
        self.restore(&empty);
        self.empty = empty;
        self.timelines.fills_gaps = fills_gaps;
        self.plan.switches.clear();
        self.plan.switches.extend(switches);
    }

    pub(crate) fn save(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.count = self.steps.len();
        self.timelines.save(&mut checkpoint.timelines);
    }

    /// Takes back the tasks that were placed after `checkpoint` was saved.
    pub(crate) fn restore(&mut self, checkpoint: &Checkpoint) {
        self.timelines.restore(&checkpoint.timelines);
        self.forget_from(checkpoint.count);
    }

    fn forget_from(&mut self, count: usize) {
        let Some(&Step { pushes, score, .. }) = self.steps.get(count) else { return };
        for (sink, time) in self.pushes.drain(pushes..).rev() {
            self.plan.starts[sink as usize] = time;
        }
        self.plan.score = score;
        self.steps.truncate(count);
    }

    /// Builds the whole plan.
    pub(crate) fn build(&mut self, order: &[u32], choices: &Choices, fills_gaps: bool) {
        if self.instance.graph.has_lags() {
            self.build_with_lags(order, choices, false);
            return;
        }
        self.clear(&choices.switches, fills_gaps);
        for &task in order {
            let fit = self.find(task, choices.modes[task as usize], choices.waits[task as usize], choices.thrift);
            self.place(task, fit);
        }
    }

    /// Where `task` would go, once those that it is ordered after are placed.
    #[inline]
    pub(crate) fn find(&mut self, task: u32, mode: u32, wait: Time, thrift: f64) -> Fit {
        let modes = self.instance.tasks[task as usize].modes.clone();
        if modes.len() == 1 {
            return self.fit(task, modes.start, wait);
        } else if mode != ANY_MODE && self.instance.allows(mode, &self.plan.switches) {
            return self.fit(task, mode, wait);
        }
        let mut best: Option<(f64, Fit)> = None;
        for mode in modes.clone() {
            if self.instance.allows(mode, &self.plan.switches) {
                let fit = self.fit(task, mode, wait);
                let badness = self.badness(task, fit, thrift);
                if best.is_none_or(|best| badness < best.0) {
                    best = Some((badness, fit));
                }
            }
        }
        best.map_or_else(|| self.fit(task, modes.start, wait), |best| best.1)
    }

    /// The time and the cost of the setups that `mode` needs if it goes last on its machines.
    #[inline]
    pub(crate) fn setup_before(&self, mode: u32) -> (Time, f64) {
        let (mut time, mut cost) = (0, 0.0);
        for it in &self.instance.uses[mode as usize] {
            let Held::Machine { machine, place } = it.held else { break };
            if let Some(last) = self.timelines.lines[machine as usize].slots.last() {
                let machine = &self.instance.machines[machine as usize];
                time += machine.setup(last.place, place);
                cost += machine.setup_cost(last.place, place);
            }
        }
        (time, cost)
    }

    /// How late `fit` ends, with its costs as the delay that would cost as much.
    fn badness(&self, task: u32, fit: Fit, thrift: f64) -> f64 {
        /// Without a price on time, a unit of cost outweighs any delay. A missed deadline outweighs both.
        const LEAST_WEIGHT: f64 = 1e-6;
        const PRICE_OF_OVERRUN: f64 = 1e15;
        let (instance, mode) = (&*self.instance, &self.instance.modes[fit.mode as usize]);
        let (setup, setup_cost) = self.setup_before(fit.mode);
        let cost = (mode.cost as f64 + setup_cost) / instance.mean_weight.max(LEAST_WEIGHT);
        let delay = fit.end as f64 + thrift * (mode.work + setup) as f64 + cost;
        delay + PRICE_OF_OVERRUN * self.overrun(task, fit.start, fit.end)
    }

    /// The time that `arc` asks of the start or the end of its second task, unless that is absent.
    #[inline]
    fn reach(&self, arc: &Precedence) -> Time {
        let from = arc.from as usize;
        if arc.needs_from && self.instance.modes[self.plan.modes[from] as usize].is_absent {
            return Time::MIN;
        }
        arc.gap + if arc.from_end { self.ends[from] } else { self.plan.starts[from] }
    }

    #[inline]
    fn fit(&mut self, task: u32, mode: u32, wait: Time) -> Fit {
        let instance = &*self.instance;
        let (data, is_absent) = (&instance.tasks[task as usize], instance.modes[mode as usize].is_absent);
        let (mut start, mut least_end) = (instance.graph.heads[task as usize].max(wait), Time::MIN);
        for arc in &instance.graph.before[task as usize] {
            if !(arc.needs_to && is_absent) {
                let bound = if arc.to_end { &mut least_end } else { &mut start };
                *bound = self.reach(arc).max(*bound);
            }
        }
        if instance.graph.has_lags() {
            self.follow_lags(task, is_absent, &mut start, &mut least_end);
        }
        self.timelines.work += 4 + instance.graph.before[task as usize].len() as u64 / 2;

        let (uses, work) = (&instance.uses[mode as usize], instance.modes[mode as usize].work);
        // A use need not be asked again until another has moved the start. One that pauses must be.
        let (pauses, mut last_to_move) = (instance.modes[mode as usize].breaks.is_some(), usize::MAX);
        'moved: while start < HORIZON {
            if let Some(starts) = &data.starts {
                let open = starts.at_or_after(start).unwrap_or(start).min(HORIZON);
                last_to_move = if open == start { last_to_move } else { usize::MAX };
                start = open;
            }
            let end = instance.end_of(mode, start);
            self.timelines.work += 4 * u64::from(pauses);
            if end < least_end {
                start += least_end - end;
                last_to_move = usize::MAX;
                continue;
            }
            for (place, it) in uses.iter().enumerate().filter(|entry| entry.0 != last_to_move) {
                let fit = self.timelines.fit(instance, it, start, end - start - work);
                if fit > start {
                    start = fit;
                    last_to_move = if pauses || matches!(it.held, Held::Calendar(_)) { usize::MAX } else { place };
                    continue 'moved;
                }
            }
            return Fit { mode, start, end };
        }
        Fit { mode, start: HORIZON, end: HORIZON + work }
    }

    /// The violation of a task's window.
    #[inline]
    fn overrun(&self, task: u32, start: Time, end: Time) -> f64 {
        let task = &self.instance.tasks[task as usize];
        self.violation((start - task.latest_start).max(end - task.latest_end).max(start + 1 - HORIZON))
    }

    /// That of a constraint which is off by so much time.
    #[inline]
    fn violation(&self, excess: Time) -> f64 {
        if excess <= 0 { 0.0 } else { 1.0 + excess as f64 / self.instance.mean_length }
    }

    #[inline]
    pub(crate) fn place(&mut self, task: u32, Fit { mode, start, end }: Fit) {
        let (instance, index) = (&*self.instance, task as usize);
        self.steps.push(Step { task, pushes: self.pushes.len(), score: self.plan.score });
        self.plan.starts[index] = start;
        self.plan.modes[index] = mode;
        self.ends[index] = end;
        let data = &instance.modes[mode as usize];
        let mut score = self.plan.score;
        score.cost += data.cost as f64 + instance.tasks[index].weight as f64 * start as f64;
        score.violation += self.overrun(task, start, end) + f64::from(!instance.allows(mode, &self.plan.switches));
        for it in &instance.uses[mode as usize] {
            score.cost += self.timelines.add(instance, it, start, end - start - data.work);
        }
        for arc in &instance.graph.into_sinks[index] {
            let (old, new) = (self.plan.starts[arc.to as usize], self.reach(arc));
            if new > old {
                self.pushes.push((arc.to, old));
                self.plan.starts[arc.to as usize] = new;
                score.cost += instance.tasks[arc.to as usize].weight as f64 * (new - old) as f64;
                score.violation += self.overrun(arc.to, new, new) - self.overrun(arc.to, old, old);
            }
        }
        self.plan.score = score;
        self.timelines.work += 4;
    }
}
