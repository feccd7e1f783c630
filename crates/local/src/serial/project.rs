//! The precedences and resources of a model, and the schedule that a priority rule gives them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use conche_model::Relation;

use super::profile::{Profile, Use};
use crate::adjacency::Adjacency;
use crate::network::{Affine, Cell, Network, Rule};

/// It has a time for the cell of each decision.
#[derive(Debug)]
pub(super) struct Project {
    releases: Vec<i128>,
    /// With the gap to each.
    successors: Adjacency<(usize, i128)>,
    pub(super) uses: Adjacency<Use>,
    /// With the fixed tasks in place.
    profiles: Vec<Profile>,
}

impl Project {
    /// The project, and its mirror image in time without the release dates and the fixed tasks. There is none unless
    /// the model has resources, and their tasks have fixed sizes.
    pub(super) fn with_mirror(network: &Network) -> Option<[Self; 2]> {
        let count = network.decisions().count() + 1;
        let fixed = |x: Affine| x.is_constant().then_some(i128::from(x.offset));
        let (mut profiles, mut empty, mut uses) = (Vec::new(), Vec::new(), Vec::new());
        for rule in &network.rules {
            let Rule::Overload { capacity, tasks } = rule else { continue };
            let mut profile = Profile::new(fixed(*capacity)?);
            empty.push(profile.clone());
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
        uses.first()?;
        let mut releases: Vec<i128> = network.ranges[..count].iter().map(|range| range.0.into()).collect();
        let arcs = precedences(network, &mut releases);
        let mut lengths = vec![0; count];
        uses.iter().for_each(|&(cell, task)| {
            lengths[cell as usize] = (task.delay + task.duration).max(lengths[cell as usize])
        });
        let mirror = Self {
            releases: lengths,
            successors: Adjacency::grouping(
                count,
                arcs.iter().map(|&(from, (to, gap))| (to as Cell, (from as usize, gap))).collect(),
            ),
            uses: Adjacency::grouping(
                count,
                uses.iter().map(|&(cell, task)| (cell, Use { delay: -task.delay - task.duration, ..task })).collect(),
            ),
            profiles: empty,
        };
        let (successors, uses) = (Adjacency::grouping(count, arcs), Adjacency::grouping(count, uses));
        Some([Self { releases, successors, uses, profiles }, mirror])
    }

    /// The time from a cell's own until its last use of a resource ends.
    pub(super) fn length(&self, cell: usize) -> i128 {
        self.uses[cell].iter().map(|task| task.delay + task.duration).max().unwrap_or(0)
    }

    /// The earliest times without the resources. There are none if the precedences have a cycle.
    pub(super) fn critical_path(&self) -> Option<Vec<i128>> {
        self.sweep(|_, _| 0, |_, time| Some(time))
    }

    /// Places the tasks one by one, each as early as it fits. `urgency` is asked once a cell's predecessors are placed,
    /// with the time that they allow, and the most urgent goes next.
    pub(super) fn schedule(&self, urgency: impl Fn(usize, i128) -> i128, work: &mut u64) -> Option<Vec<i128>> {
        let mut profiles = self.profiles.clone();
        *work += (20 * self.releases.len() + 2 * self.successors.items().len() + 15 * self.uses.items().len()) as u64;
        self.sweep(urgency, |cell, mut time| {
            let mut tried = None;
            while tried.replace(time) != Some(time) {
                for &task in &self.uses[cell] {
                    time = profiles[task.resource].earliest(time + task.delay, task, work)? - task.delay;
                }
            }
            self.uses[cell].iter().for_each(|&task| profiles[task.resource].occupy(time + task.delay, task));
            Some(time)
        })
    }

    fn sweep(
        &self,
        urgency: impl Fn(usize, i128) -> i128,
        mut place: impl FnMut(usize, i128) -> Option<i128>,
    ) -> Option<Vec<i128>> {
        let (mut times, mut waits) = (self.releases.clone(), vec![0; self.releases.len()]);
        self.successors.items().iter().for_each(|&(next, _)| waits[next] += 1);
        let entry = |cell: usize, time: i128| (urgency(cell, time), Reverse(cell));
        let sources = (0..waits.len()).filter(|&cell| waits[cell] == 0);
        let mut ready: BinaryHeap<_> = sources.map(|cell| entry(cell, times[cell])).collect();
        while let Some((_, Reverse(cell))) = ready.pop() {
            times[cell] = place(cell, times[cell])?;
            for &(next, gap) in &self.successors[cell] {
                (times[next], waits[next]) = (times[next].max(times[cell] + gap), waits[next] - 1);
                ready.extend((waits[next] == 0).then(|| entry(next, times[next])));
            }
        }
        waits.iter().all(|&count| count == 0).then_some(times)
    }
}

/// The arcs between the cells of decisions, each with its head and gap. Release dates go into `releases`.
fn precedences(network: &Network, releases: &mut [i128]) -> Vec<(Cell, (usize, i128))> {
    let (mut arcs, count) = (Vec::new(), releases.len() as Cell);
    let rows = &network.rows[..network.rows.len() - usize::from(network.objective.is_some())];
    for sum in rows.iter().filter(|row| row.relation == Relation::AtMost).map(|row| &row.sum) {
        match sum.terms[..] {
            [(-1, cell)] if cell < count => releases[cell as usize] = releases[cell as usize].max(sum.constant.into()),
            [(1, from), (-1, to)] | [(-1, to), (1, from)] if from.max(to) < count => {
                arcs.push((from, (to as usize, sum.constant.into())));
            }
            _ => {}
        }
    }
    arcs
}
