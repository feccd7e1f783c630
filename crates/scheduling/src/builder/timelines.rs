//! What is taken of all the resources, and where a mode fits into that.

use super::line::Line;
use super::profile::Profile;
use crate::instance::{HORIZON, Held, Instance, Slot, Time, Use};

#[derive(Debug)]
pub(super) struct Timelines {
    pub(super) lines: Vec<Line>,
    pub(super) profiles: Vec<Profile>,
    /// Whether a task may go before one that its machine already has. Then none can be taken back.
    pub(super) fills_gaps: bool,
    pub(super) work: u64,
}

/// The state of the resources, to go back to.
#[derive(Debug, Default)]
pub(super) struct Saved {
    counts: Vec<usize>,
    profiles: Vec<Profile>,
}

impl Use {
    /// Its start and its duration, when its task starts at `start` and pauses for so long.
    #[inline]
    fn times(&self, start: Time, pause: Time) -> (Time, Time) {
        (start + self.delay, self.duration + if self.stretches { pause } else { 0 })
    }
}

impl Timelines {
    /// They are empty, even of the uses that cannot move.
    pub(super) fn new(instance: &Instance) -> Self {
        let profiles = instance.pools.iter().map(|pool| Profile::new(pool.capacity)).collect();
        Self { lines: vec![Line::default(); instance.machines.len()], profiles, fills_gaps: false, work: 0 }
    }

    /// The first time from `start` on at which one use fits.
    #[inline]
    pub(super) fn fit(&mut self, instance: &Instance, it: &Use, start: Time, pause: Time) -> Time {
        let (start, duration) = it.times(start, pause);
        self.work += 2;
        let fit = match it.held {
            Held::Machine { machine, place } => {
                let (line, machine) = (&self.lines[machine as usize], &instance.machines[machine as usize]);
                if self.fills_gaps {
                    line.in_gap(machine, place, start, duration, &mut self.work)
                } else {
                    line.after_last(machine, place, start, duration)
                }
            }
            Held::Pool { pool, demand } => {
                self.profiles[pool as usize].earliest(start, duration, demand, &mut self.work)
            }
            Held::Calendar(calendar) => {
                let calendar = &instance.calendars[calendar as usize];
                // The pause will be another at the next start, so it passes just one period.
                match calendar.periods_from(start).first() {
                    Some(period) if period.start < start + duration => period.end.min(2 * HORIZON),
                    _ => start,
                }
            }
        };
        fit - it.delay
    }

    /// Adds a use, and gives what its setups cost.
    #[inline]
    pub(super) fn add(&mut self, instance: &Instance, it: &Use, start: Time, pause: Time) -> f64 {
        let (start, duration) = it.times(start, pause);
        match it.held {
            Held::Machine { machine, place } => {
                self.work += 1;
                let slot = Slot { start, end: start + duration, place };
                return self.lines[machine as usize].add(&instance.machines[machine as usize], slot);
            }
            Held::Pool { pool, demand } => {
                self.work += 8;
                self.profiles[pool as usize].occupy(start, start + duration, demand);
            }
            Held::Calendar(_) => {}
        }
        0.0
    }

    /// Takes back the use that was added last.
    pub(super) fn remove(&mut self, it: &Use, start: Time, pause: Time) {
        let (start, duration) = it.times(start, pause);
        self.work += 8;
        match it.held {
            Held::Machine { machine, .. } => _ = self.lines[machine as usize].slots.pop(),
            Held::Pool { pool, demand } => {
                self.profiles[pool as usize].occupy(start, start + duration, demand.map(|it| -it))
            }
            Held::Calendar(_) => {}
        }
    }

    pub(super) fn save(&mut self, saved: &mut Saved) {
        saved.counts.clear();
        saved.counts.extend(self.lines.iter().map(|line| line.slots.len()));
        saved.profiles.clone_from(&self.profiles);
        self.charge_for_copy();
    }

    pub(super) fn restore(&mut self, saved: &Saved) {
        self.lines.iter_mut().zip(&saved.counts).for_each(|(line, &count)| line.slots.truncate(count));
        self.profiles.clone_from(&saved.profiles);
        self.charge_for_copy();
    }

    fn charge_for_copy(&mut self) {
        self.work += (10 + self.lines.len() / 2 + self.profiles.iter().map(Profile::len).sum::<usize>() / 4) as u64;
    }
}
