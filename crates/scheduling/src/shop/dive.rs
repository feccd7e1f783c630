//! A dive at the lower bound, for shops that can be loaded so that their bottlenecks never stand idle.
//!
//! Tasks are dispatched in the order of time, and no machine waits while it has one. The dive *fails* at the first time
//! at which a machine or a task is too late for the bound. It then goes back over the latest choices between waiting
//! tasks, and keeps the first change that puts the failure off. If none does, it draws the latest choices anew. At
//! first it tends to choose the task that has waited least, since one that has been passed over has shown that it can
//! wait.
//!
//! Local search cannot find such a plan in a large shop, since one wrong choice spoils all that follows. The dive gives
//! up soon unless it keeps getting further, so it costs little where there is none.

use std::sync::Arc;

use rand::Rng;

use super::graph::{Graph, NO_MACHINE};
use crate::Random;
use crate::instance::{HORIZON, Time};

/// It may do so much work, and so much more for each task that it has got to.
const WORK_ON_TRUST: u64 = 1_000_000;
const WORK_PER_TASK: u64 = 2000;
/// It notes so many of the tasks that one is chosen over.
const MOST_NOTED: usize = 8;
/// It tries to change so many of the latest choices.
const MOST_CHANGED: usize = 60;
/// Each time that it is stuck before the same failure, it may draw so many more anew. After so many times it gives up.
const REDRAWN: usize = 20;
const MOST_STALLS: usize = 60;

/// A task that was placed, with what it replaced.
#[derive(Clone, Copy, Debug)]
struct Placing {
    task: u32,
    ready: Time,
    free: Time,
}

#[derive(Debug)]
pub(super) struct Dive {
    /// These are by task: its machine, how many predecessors it waits for, its start, the last time at which it may
    /// start, and its priority.
    machines: Vec<u32>,
    waits: Vec<u32>,
    starts: Vec<Time>,
    latest: Vec<Time>,
    priorities: Vec<u32>,
    /// These are by machine, and the last is for the tasks that need none. A queue has each task with its ready time.
    queues: Vec<Vec<(Time, u32)>>,
    free: Vec<Time>,
    /// The last time at which it may begin the work that it has left.
    deadlines: Vec<Time>,
    /// A tournament of the machines, by the time of their next start or of their failure.
    next: Vec<(Time, u32)>,
    placings: Vec<Placing>,
    /// Each task that waited while another was chosen, with the number of placings before that.
    passed_over: Vec<(usize, u32, u32)>,
    /// The tasks that have a priority, and what the others are drawn by.
    preferred: Vec<u32>,
    salt: u32,
    /// When the current dive fails, the latest failure of any, and the placings before that.
    failure: Time,
    record: Time,
    furthest: usize,
    /// How often it has been stuck since then.
    stalled: usize,
    pub(super) work: u64,
}

impl Dive {
    /// There is none if the shop has setups, choices of machines or several goals. It gives `graph` any plan.
    pub(super) fn new(graph: &mut Graph) -> Option<Self> {
        let instance = Arc::clone(&graph.instance);
        if instance.has_choices() || instance.machines.iter().any(|it| it.setups.is_some()) || !instance.has_one_goal()
        {
            return None;
        }
        graph.load(&instance.graph.order, &instance.tasks.iter().map(|task| task.modes.start).collect::<Vec<_>>());
        let bound = instance.least_time(instance.weighted[0]).min(HORIZON.into()) as Time;
        let (arcs, spare) = (&graph.instance.graph, graph.lines.len());
        let machines: Vec<u32> =
            graph.seats.iter().map(|it| if it.machine == NO_MACHINE { spare as u32 } else { it.machine }).collect();
        let mut latest = vec![Time::MAX / 2; machines.len()];
        for &task in arcs.order.iter().rev() {
            let by_arcs = arcs.after[task as usize].iter().map(|arc| latest[arc.to as usize] - graph.gap(arc));
            latest[task as usize] = by_arcs.fold(bound - graph.after[task as usize].base, Time::min);
        }
        let deadline = |line: &Vec<u32>| {
            let length = |&task: &u32| graph.seats[task as usize].length;
            let end = line.iter().map(|task| latest[*task as usize] + length(task)).max();
            end.map_or(Time::MAX / 2, |end| end - line.iter().map(length).sum::<Time>())
        };
        let mut dive = Self {
            waits: (0..graph.none as usize).map(|task| arcs.before[task].len() as u32).collect(),
            starts: vec![0; machines.len()],
            priorities: vec![0; latest.len()],
            queues: vec![Vec::new(); spare + 1],
            free: vec![Time::MIN; spare + 1],
            deadlines: graph.lines.iter().map(deadline).chain([Time::MAX / 2]).collect(),
            next: vec![(Time::MAX, 0); 2 * (spare + 1)],
            placings: Vec::new(),
            passed_over: Vec::new(),
            preferred: Vec::new(),
            salt: 0,
            failure: Time::MIN,
            record: Time::MIN,
            furthest: 0,
            stalled: 0,
            work: 0,
            machines,
            latest,
        };
        for &task in arcs.order.iter().filter(|&&task| arcs.before[task as usize].is_empty()) {
            dive.queues[dive.machines[task as usize] as usize].push((graph.before[task as usize].base, task));
        }
        (0..=spare).for_each(|machine| dive.refresh(machine));
        let failure = dive.descend(graph);
        dive.accept(failure);
        Some(dive)
    }

    /// Whether it has placed all the tasks, or has given up.
    pub(super) fn is_over(&self, graph: &Graph) -> bool {
        self.placings.len() == graph.order.len()
            || self.work > WORK_ON_TRUST + WORK_PER_TASK * self.furthest as u64
            || self.stalled > MOST_STALLS
    }

    /// The order of the tasks, if it has placed them all.
    pub(super) fn order(&self, graph: &Graph) -> Option<Vec<u32>> {
        (self.placings.len() == graph.order.len()).then(|| self.placings.iter().map(|placing| placing.task).collect())
    }

    /// Gets past one failure, or else draws the latest choices anew.
    pub(super) fn step(&mut self, graph: &Graph, random: &mut Random) {
        let recent = self.passed_over[self.passed_over.len().saturating_sub(MOST_CHANGED)..].to_vec();
        for &(count, task, chosen) in recent.iter().rev() {
            let old = self.prefer(graph, count, task, chosen);
            let failure = self.descend(graph);
            if failure > self.failure {
                return self.accept(failure);
            }
            self.priorities[task as usize] = old;
            self.take_back(graph, count);
        }
        self.stalled += 1;
        let back = random.random_range(0..=self.stalled * REDRAWN);
        let count = self
            .passed_over
            .get(self.passed_over.len().saturating_sub(back))
            .map_or(self.placings.len(), |entry| entry.0);
        self.take_back(graph, count);
        self.preferred.drain(..).for_each(|task| self.priorities[task as usize] = 0);
        self.salt = random.random();
        let failure = self.descend(graph);
        self.accept(failure);
    }

    fn accept(&mut self, failure: Time) {
        self.failure = failure;
        if failure > self.record {
            self.record = failure;
            self.furthest = self.placings.len();
            self.stalled = 0;
        }
    }

    /// Goes back to where `task` was passed over, and puts it above the one that was chosen. It gives its old priority.
    fn prefer(&mut self, graph: &Graph, count: usize, task: u32, chosen: u32) -> u32 {
        self.take_back(graph, count);
        self.preferred.push(task);
        let above = self.priorities[chosen as usize] + 1;
        std::mem::replace(&mut self.priorities[task as usize], above)
    }

    fn appeal(&self, task: u32, waited: Time) -> (u32, Time) {
        let noise = (task ^ self.salt).wrapping_mul(0x9E37_79B1) >> 24;
        (self.priorities[task as usize], -waited * Time::from(noise))
    }

    fn refresh(&mut self, machine: usize) {
        let first = self.queues[machine].iter().map(|entry| entry.0).min().unwrap_or(Time::MAX);
        let mut place = self.queues.len() + machine;
        self.next[place] = (first.max(self.free[machine]).min(self.deadlines[machine] + 1), machine as u32);
        while place > 1 {
            place /= 2;
            self.next[place] = self.next[2 * place].min(self.next[2 * place + 1]);
        }
        self.work += 5 + self.queues[machine].len() as u64 / 2;
    }

    /// Dispatches until it fails or is done, and gives the time of that. To run out of work is to fail at once.
    fn descend(&mut self, graph: &Graph) -> Time {
        while self.placings.len() < graph.order.len() {
            let (now, machine) = (self.next[1].0, self.next[1].1 as usize);
            if self.work > WORK_ON_TRUST + WORK_PER_TASK * self.furthest.max(self.placings.len()) as u64 {
                return Time::MIN;
            }
            let waiting = || self.queues[machine].iter().enumerate().filter(|(_, entry)| entry.0 <= now);
            let chosen = waiting()
                .max_by_key(|(_, entry)| self.appeal(entry.1, now - entry.0))
                .filter(|_| now <= self.deadlines[machine]);
            let Some((place, &(ready, task))) = chosen.filter(|(_, entry)| now <= self.latest[entry.1 as usize]) else {
                return now;
            };
            let is_spare = machine + 1 == self.queues.len();
            let others = self.queues[machine].iter().filter(|entry| !is_spare && entry.0 <= now && entry.1 != task);
            self.passed_over.extend(others.take(MOST_NOTED).map(|entry| (self.placings.len(), entry.1, task)));
            self.queues[machine].swap_remove(place);
            self.placings.push(Placing { task, ready, free: self.free[machine] });
            self.starts[task as usize] = now;
            if !is_spare {
                self.free[machine] = now + graph.seats[task as usize].length;
                self.deadlines[machine] += graph.seats[task as usize].length;
            }
            self.refresh(machine);
            for arc in &graph.instance.graph.after[task as usize] {
                let next = arc.to as usize;
                self.waits[next] -= 1;
                if self.waits[next] == 0 {
                    let times = graph.instance.graph.before[next]
                        .iter()
                        .map(|arc| self.starts[arc.from as usize] + graph.gap(arc));
                    self.queues[self.machines[next] as usize]
                        .push((times.fold(graph.before[next].base, Time::max), arc.to));
                    self.refresh(self.machines[next] as usize);
                }
            }
        }
        Time::MAX
    }

    /// Leaves the first `count` placings.
    fn take_back(&mut self, graph: &Graph, count: usize) {
        while self.placings.len() > count
            && let Some(Placing { task, ready, free }) = self.placings.pop()
        {
            for arc in &graph.instance.graph.after[task as usize] {
                let (next, machine) = (arc.to as usize, self.machines[arc.to as usize] as usize);
                self.waits[next] += 1;
                if self.waits[next] == 1 {
                    self.queues[machine].retain(|entry| entry.1 != arc.to);
                    self.refresh(machine);
                }
            }
            let machine = self.machines[task as usize] as usize;
            self.queues[machine].push((ready, task));
            self.free[machine] = free;
            if machine + 1 < self.queues.len() {
                self.deadlines[machine] -= graph.seats[task as usize].length;
            }
            self.refresh(machine);
        }
        let kept = self.passed_over.partition_point(|entry| entry.0 < count);
        self.passed_over.truncate(kept);
    }
}
