//! Justification (Valls, Ballestín and Quintanilla): pushing all tasks to the right and back to the left closes gaps.
//!
//! The pass to the right only yields an order, so it may leave out calendars, release dates and the uses that are
//! fixed.

use super::timelines::{Saved, Timelines};
use crate::instance::{HORIZON, Held, Instance, Time, Use};

/// The resources with time running backwards from the goal. A task's time in it is how long before that it ends.
#[derive(Debug)]
pub(crate) struct Mirror {
    timelines: Timelines,
    empty: Saved,
    times: Vec<Time>,
    turns: Vec<u32>,
}

impl Mirror {
    pub(crate) fn new(instance: &Instance) -> Self {
        let (mut timelines, mut empty) = (Timelines::new(instance), Saved::default());
        timelines.fills_gaps = true;
        timelines.save(&mut empty);
        Self { timelines, empty, times: vec![0; instance.tasks.len()], turns: Vec::new() }
    }

    /// Places the tasks from the right, in the order of their ends by `starts`, which need not be a plan. `order` must
    /// follow the arcs, and becomes that of their new starts. It gives the work.
    pub(crate) fn justify(&mut self, instance: &Instance, starts: &[Time], modes: &[u32], order: &mut [u32]) -> usize {
        let (graph, length) = (&instance.graph, |task: u32| instance.modes[modes[task as usize] as usize].work);
        self.timelines.restore(&self.empty);
        // A task must have its turn after those that follow it, even if one of those ends sooner.
        for &task in order.iter().rev() {
            let successors = graph.after[task as usize].iter().map(|arc| self.times[arc.to as usize]);
            self.times[task as usize] = successors.fold(-starts[task as usize] - length(task), Time::max);
        }
        self.turns.clear();
        self.turns.extend(order.iter().rev());
        self.turns.sort_by_key(|&task| self.times[task as usize]);

        for &task in &self.turns {
            let (mut time, mode) = (0, modes[task as usize] as usize);
            for arc in &graph.after[task as usize] {
                let next = self.times[arc.to as usize] + if arc.to_end { 0 } else { length(arc.to) };
                time = time.max(next + arc.gap - if arc.from_end { 0 } else { length(task) });
            }
            let held = instance.uses[mode].iter().filter(|it| !matches!(it.held, Held::Calendar(_)));
            let mirrored = held.map(|it| Use { delay: length(task) - it.delay - it.duration, ..*it });
            let mut tried = None;
            while tried != Some(time) && time < HORIZON {
                tried = Some(time);
                time = mirrored.clone().fold(time, |time, it| self.timelines.fit(instance, &it, time, 0));
                if instance.uses[mode].len() == 1 {
                    break;
                }
            }
            self.times[task as usize] = time.min(HORIZON);
            mirrored.for_each(|it| _ = self.timelines.add(instance, &it, time.min(HORIZON), 0));
        }
        order.iter_mut().zip(self.turns.iter().rev()).for_each(|(place, &task)| *place = task);
        graph.sort_by(order, |task| -self.times[task as usize] - length(task));
        std::mem::take(&mut self.timelines.work) as usize + 24 * order.len()
    }
}
