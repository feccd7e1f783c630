//! The use of a resource over time.

/// A task's use of one resource, from this long after its variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub(super) resource: usize,
    pub(super) delay: i128,
    pub(super) duration: i128,
    pub(super) demand: i128,
}

/// The room that is left on a resource from each time until the next.
#[derive(Clone, Debug)]
pub(super) struct Profile(Vec<(i128, i128)>);

impl Profile {
    pub(super) fn new(capacity: i128) -> Self {
        Self(vec![(i128::MIN, capacity)])
    }

    fn step_at(&self, time: i128) -> usize {
        self.0.partition_point(|step| step.0 <= time) - 1
    }

    /// The first time from `start` on at which `task` fits. There is none if it needs more than the capacity.
    pub(super) fn earliest(&self, mut start: i128, task: Use, work: &mut u64) -> Option<i128> {
        let mut step = self.step_at(start);
        while let Some(&(_, room)) = self.0.get(step).filter(|step| step.0 < start + task.duration) {
            (step, *work) = (step + 1, *work + 1);
            if room < task.demand {
                start = self.0.get(step)?.0;
            }
        }
        Some(start)
    }

    pub(super) fn occupy(&mut self, start: i128, task: Use) {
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
