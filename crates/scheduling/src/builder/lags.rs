//! Keeping the arcs that close cycles, such as greatest lags, by unscheduling (Franck, Neumann and Schwindt).
//!
//! When a task lands so late that one which is already placed is too early, that one gets a later release date. It is
//! taken back with all that came after it, and they are placed again.

use super::{Builder, Choices};
use crate::instance::{HORIZON, Instance, Precedence, Time};

/// A plan may take so many placings for each task and so many more, and one task may have others taken back so many
/// times. The lags that are broken after that count as violations.
const PLACINGS_PER_TASK: usize = 4;
const PLACINGS_ON_TRUST: usize = 100;
const MOST_REPAIRS: u8 = 5;

#[derive(Debug, Default)]
pub(super) struct Repair {
    /// These are by task. A rank is stale unless the step that it names has that task.
    ranks: Vec<usize>,
    releases: Vec<Time>,
    counts: Vec<u8>,
    /// The tasks whose release dates have yet to be passed on.
    raised: Vec<u32>,
}

impl Repair {
    pub(super) fn new(instance: &Instance) -> Self {
        let count = if instance.graph.has_lags() { instance.tasks.len() } else { 0 };
        Self { ranks: vec![0; count], releases: vec![Time::MIN; count], counts: vec![0; count], raised: Vec::new() }
    }
}

impl Builder {
    /// The place of `task` among those that are placed.
    #[inline]
    fn rank(&self, task: u32) -> Option<usize> {
        let rank = self.repair.ranks[task as usize];
        self.steps.get(rank).is_some_and(|step| step.task == task).then_some(rank)
    }

    /// Raises the bounds of `task` by the lags from the tasks that are placed.
    #[inline]
    pub(super) fn follow_lags(&self, task: u32, is_absent: bool, start: &mut Time, end: &mut Time) {
        for arc in &self.instance.graph.lags[task as usize] {
            if arc.to == task && !(arc.needs_to && is_absent) && self.rank(arc.from).is_some() {
                let bound = if arc.to_end { &mut *end } else { &mut *start };
                *bound = self.reach(arc).max(*bound);
            }
        }
    }

    /// Tells whether the plan is whole. If it `gives_up`, it stops at the first lag that it cannot keep.
    pub(crate) fn build_with_lags(&mut self, order: &[u32], choices: &Choices, gives_up: bool) -> bool {
        self.clear(&choices.switches, false);
        self.repair.releases.clone_from(&choices.waits);
        self.repair.counts.fill(0);
        let mut placings_left = PLACINGS_PER_TASK * order.len() + PLACINGS_ON_TRUST;
        while let Some(&task) = order.get(self.steps.len()) {
            let index = task as usize;
            let fit = self.find(task, choices.modes[index], self.repair.releases[index], choices.thrift);
            self.repair.ranks[index] = self.steps.len();
            self.place(task, fit);
            placings_left = placings_left.saturating_sub(1);
            let (Some(rank), violation) = self.raise_those_too_early(task) else { continue };
            if placings_left > 0 && self.repair.counts[index] < MOST_REPAIRS {
                self.repair.counts[index] += 1;
                self.take_back_from(rank);
            } else if gives_up {
                return false;
            } else {
                self.plan.score.violation += violation;
            }
        }
        true
    }

    /// Gives later release dates to the tasks that are too early for `task`, and to those that they push. It tells the
    /// first of them that is placed, and by how much the lags are broken.
    fn raise_those_too_early(&mut self, task: u32) -> (Option<usize>, f64) {
        let (graph, mut first, mut violation) = (&self.instance.graph, None::<usize>, 0.0);
        self.timelines.work += graph.lags[task as usize].len() as u64;
        for arc in graph.lags[task as usize].iter().filter(|arc| arc.from == task) {
            let (to, Some(rank)) = (arc.to as usize, self.rank(arc.to)) else { continue };
            let (start, is_absent) =
                (self.plan.starts[to], self.instance.modes[self.plan.modes[to] as usize].is_absent);
            let excess = self.reach(arc).saturating_sub(if arc.to_end { self.ends[to] } else { start });
            if excess > 0 && !(arc.needs_to && is_absent) {
                self.repair.releases[to] = self.repair.releases[to].max(start + excess).min(HORIZON);
                self.repair.raised.push(arc.to);
                first = Some(first.map_or(rank, |first| first.min(rank)));
                violation += self.violation(excess);
            }
        }
        // Passing the delay on now saves taking tasks back once for each link of a chain of lags.
        let mut pushes_left = self.steps.len();
        while let Some(from) = self.repair.raised.pop() {
            self.timelines.work += graph.lags[from as usize].len() as u64;
            let is_plain = |arc: &&Precedence| arc.from == from && !arc.to_end && !arc.needs_from && !arc.needs_to;
            for arc in graph.lags[from as usize].iter().filter(is_plain) {
                let (to, release) = (arc.to as usize, (self.repair.releases[from as usize] + arc.gap).min(HORIZON));
                if let Some(rank) = self.rank(arc.to)
                    && release > self.plan.starts[to].max(self.repair.releases[to])
                    && pushes_left > 0
                {
                    pushes_left -= 1;
                    self.repair.releases[to] = release;
                    self.repair.raised.push(arc.to);
                    first = first.min(Some(rank));
                }
            }
        }
        (first, violation)
    }

    fn take_back_from(&mut self, rank: usize) {
        for step in self.steps[rank..].iter().rev() {
            let (start, mode) = (self.plan.starts[step.task as usize], self.plan.modes[step.task as usize] as usize);
            let pause = self.ends[step.task as usize] - start - self.instance.modes[mode].work;
            self.instance.uses[mode].iter().rev().for_each(|it| self.timelines.remove(it, start, pause));
        }
        self.forget_from(rank);
    }
}
