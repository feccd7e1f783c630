//! The precedences, sorted by how a schedule is built from them.
//!
//! Most arcs *order* their tasks: the first is placed before the second. An arc into a *sink*, which is an event that
//! nothing follows, is pushed as its first task is placed, so a sink takes no turn. The other arcs close cycles, as a
//! greatest lag does, and are checked once both their tasks are placed.

use conche_structure::Adjacency;

pub(crate) use super::arcs::Arc;
use super::{HORIZON, Mode, Task, Time};

/// Longest paths through cycles are given up after so many passes over the arcs.
const MOST_PASSES: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Graph {
    /// The arcs that order, into and out of each task.
    pub(crate) before: Adjacency<Arc>,
    pub(crate) after: Adjacency<Arc>,
    /// The arcs out of each task into sinks.
    pub(crate) into_sinks: Adjacency<Arc>,
    /// The other arcs, of both their tasks.
    pub(crate) lags: Adjacency<Arc>,
    pub(crate) is_sink: Vec<bool>,
    /// A number for each task, which those on a common cycle share.
    pub(crate) cycles: Vec<u32>,
    /// The tasks that are no sinks, each after those that it is ordered after.
    pub(crate) order: Vec<u32>,
    /// A time that each task cannot start before, in any modes.
    pub(crate) heads: Vec<Time>,
    /// A *job* is a set of tasks that arcs connect, other than through sinks. Each is in that order.
    pub(crate) jobs: Adjacency<u32>,
    pub(crate) job_count: usize,
    pub(crate) job_of: Vec<u32>,
}

impl Graph {
    /// `may_be_sink` tells the tasks that need no placing of their own.
    pub(super) fn new(tasks: &[Task], modes: &[Mode], arcs: &[Arc], may_be_sink: impl Fn(usize) -> bool) -> Self {
        let count = tasks.len();
        let mut is_sink: Vec<bool> = (0..count).map(may_be_sink).collect();
        arcs.iter().for_each(|arc| is_sink[arc.from as usize] = false);
        let least_gaps: Vec<Option<Time>> = arcs.iter().map(|arc| least_gap(arc, tasks, modes)).collect();
        let is_forward = |place: usize| least_gaps[place].is_some_and(|gap| gap >= 0);
        let cycles = components(count, arcs.iter().map(|arc| (arc.from, arc.to)));
        let is_on_cycle = |arc: &Arc| cycles[arc.from as usize] == cycles[arc.to as usize];
        let forward = (0..arcs.len()).filter(|&place| is_on_cycle(&arcs[place]) && is_forward(place));
        let ties = components(count, forward.map(|place| (arcs[place].from, arcs[place].to)));

        let (mut ordering, mut into_sinks, mut lags) = (Vec::new(), Vec::new(), Vec::new());
        for (place, &arc) in arcs.iter().enumerate() {
            if is_sink[arc.to as usize] {
                into_sinks.push((arc.from, arc));
            } else if !is_on_cycle(&arc) || (is_forward(place) && ties[arc.from as usize] != ties[arc.to as usize]) {
                ordering.push(arc);
            } else {
                lags.extend([(arc.from, arc), (arc.to, arc)]);
            }
        }
        let mut graph = Self {
            before: Adjacency::grouping(count, ordering.iter().map(|&arc| (arc.to, arc)).collect()),
            after: Adjacency::grouping(count, ordering.iter().map(|&arc| (arc.from, arc)).collect()),
            into_sinks: Adjacency::grouping(count, into_sinks),
            lags: Adjacency::grouping(count, lags),
            is_sink,
            cycles,
            ..Self::default()
        };
        graph.order = graph.sorted();
        graph.find_heads(tasks, modes);
        graph.find_jobs();
        graph
    }

    /// The time from the first head to the last, but for sinks.
    pub(crate) fn span(&self) -> Time {
        let heads = || self.order.iter().map(|&task| self.heads[task as usize]);
        heads().max().unwrap_or(0) - heads().min().unwrap_or(0)
    }

    pub(crate) fn has_lags(&self) -> bool {
        !self.lags.items().is_empty()
    }

    /// The arcs out of `task`, of all three sorts.
    pub(crate) fn arcs_from(&self, task: u32) -> impl Iterator<Item = &Arc> {
        let lags = self.lags[task as usize].iter().filter(move |arc| arc.from == task);
        self.after[task as usize].iter().chain(&self.into_sinks[task as usize]).chain(lags)
    }

    /// The tasks that are no sinks, by `key` as far as the arcs that order them allow.
    pub(crate) fn sorted_by(&self, key: impl Fn(u32) -> Time) -> Vec<u32> {
        let mut order = self.order.clone();
        self.sort_by(&mut order, key);
        order
    }

    /// The same, where ties go as they do in `order`, which must follow the arcs.
    pub(crate) fn sort_by(&self, order: &mut [u32], key: impl Fn(u32) -> Time) {
        let mut keys = vec![0; self.is_sink.len()];
        for &task in &*order {
            keys[task as usize] =
                self.before[task as usize].iter().map(|arc| keys[arc.from as usize]).fold(key(task), Time::max);
        }
        order.sort_by_key(|&task| keys[task as usize]);
    }

    fn sorted(&self) -> Vec<u32> {
        let mut waits: Vec<usize> = (0..self.is_sink.len()).map(|task| self.before[task].len()).collect();
        let mut order: Vec<u32> =
            (0..waits.len()).filter(|&task| waits[task] == 0 && !self.is_sink[task]).map(|task| task as u32).collect();
        let mut done = 0;
        while let Some(&task) = order.get(done) {
            done += 1;
            for arc in &self.after[task as usize] {
                waits[arc.to as usize] -= 1;
                if waits[arc.to as usize] == 0 {
                    order.push(arc.to);
                }
            }
        }
        order
    }

    fn find_heads(&mut self, tasks: &[Task], modes: &[Mode]) {
        let mut heads: Vec<Time> = tasks.iter().map(|task| task.release).collect();
        let may_be_absent = |task: u32| tasks[task as usize].modes.clone().any(|mode| modes[mode as usize].is_absent);
        for _ in 0..MOST_PASSES {
            let mut has_changed = false;
            for arc in self.order.iter().flat_map(|&task| self.arcs_from(task)) {
                let is_sure = !(arc.needs_from && may_be_absent(arc.from) || arc.needs_to && may_be_absent(arc.to));
                if let Some(gap) = least_gap(arc, tasks, modes).filter(|_| is_sure) {
                    let head = (heads[arc.from as usize] + gap).min(HORIZON);
                    has_changed |= head > heads[arc.to as usize];
                    heads[arc.to as usize] = heads[arc.to as usize].max(head);
                }
            }
            if !has_changed || !self.has_lags() {
                break;
            }
        }
        self.heads = heads;
    }

    fn find_jobs(&mut self) {
        const NONE: u32 = u32::MAX;
        self.job_of = vec![NONE; self.is_sink.len()];
        for &first in &self.order {
            if self.job_of[first as usize] != NONE {
                continue;
            }
            let mut waiting = vec![first];
            while let Some(task) = waiting.pop() {
                if std::mem::replace(&mut self.job_of[task as usize], self.job_count as u32) == NONE {
                    let arcs =
                        [&self.before, &self.after, &self.lags].into_iter().flat_map(|arcs| &arcs[task as usize]);
                    waiting
                        .extend(arcs.flat_map(|arc| [arc.from, arc.to]).filter(|&it| self.job_of[it as usize] == NONE));
                }
            }
            self.job_count += 1;
        }
        let members = self.order.iter().map(|&task| (self.job_of[task as usize], task)).collect();
        self.jobs = Adjacency::grouping(self.job_count, members);
    }
}

/// The least that `arc` puts between the two starts, in any modes. There is none if the second end may pause.
fn least_gap(arc: &Arc, tasks: &[Task], modes: &[Mode]) -> Option<Time> {
    let modes_of = |task: u32| tasks[task as usize].modes.clone().map(|mode| &modes[mode as usize]);
    let mut gap = arc.gap;
    if arc.from_end {
        gap += modes_of(arc.from).map(|mode| mode.work).min()?;
    }
    if arc.to_end {
        gap -= modes_of(arc.to).try_fold(Time::MIN, |most, mode| mode.breaks.is_none().then(|| most.max(mode.work)))?;
    }
    Some(gap)
}

/// A number for each node that is the same within each strongly connected component (Kosaraju).
fn components(count: usize, arcs: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let arcs: Vec<(u32, u32)> = arcs.collect();
    let backwards = Adjacency::grouping(count, arcs.iter().map(|&(from, to)| (to, from)).collect());
    let forwards = Adjacency::grouping(count, arcs);
    let (mut finished, mut is_seen, mut path) = (Vec::with_capacity(count), vec![false; count], Vec::new());
    for root in 0..count {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, 0));
        }
        while let Some((node, place)) = path.pop() {
            let Some(&next) = forwards[node].get(place) else {
                finished.push(node as u32);
                continue;
            };
            path.push((node, place + 1));
            if !std::mem::replace(&mut is_seen[next as usize], true) {
                path.push((next as usize, 0));
            }
        }
    }
    let (mut numbers, mut waiting) = (vec![u32::MAX; count], Vec::new());
    for &root in finished.iter().rev() {
        waiting.push(root);
        while let Some(node) = waiting.pop() {
            if numbers[node as usize] == u32::MAX {
                numbers[node as usize] = root;
                waiting.extend(&backwards[node as usize]);
            }
        }
    }
    numbers
}
