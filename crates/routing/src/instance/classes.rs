//! Telling which vehicles are alike, so that a search tries only one of them that is not yet used.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::Instance;

impl Instance {
    /// Two vehicles that differ and get the same hash would only make the search weaker.
    pub(super) fn classify(&mut self) {
        let mut known = FxHashMap::default();
        for vehicle in 0..self.vehicles.len() {
            let class = *known.entry(self.signature(vehicle)).or_insert(self.classes.len());
            if class == self.classes.len() {
                self.classes.push(Vec::new());
            }
            self.classes[class].push(vehicle as u32);
            self.vehicles[vehicle].class = class;
        }
    }

    fn signature(&self, vehicle: usize) -> u64 {
        let (mut hasher, start, end) = (FxHasher::default(), self.vehicles[vehicle].start, self.vehicles[vehicle].end);
        (self.tariff.profiles[vehicle], self.tariff.openings[vehicle]).hash(&mut hasher);
        let capacities = self.demands.iter().map(|it| &it.capacities).chain(self.loads.iter().map(|it| &it.capacities));
        capacities.for_each(|capacities| capacities[vehicle].hash(&mut hasher));
        for clock in self.timed_clocks() {
            (clock.shifts[vehicle], &clock.leaving[start as usize], &clock.arriving[end as usize]).hash(&mut hasher);
        }
        for &stop in &self.stops {
            let (out, back) = (self.tariff.leg(vehicle, start, stop), self.tariff.leg(vehicle, stop, end));
            (out, back, self.allows(stop, vehicle)).hash(&mut hasher);
            for clock in self.timed_clocks() {
                (clock.leg(vehicle, start, stop), clock.leg(vehicle, stop, end)).hash(&mut hasher);
            }
        }
        hasher.finish()
    }
}
