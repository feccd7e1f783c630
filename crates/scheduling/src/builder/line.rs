//! The uses of one machine, in their order.

use crate::instance::{Machine, Slot, Time};

#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub(super) slots: Vec<Slot>,
}

impl Line {
    /// The first time from `start` on at which the use at `place` can follow those that it has, or join the last batch.
    #[inline]
    pub(super) fn after_last(&self, machine: &Machine, place: u32, mut start: Time, duration: Time) -> Time {
        if let Some(last) = self.slots.last() {
            if let Some(families) = &machine.batches
                && start <= last.start
                && last.end - last.start == duration
                && families[last.place as usize] == families[place as usize]
            {
                return last.start;
            }
            start = start.max(last.end + machine.setup(last.place, place));
            // Of two that take no time, the one with the lesser place counts as first.
            if duration == 0 && start == last.start && place < last.place && machine.setups.is_some() {
                start += 1;
            }
        }
        if machine.looks_back {
            for slot in self.slots.iter().rev() {
                if slot.end + machine.longest_setup <= start {
                    break;
                }
                start = start.max(slot.end + machine.setup(slot.place, place));
            }
        }
        if machine.fixed.is_empty() { start } else { between(&machine.fixed, machine, place, start, duration, &mut 0) }
    }

    /// The same, where it may also go into a gap.
    #[inline]
    pub(super) fn in_gap(&self, machine: &Machine, place: u32, start: Time, duration: Time, work: &mut u64) -> Time {
        if machine.batches.is_some() || !machine.fixed.is_empty() {
            return self.after_last(machine, place, start, duration);
        }
        between(&self.slots, machine, place, start, duration, work)
    }

    /// Adds a use, and gives what its setups cost.
    #[inline]
    pub(super) fn add(&mut self, machine: &Machine, slot: Slot) -> f64 {
        let is_last = self.slots.last().is_none_or(|last| last.start <= slot.start && last.end <= slot.end);
        let rank = if is_last { self.slots.len() } else { self.slots.partition_point(|other| *other < slot) };
        self.slots.insert(rank, slot);
        if machine.costs.is_empty() {
            return 0.0;
        }
        let (before, after) = (rank.checked_sub(1).map(|rank| self.slots[rank]), self.slots.get(rank + 1).copied());
        let cost = |from: Option<Slot>, to: Option<Slot>| {
            from.zip(to).map_or(0.0, |(a, b)| machine.setup_cost(a.place, b.place))
        };
        cost(before, Some(slot)) + cost(Some(slot), after) - cost(before, after)
    }
}

/// The first time from `start` on at which a use leaves its setups to and from each of `slots`.
#[inline]
fn between(slots: &[Slot], machine: &Machine, place: u32, mut start: Time, duration: Time, work: &mut u64) -> Time {
    for slot in &slots[slots.partition_point(|slot| slot.end + machine.longest_setup <= start)..] {
        *work += 1;
        if start + duration + machine.longest_setup <= slot.start {
            break;
        }
        if start + duration + machine.setup(place, slot.place) > slot.start {
            start = start.max(slot.end + machine.setup(slot.place, place));
        }
    }
    start
}
