//! The room that is left on a pool of cumulative resources, over time.

use crate::instance::{Amounts, HORIZON, LANES, Time};

/// The room from a time until that of the next step.
#[derive(Clone, Copy, Debug)]
struct Step {
    time: Time,
    room: Amounts,
}

#[derive(Debug)]
pub(super) struct Profile {
    /// The first and the last lie beyond all tasks.
    steps: Vec<Step>,
    /// The step that was last looked at. The next task is mostly near it.
    finger: usize,
}

impl Clone for Profile {
    fn clone(&self) -> Self {
        Self { steps: self.steps.clone(), finger: self.finger }
    }

    fn clone_from(&mut self, other: &Self) {
        self.steps.clone_from(&other.steps);
        self.finger = other.finger;
    }
}

#[inline]
fn lacks(room: Amounts, demand: Amounts) -> bool {
    (0..LANES).fold(false, |lacks, lane| lacks | (room[lane] < demand[lane]))
}

impl Profile {
    pub(super) fn new(capacity: Amounts) -> Self {
        Self { steps: [Time::MIN, Time::MAX].map(|time| Step { time, room: capacity }).to_vec(), finger: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.steps.len()
    }

    #[inline]
    fn step_at(&self, time: Time) -> usize {
        if self.steps[self.finger].time <= time && time < self.steps[self.finger + 1].time {
            return self.finger;
        }
        self.steps.partition_point(|step| step.time <= time) - 1
    }

    /// The first time from `start` on at which so much is free for so long.
    #[inline]
    pub(super) fn earliest(&mut self, mut start: Time, duration: Time, demand: Amounts, work: &mut u64) -> Time {
        let first = self.step_at(start);
        let (mut place, mut finger) = (first, first);
        while let [step, next, ..] = &self.steps[place..]
            && step.time < start + duration
        {
            place += 1;
            if lacks(step.room, demand) {
                start = next.time.min(2 * HORIZON);
                finger = place;
            }
        }
        self.finger = finger.min(self.steps.len() - 2);
        *work += 2 + (place - first) as u64 / 2;
        start
    }

    /// Takes `demand` from the room between two times. A negative one gives room back.
    #[inline]
    pub(super) fn occupy(&mut self, start: Time, end: Time, demand: Amounts) {
        let mut place = self.step_at(start);
        if self.steps[place].time < start {
            self.steps.insert(place + 1, Step { time: start, ..self.steps[place] });
            place += 1;
        }
        let first = place;
        while self.steps[place].time < end {
            if self.steps[place + 1].time > end {
                self.steps.insert(place + 1, Step { time: end, ..self.steps[place] });
            }
            let room = &mut self.steps[place].room;
            (0..LANES).for_each(|lane| room[lane] = room[lane].saturating_sub(demand[lane]));
            place += 1;
        }
        // Steps with the same room are one, which keeps a full resource short.
        for place in [place, first] {
            if place + 1 < self.steps.len() && self.steps[place - 1].room == self.steps[place].room {
                self.steps.remove(place);
            }
        }
        self.finger = first.min(self.steps.len() - 2);
    }
}
