//! Bounds that a person could work out: the longest path, the load of a machine or of a group of machines, and the
//! energy on a cumulative resource.
//!
//! Any set of tasks on a resource delays the goal until its first head, plus its work over the capacity, plus its least
//! tail. Jackson's preemptive schedule finds the worst set, in O(n log n).

use std::collections::{BTreeMap, BinaryHeap};

use smallvec::SmallVec;

use crate::instance::{Held, Instance, LANES, Precedence, Time, Use};

/// Groups of machines are tried until their tasks add up to so many times those of the instance.
const GROUP_EFFORT: usize = 30;

/// Work that cannot begin before its head, and after which the goal takes its tail.
#[derive(Clone, Copy, Debug)]
struct Load {
    head: Time,
    energy: i128,
    tail: Time,
}

type Group = SmallVec<[u32; 2]>;

impl Instance {
    /// A value of what is minimised that no solution is below. There is none if a part of the objective has no bound,
    /// or if some task has too many modes to list.
    pub fn lower_bound(&self) -> Option<i64> {
        let mut bound = self.floor?;
        for task in &self.tasks {
            bound += i128::from(task.modes.clone().map(|mode| self.modes[mode as usize].cost).min()?);
        }
        // Of several goals, that which the most tasks lead to is given the resources.
        let mut arcs = vec![0_usize; self.tasks.len()];
        self.graph
            .into_sinks
            .items()
            .iter()
            .chain(self.graph.before.items())
            .for_each(|arc| arcs[arc.to as usize] += 1);
        let goal = self.weighted.iter().copied().max_by_key(|&task| arcs[task as usize]);
        for &task in &self.weighted {
            let time = if Some(task) == goal { self.least_time(task) } else { self.graph.heads[task as usize].into() };
            bound = bound.checked_add(time.checked_mul(self.tasks[task as usize].weight.into())?)?;
        }
        bound.try_into().ok()
    }

    /// For each mode, a time that must pass between its start and `goal`, if it has a path there.
    fn tails(&self, goal: u32) -> Vec<Option<Time>> {
        let (mut of_modes, mut of_tasks) = (vec![None; self.modes.len()], vec![None; self.tasks.len()]);
        of_tasks[goal as usize] = Some(0);
        for &task in self.graph.order.iter().rev().filter(|&&task| task != goal) {
            let modes = self.tasks[task as usize].modes.clone();
            for mode in modes.clone().map(|mode| mode as usize) {
                let arcs = self.graph.after[task as usize].iter().chain(&self.graph.into_sinks[task as usize]);
                let sure =
                    arcs.filter(|arc| !(arc.to_end || arc.needs_to || (arc.needs_from && self.modes[mode].is_absent)));
                let tail = |arc: &Precedence| {
                    Some(of_tasks[arc.to as usize]? + arc.gap + if arc.from_end { self.modes[mode].work } else { 0 })
                };
                of_modes[mode] = sure.filter_map(tail).max();
            }
            of_tasks[task as usize] = modes.map(|mode| of_modes[mode as usize]).min().flatten();
        }
        of_modes
    }

    /// A time that `goal` cannot be before.
    pub(crate) fn least_time(&self, goal: u32) -> i128 {
        let tails = self.tails(goal);
        // The least that `task` asks in any mode, where `pick` gives a use of each with its demand.
        let load = |task: u32, pick: &dyn Fn(&Use) -> Option<i32>| {
            let loads = self.tasks[task as usize].modes.clone().map(|mode| {
                let (it, demand) = self.uses[mode as usize].iter().find_map(|it| Some((it, pick(it)?)))?;
                let (head, tail) =
                    (self.graph.heads[task as usize] + it.delay, tails[mode as usize]? - it.delay - it.duration);
                Some(Load { head, energy: i128::from(it.duration) * i128::from(demand), tail })
            });
            let least = |a: Load, b: Load| Load {
                head: a.head.min(b.head),
                energy: a.energy.min(b.energy),
                tail: a.tail.min(b.tail),
            };
            loads.reduce(|a, b| Some(least(a?, b?)))?
        };

        let (mut bound, mut by_lane) =
            (i128::from(self.graph.heads[goal as usize]), BTreeMap::<(u32, usize), Vec<Load>>::new());
        for &task in &self.graph.order {
            let uses = &self.uses[self.tasks[task as usize].modes.start as usize];
            let mut pools: Group = uses
                .iter()
                .filter_map(|it| if let Held::Pool { pool, .. } = it.held { Some(pool) } else { None })
                .collect();
            pools.sort_unstable();
            pools.dedup();
            for (wanted, lane) in pools.into_iter().flat_map(|pool| (0..LANES).map(move |lane| (pool, lane))) {
                let demand = |it: &Use| match it.held {
                    Held::Pool { pool, demand } if pool == wanted && demand[lane] > 0 => Some(demand[lane]),
                    _ => None,
                };
                by_lane.entry((wanted, lane)).or_default().extend(load(task, &demand));
            }
        }
        for ((pool, lane), loads) in by_lane {
            bound = bound.max(preemptive(loads, self.pools[pool as usize].capacity[lane].into()));
        }
        for (group, tasks) in self.groups() {
            let is_within = |it: &Use| machine_of(it).filter(|machine| group.binary_search(machine).is_ok()).map(|_| 1);
            bound = bound.max(preemptive(
                tasks.into_iter().filter_map(|task| load(task, &is_within)).collect(),
                group.len() as i128,
            ));
        }
        bound
    }

    /// Sets of machines, each with the tasks that must take one of them: each machine, each task's choice, and the
    /// machines that choices connect.
    fn groups(&self) -> Vec<(Group, Vec<u32>)> {
        let mut choices = BTreeMap::<Group, Vec<u32>>::new();
        let machines = |mode: u32| {
            self.uses[mode as usize]
                .iter()
                .filter_map(machine_of)
                .filter(|&it| self.machines[it as usize].batches.is_none())
        };
        for &task in &self.graph.order {
            let modes = self.tasks[task as usize].modes.clone();
            let mut sets: Vec<Group> = machines(modes.start)
                .filter(|&it| modes.clone().all(|mode| machines(mode).any(|other| other == it)))
                .map(|it| [it][..].into())
                .collect();
            if modes.len() > 1 {
                sets.extend(modes.map(|mode| machines(mode).next()).collect::<Option<Group>>());
            }
            sets.iter_mut().for_each(|set| set.sort_unstable());
            sets.iter_mut().for_each(Group::dedup);
            sets.sort_unstable();
            sets.dedup();
            sets.into_iter().for_each(|set| choices.entry(set).or_default().push(task));
        }

        let mut labels: Vec<u32> = (0..self.machines.len() as u32).collect();
        let root = |labels: &[u32], mut machine: u32| {
            while labels[machine as usize] != machine {
                machine = labels[machine as usize];
            }
            machine
        };
        for (first, other) in choices.keys().flat_map(|set| set[1..].iter().map(|&other| (set[0], other))) {
            let [first, other] = [first, other].map(|machine| root(&labels, machine));
            labels[first.max(other) as usize] = first.min(other);
        }
        let mut connected = BTreeMap::<u32, Group>::new();
        (0..labels.len() as u32).for_each(|machine| connected.entry(root(&labels, machine)).or_default().push(machine));

        let mut groups: Vec<(Group, Vec<u32>)> =
            choices.iter().filter(|it| it.0.len() == 1).map(|(set, tasks)| (set.clone(), tasks.clone())).collect();
        let mut effort = GROUP_EFFORT * self.tasks.len().max(1000);
        for group in connected.values().chain(choices.keys()).filter(|group| group.len() > 1) {
            let within =
                choices.iter().filter(|(set, _)| set.iter().all(|machine| group.binary_search(machine).is_ok()));
            let mut tasks: Vec<u32> = within.flat_map(|(_, tasks)| tasks).copied().collect();
            tasks.sort_unstable();
            tasks.dedup();
            let Some(left) = effort.checked_sub(tasks.len() + choices.len() / 8) else { break };
            effort = left;
            groups.push((group.clone(), tasks));
        }
        groups
    }
}

fn machine_of(it: &Use) -> Option<u32> {
    if let Held::Machine { machine, .. } = it.held { Some(machine) } else { None }
}

/// When the goal is reached if the resource gives all its capacity to the load with the longest tail that can begin.
fn preemptive(mut loads: Vec<Load>, capacity: i128) -> i128 {
    loads.retain(|load| load.energy > 0);
    loads.sort_unstable_by_key(|load| std::cmp::Reverse(load.head));
    // Time is counted in units of energy.
    let (mut begun, mut now, mut latest) = (BinaryHeap::<(Time, i128)>::new(), i128::MIN, i128::MIN);
    loop {
        let next = loads.last().map(|load| capacity * i128::from(load.head));
        match (begun.pop(), next) {
            (None, None) => break,
            (Some((tail, left)), _) if next.is_none_or(|next| now + left <= next) => {
                now += left;
                latest = latest.max((now + capacity - 1).div_euclid(capacity) + i128::from(tail));
            }
            (running, _) => {
                let load = loads.pop().expect("there is a next one");
                let next = capacity * i128::from(load.head);
                begun.extend(running.map(|(tail, left)| (tail, left - (next - now))));
                begun.push((load.tail, load.energy));
                now = next;
            }
        }
    }
    latest
}
