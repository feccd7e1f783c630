//! Taking strings of stops out of routes that are near each other.

use rand::Rng;
use rand::seq::IndexedRandom;
use smallvec::SmallVec;

use super::Annealing;
use crate::plan::Slot;

/// The chance that the stops which a string spares stop growing in number, after each.
const SPARING_ENDS: f64 = 0.01;

impl Annealing {
    /// Leaves in `removed` the stops that it took out, and some that were left out and are near those.
    pub(super) fn ruin(&mut self) {
        self.removed.clear();
        let Some(&first) = self.instance.stops.choose(&mut self.random) else { return };
        let used = self.plan.used.max(1);
        let longest = self.tuning.longest_string.min(self.plan.visited.max(1) as f64 / used as f64).max(1.0);
        let most = 4.0 * self.tuning.mean_removed / (1.0 + longest);
        let strings = self.random.random_range(1.0..most.max(1.001)) as usize;
        self.shake(first);

        let mut ruined = SmallVec::<[u32; 8]>::new();
        let mut room = self.random.random_range(1..=2 * self.tuning.mean_removed as usize);
        for index in 0..=self.neighbors[first as usize].len() {
            let stop = if index == 0 { first } else { self.neighbors[first as usize][index - 1] };
            self.plan.work += 1;
            match self.plan.slots[stop as usize] {
                Some(slot) if !ruined.contains(&slot.vehicle) => {
                    self.remove_string(slot, longest);
                    ruined.push(slot.vehicle);
                }
                None if room > 0 && !self.removed.contains(&stop) => {
                    self.bring_in(stop);
                    room -= 1;
                }
                _ => {}
            }
            if ruined.len() >= strings || room == 0 {
                break;
            }
        }
    }

    /// Adds a stop that is left out to those that are to be inserted. Until its turn, its prize counts as won.
    fn bring_in(&mut self, stop: u32) {
        for stop in [stop].into_iter().chain(self.instance.partner(stop)) {
            self.removed.push(stop);
            self.lost -= self.instance.prize(stop).unwrap_or(0.0);
        }
    }

    /// Removes a string with the stop at `slot`. Half the time it is longer, and spares some stops in its middle.
    fn remove_string(&mut self, slot: Slot, longest: f64) {
        let (vehicle, place) = (slot.vehicle as usize, slot.place as usize);
        let count = self.plan.routes[vehicle].stops().len();
        let length = (self.random.random_range(1.0..longest.min(count as f64) + 1.0) as usize).min(count);
        let mut spared = 0;
        if length > 1 && length < count && self.random.random() {
            let wanted = 1.0 + libm::log(1.0 - self.random.random::<f64>()) / libm::log(1.0 - SPARING_ENDS);
            spared = (wanted as usize).min(count - length);
        }
        let span = length + spared;
        let first = self.random.random_range((place + 1).saturating_sub(span).max(1)..=place.min(count + 1 - span));
        let gap = first + if spared > 0 { self.random.random_range(1..length) } else { 0 };
        self.remove(vehicle, |place| (first..first + span).contains(&place) && !(gap..gap + spared).contains(&place));
    }

    /// Removes the stops of a vehicle whose place passes the test, and the other ends of their shipments.
    pub(super) fn remove(&mut self, vehicle: usize, is_removed: impl Fn(usize) -> bool) {
        let before = self.removed.len();
        let route = &self.plan.routes[vehicle];
        let partner_is_removed = |stop: u32| {
            let slot = self.instance.partner(stop).and_then(|partner| self.plan.slots[partner as usize]);
            slot.is_some_and(|slot| is_removed(slot.place as usize))
        };
        let stops =
            route.stops().iter().zip(1..).filter(|&(&stop, place)| is_removed(place) || partner_is_removed(stop));
        self.removed.extend(stops.map(|(&stop, _)| stop));
        self.plan.take_out(vehicle, &self.removed[before..]);
    }
}
