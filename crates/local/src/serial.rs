//! A first schedule by the serial generation scheme (Kelley).
//!
//! Of the tasks whose predecessors are placed, the one with the longest path after it goes next, at the earliest time
//! that its resources have room. It reads only precedences and resources, so other constraints may refute the result.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use conche_model::{IntVar, Relation};

use crate::Structure;
use crate::adjacency::Adjacency;
use crate::network::{Affine, Cell, Network, Rule};

/// A task's use of one resource, from this long after its variable.
#[derive(Clone, Copy)]
struct Use {
    resource: usize,
    delay: i128,
    duration: i128,
    demand: i128,
}

/// The room that is left on a resource from each time until the next.
struct Profile(Vec<(i128, i128)>);

impl Profile {
    fn step_at(&self, time: i128) -> usize {
        self.0.partition_point(|step| step.0 <= time) - 1
    }

    /// The first time from `start` on at which `task` fits. There is none if it needs more than the capacity.
    fn earliest(&self, mut start: i128, task: Use, work: &mut u64) -> Option<i128> {
        let mut step = self.step_at(start);
        while let Some(&(_, room)) = self.0.get(step).filter(|step| step.0 < start + task.duration) {
            (step, *work) = (step + 1, *work + 1);
            if room < task.demand {
                start = self.0.get(step)?.0;
            }
        }
        Some(start)
    }

    fn occupy(&mut self, start: i128, task: Use) {
        let [first, last] = [start, start + task.duration].map(|time| {
            let step = self.step_at(time);
            if self.0[step].0 < time {
                self.0.insert(step + 1, (time, self.0[step].1));
            }
            self.step_at(time)
        });
        self.0[first..last].iter_mut().for_each(|step| step.1 -= task.demand);
    }
}

/// A value for each start, and the work that it took. There is none unless the model has resources, their tasks have
/// fixed sizes, and its precedences have no cycle.
pub fn serial_schedule(structure: &Structure) -> Option<(Vec<(IntVar, i64)>, u64)> {
    let network = &structure.network;
    let count = network.decisions().count() + 1;
    let (mut profiles, uses) = resources(network, count)?;
    let mut earliest: Vec<i128> = network.ranges[..count].iter().map(|range| range.0.into()).collect();
    let successors = precedences(network, &mut earliest);
    let (mut tails, mut work) = (vec![0; count], 20 * (network.rows.len() + count) as u64);
    for cell in in_order(&successors, |_| 0, |_| Some(()))?.into_iter().rev() {
        let own = uses[cell].iter().map(|task| task.duration);
        tails[cell] = successors[cell].iter().map(|&(next, gap)| gap + tails[next]).chain(own).max().unwrap_or(0);
    }

    let urgency: Vec<i128> = tails.iter().zip(&earliest).map(|(tail, release)| tail - release).collect();
    let place = |cell: usize| {
        let mut tried = None;
        while tried.replace(earliest[cell]) != Some(earliest[cell]) {
            for &task in &uses[cell] {
                let start = profiles[task.resource].earliest(earliest[cell] + task.delay, task, &mut work)?;
                earliest[cell] = start - task.delay;
            }
        }
        let start = earliest[cell];
        uses[cell].iter().for_each(|&task| profiles[task.resource].occupy(start + task.delay, task));
        successors[cell].iter().for_each(|&(next, gap)| earliest[next] = earliest[next].max(start + gap));
        Some(())
    };
    in_order(&successors, |cell| urgency[cell], place)?;
    let starts = network.decisions().filter(|&(cell, _)| !uses[cell as usize].is_empty());
    let starts = starts.map(|(cell, var)| Some((structure.vars[var], earliest[cell as usize].try_into().ok()?)));
    Some((starts.collect::<Option<_>>()?, work))
}

/// Visits each cell after its predecessors, the most urgent first, and gives the order. There is none for a cycle.
fn in_order(
    successors: &Adjacency<(usize, i128)>,
    urgency: impl Fn(usize) -> i128,
    mut visit: impl FnMut(usize) -> Option<()>,
) -> Option<Vec<usize>> {
    let (mut waits, mut order) = (vec![0; successors.len()], Vec::new());
    successors.items().iter().for_each(|&(next, _)| waits[next] += 1);
    let entry = |cell: usize| (urgency(cell), Reverse(cell));
    let mut ready: BinaryHeap<_> = (0..waits.len()).filter(|&cell| waits[cell] == 0).map(entry).collect();
    while let Some((_, Reverse(cell))) = ready.pop() {
        visit(cell)?;
        order.push(cell);
        for &(next, _) in &successors[cell] {
            waits[next] -= 1;
            ready.extend((waits[next] == 0).then(|| entry(next)));
        }
    }
    (order.len() == waits.len()).then_some(order)
}

/// The profile of each resource with its fixed tasks in place, and the uses of each decision's cell.
fn resources(network: &Network, count: usize) -> Option<(Vec<Profile>, Adjacency<Use>)> {
    let fixed = |x: Affine| x.is_constant().then_some(i128::from(x.offset));
    let (mut profiles, mut uses) = (Vec::new(), Vec::new());
    for rule in &network.rules {
        let Rule::Overload { capacity, tasks } = rule else { continue };
        let mut profile = Profile(vec![(i128::MIN, fixed(*capacity)?)]);
        for &[start, duration, demand, present] in tasks {
            let (duration, demand) = (fixed(duration)?, fixed(demand)?);
            let task = Use { resource: profiles.len(), delay: start.offset.into(), duration, demand };
            match start.weight {
                _ if fixed(present)? <= 0 || duration <= 0 || demand <= 0 => {}
                0 => profile.occupy(task.delay, task),
                1 if (start.cell as usize) < count => uses.push((start.cell, task)),
                _ => return None,
            }
        }
        profiles.push(profile);
    }
    (!uses.is_empty()).then(|| (profiles, Adjacency::grouping(count, uses)))
}

/// The successors of each decision's cell, with their gaps. The release dates go into `earliest`.
fn precedences(network: &Network, earliest: &mut [i128]) -> Adjacency<(usize, i128)> {
    let (mut arcs, count) = (Vec::new(), earliest.len() as Cell);
    let rows = &network.rows[..network.rows.len() - usize::from(network.objective.is_some())];
    for sum in rows.iter().filter(|row| row.relation == Relation::AtMost).map(|row| &row.sum) {
        match sum.terms[..] {
            [(-1, cell)] if cell < count => earliest[cell as usize] = earliest[cell as usize].max(sum.constant.into()),
            [(1, from), (-1, to)] | [(-1, to), (1, from)] if from.max(to) < count => {
                arcs.push((from, (to as usize, sum.constant.into())));
            }
            _ => {}
        }
    }
    Adjacency::grouping(count as usize, arcs)
}
