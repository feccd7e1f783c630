//! The precedences and resources of a model, and the schedule that a priority rule gives them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use conche_model::{Expr, IntVar};
use conche_structure::{Adjacency, Precedence, Resource, Structure};

use super::profile::{Profile, Use};
use crate::SearchSpace;
use crate::network::within_reach;

/// Each decision is an *event*, which has a time and goes by its place among the decisions.
#[derive(Debug)]
pub(super) struct Project {
    releases: Vec<i128>,
    /// With the gap to each.
    successors: Adjacency<(u32, i128)>,
    pub(super) uses: Adjacency<Use>,
    /// With the fixed tasks in place.
    profiles: Vec<Profile>,
}

impl Project {
    /// The project, and its mirror image in time without the release dates and the fixed tasks. There is none unless
    /// the model has resources, and their tasks have fixed sizes.
    pub(super) fn with_mirror(space: &SearchSpace) -> Option<[Self; 2]> {
        let (Structure { model, definitions, schedule, .. }, count) = (&space.structure, space.decisions.len());
        let place_of = |var: IntVar| space.decisions.binary_search(&var.index()).ok().map(|place| place as u32);
        let fixed =
            |x: &Expr| definitions.expand_short(model, x).filter(|sum| sum.terms.is_empty()).map(|sum| sum.constant);
        let (mut profiles, mut empty, mut uses) = (Vec::new(), Vec::new(), Vec::new());
        let (mut lengths, mut is_task) = (vec![0; count], vec![false; count]);
        for &constraint in &schedule.resources {
            let resource = Resource::of(&model.constraints()[constraint])?;
            // Among tasks that have resources, one that is implied mostly repeats those.
            let mut starts = resource.tasks.iter().flat_map(|task| task.start.vars()).filter_map(place_of);
            if model.is_implied(constraint) && starts.all(|place| is_task[place as usize]) {
                continue;
            }
            let mut profile = Profile::new(resource.read_capacity(fixed)?.into());
            empty.push(profile.clone());
            for task in resource.tasks {
                let (duration, demand) = (fixed(&task.duration)?.into(), resource.read_demand(task, fixed)?.into());
                if fixed(&task.present)? <= 0 || duration <= 0 || demand <= 0 {
                    continue;
                }
                let start = definitions.expand_short(model, &task.start)?;
                let task = Use { resource: profiles.len(), delay: start.constant.into(), duration, demand };
                match start.terms[..] {
                    [] => profile.occupy(task.delay, task),
                    [(1, var)] => {
                        let place = place_of(var)?;
                        lengths[place as usize] = lengths[place as usize].max(task.delay + duration);
                        is_task[place as usize] |= !model.is_implied(constraint);
                        uses.push((place, task));
                    }
                    _ => return None,
                }
            }
            profiles.push(profile);
        }
        if uses.is_empty() {
            return None;
        }

        let earliest = |&var: &usize| i128::from(within_reach(model.variables()[var].bounds).0);
        let (mut releases, mut arcs): (Vec<i128>, _) = (space.decisions.iter().map(earliest).collect(), Vec::new());
        for &Precedence { from, gap, to } in &schedule.precedences {
            let Some(to) = to.and_then(place_of) else { continue };
            match from {
                None => releases[to as usize] = releases[to as usize].max(gap.into()),
                Some(from) => arcs.extend(place_of(from).map(|from| (from, (to, i128::from(gap))))),
            }
        }
        let mirrored = |&(place, task): &(u32, Use)| (place, Use { delay: -task.delay - task.duration, ..task });
        let mirror = Self {
            releases: lengths,
            successors: Adjacency::grouping(count, arcs.iter().map(|&(from, (to, gap))| (to, (from, gap))).collect()),
            uses: Adjacency::grouping(count, uses.iter().map(mirrored).collect()),
            profiles: empty,
        };
        let (successors, uses) = (Adjacency::grouping(count, arcs), Adjacency::grouping(count, uses));
        Some([Self { releases, successors, uses, profiles }, mirror])
    }

    /// The time from an event's own until its last use of a resource ends.
    pub(super) fn length(&self, event: usize) -> i128 {
        self.uses[event].iter().map(|task| task.delay + task.duration).max().unwrap_or(0)
    }

    /// The earliest times without the resources. There are none if the precedences have a cycle.
    pub(super) fn critical_path(&self) -> Option<Vec<i128>> {
        self.sweep(|_, _| 0, |_, time| Some(time))
    }

    /// Places the tasks one by one, each as early as it fits. `urgency` is asked once an event's predecessors are placed,
    /// with the time that they allow, and the most urgent goes next.
    pub(super) fn schedule(&self, urgency: impl Fn(usize, i128) -> i128, work: &mut u64) -> Option<Vec<i128>> {
        let mut profiles = self.profiles.clone();
        *work += (20 * self.releases.len() + 2 * self.successors.items().len() + 15 * self.uses.items().len()) as u64;
        self.sweep(urgency, |event, mut time| {
            let mut tried = None;
            while tried.replace(time) != Some(time) {
                for &task in &self.uses[event] {
                    time = profiles[task.resource].earliest(time + task.delay, task, work)? - task.delay;
                }
            }
            self.uses[event].iter().for_each(|&task| profiles[task.resource].occupy(time + task.delay, task));
            Some(time)
        })
    }

    fn sweep(
        &self,
        urgency: impl Fn(usize, i128) -> i128,
        mut place: impl FnMut(usize, i128) -> Option<i128>,
    ) -> Option<Vec<i128>> {
        let (mut times, mut waits) = (self.releases.clone(), vec![0; self.releases.len()]);
        self.successors.items().iter().for_each(|&(next, _)| waits[next as usize] += 1);
        let entry = |event: usize, time: i128| (urgency(event, time), Reverse(event));
        let sources = (0..waits.len()).filter(|&event| waits[event] == 0);
        let mut ready: BinaryHeap<_> = sources.map(|event| entry(event, times[event])).collect();
        while let Some((_, Reverse(event))) = ready.pop() {
            times[event] = place(event, times[event])?;
            for &(next, gap) in &self.successors[event] {
                let next = next as usize;
                times[next] = times[next].max(times[event] + gap);
                waits[next] -= 1;
                if waits[next] == 0 {
                    ready.push(entry(next, times[next]));
                }
            }
        }
        waits.iter().all(|&count| count == 0).then_some(times)
    }
}
