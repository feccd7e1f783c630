//! The use of a resource over time.

/// A task's use of one resource, from this long after its variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub(super) resource: usize,
    pub(super) delay: i128,
    pub(super) duration: i128,
    pub(super) demand: i128,
}

/// The room that is left on a resource from a time until that of the next step.
#[derive(Clone, Copy, Debug)]
struct Step {
    time: i128,
    room: i128,
}

#[derive(Clone, Debug)]
pub(super) struct Profile {
    steps: Vec<Step>,
}

impl Profile {
    pub(super) fn new(capacity: i128) -> Self {
        Self { steps: vec![Step { time: i128::MIN, room: capacity }] }
    }

    fn step_at(&self, time: i128) -> usize {
        self.steps.partition_point(|step| step.time <= time) - 1
    }

    /// The first time from `start` on at which `task` fits. There is none if it needs more than the capacity.
    pub(super) fn earliest(&self, mut start: i128, task: Use, work: &mut u64) -> Option<i128> {
        let mut step = self.step_at(start);
        while let Some(&Step { room, .. }) = self.steps.get(step).filter(|step| step.time < start + task.duration) {
            step += 1;
            *work += 1;
            if room < task.demand {
                start = self.steps.get(step)?.time;
            }
        }
        Some(start)
    }

    pub(super) fn occupy(&mut self, start: i128, task: Use) {
        let [first, last] = [start, start + task.duration].map(|time| {
            let step = self.step_at(time);
            if self.steps[step].time < time {
                self.steps.insert(step + 1, Step { time, ..self.steps[step] });
            }
            self.step_at(time)
        });
        self.steps[first..last].iter_mut().for_each(|step| step.room -= task.demand);
    }
}
