//! The stops that are near each stop.

use super::Instance;

impl Instance {
    /// For each node that is a stop, up to `count` others, by the cheaper of the two legs between them.
    pub(crate) fn neighbors(&self, count: usize) -> Vec<Vec<u32>> {
        let tariff = &self.tariff;
        // A fleet that drives for free tells nothing of distances.
        let profile = tariff.legs.profiles.iter().position(|profile| profile.factor != 0).unwrap_or(0);
        let leg = |tail: u32, head: u32| tariff.legs.get(profile, tail as usize, head as usize);
        let (mut lists, mut others) = (vec![Vec::new(); self.nodes()], Vec::new());
        for &stop in &self.stops {
            let length =
                |other| if tariff.is_symmetric { leg(stop, other) } else { leg(stop, other).min(leg(other, stop)) };
            // Among equals, those that follow it come first, so that no stop is everyone's neighbour.
            let entry = |&other: &u32| (length(other), other.wrapping_sub(stop));
            others.clear();
            others.extend(self.stops.iter().filter(|&&other| other != stop).map(entry));
            if others.len() > count {
                others.select_nth_unstable(count);
                others.truncate(count);
            }
            others.sort_unstable();
            lists[stop as usize] = others.iter().map(|entry| entry.1.wrapping_add(stop)).collect();
        }
        lists
    }
}
