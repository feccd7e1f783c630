//! The instance as one graph for all its vehicles. Its vertex 0 stands for every depot, and the others are the stops.

use std::sync::Arc;

use conche_model::Legs;

use crate::instance::{Clock, Instance};

/// A plan costs at least as much as its arcs here, and the prizes of the stops that it leaves out.
#[derive(Debug)]
pub(super) struct Edges {
    pub(super) instance: Arc<Instance>,
    /// A vehicle for each way in which legs between stops are priced.
    drivers: Vec<usize>,
    /// The clocks whose legs have a cost.
    charged: Vec<usize>,
    /// The least cost of the arc from a depot to each vertex, with the opening of a vehicle, and of the arc back.
    out: Vec<i64>,
    back: Vec<i64>,
}

impl Edges {
    /// Also gives the least that the clocks cost besides their legs. There are none if no arc has a cost.
    pub(super) fn new(instance: Arc<Instance>) -> Option<(Self, i128)> {
        let (mut charged, mut floor) = (Vec::new(), 0);
        for (index, clock) in instance.timed_clocks().iter().enumerate() {
            if clock.shifts.iter().all(|shift| shift.duration_cost + shift.end_cost == 0) {
                continue;
            }
            // A vehicle's end is at least its start and its legs, unless one of those is free.
            let is_summed = instance.tariff.is_ordered && is_plain(clock, &instance);
            if !is_summed && clock.shifts.iter().any(|shift| shift.duration_cost > 0) {
                return None;
            }
            for (vehicle, shift) in instance.vehicles.iter().zip(&clock.shifts) {
                let least = if is_summed {
                    &clock.leaving[vehicle.start as usize]
                } else {
                    &clock.arriving[vehicle.end as usize]
                };
                floor += i128::from(shift.end_cost) * i128::from(least.least().or((shift.end_cost == 0).then_some(0))?);
            }
            if is_summed {
                charged.push(index);
            }
        }
        if instance.tariff.is_guide && charged.is_empty() || instance.stops.is_empty() {
            return None;
        }
        let pricing = |&vehicle: &usize| {
            let shifts = charged.iter().map(|&clock| instance.clocks[clock].shifts[vehicle]);
            (
                instance.tariff.profiles[vehicle],
                shifts.map(|it| (it.profile, it.duration_cost + it.end_cost)).collect::<Vec<_>>(),
            )
        };
        let mut drivers: Vec<usize> = (0..instance.vehicles.len()).collect();
        drivers.sort_by_cached_key(pricing);
        drivers.dedup_by_key(|vehicle| pricing(vehicle));
        let mut edges = Self { instance: Arc::clone(&instance), drivers, charged, out: vec![0], back: vec![0] };
        for &stop in &instance.stops {
            let vehicles = || instance.vehicles.iter().enumerate();
            let out =
                vehicles().map(|(it, ends)| edges.leg(it, ends.start, stop) + instance.tariff.openings[it]).min()?;
            // Vehicles that are not in order have one price, so this covers the way to every depot.
            let back = vehicles().map(|(it, ends)| edges.leg(it, stop, ends.end)).min()?;
            edges.out.push(out);
            edges.back.push(back);
        }
        (instance.tariff.is_ordered || edges.drivers.len() == 1).then_some((edges, floor))
    }

    #[inline]
    fn leg(&self, vehicle: usize, tail: u32, head: u32) -> i64 {
        let tariff = &self.instance.tariff;
        let timed = self.charged.iter().map(|&clock| &self.instance.clocks[clock]);
        let of_clocks = timed
            .map(|it| (it.shifts[vehicle].duration_cost + it.shifts[vehicle].end_cost) * it.leg(vehicle, tail, head));
        of_clocks.sum::<i64>() + if tariff.is_guide { 0 } else { tariff.leg(vehicle, tail, head) }
    }

    pub(super) fn vertices(&self) -> usize {
        self.out.len()
    }

    /// The node of a vertex that is a stop.
    #[inline]
    pub(super) fn stop(&self, vertex: usize) -> u32 {
        self.instance.stops[vertex - 1]
    }

    /// What it costs to leave a vertex out, unless that is not allowed.
    pub(super) fn prize(&self, vertex: usize) -> Option<i64> {
        self.instance.tariff.prizes[self.stop(vertex) as usize]
    }

    /// Whether one vehicle visits every stop, and there are enough for a tree to say something.
    pub(super) fn is_tour(&self) -> bool {
        self.instance.vehicles.len() == 1
            && self.vertices() > 3
            && (1..self.vertices()).all(|vertex| self.prize(vertex).is_none())
    }

    #[inline]
    pub(super) fn arc(&self, tail: usize, head: usize) -> i64 {
        match (tail, head) {
            (0, _) => self.out[head],
            (_, 0) => self.back[tail],
            _ => self.drivers.iter().map(|&it| self.leg(it, self.stop(tail), self.stop(head))).fold(i64::MAX, i64::min),
        }
    }

    /// The cheaper of the two arcs between two vertices.
    #[inline]
    pub(super) fn edge(&self, a: usize, b: usize) -> i64 {
        let is_symmetric = self.instance.tariff.is_symmetric && self.charged.is_empty() && a != 0 && b != 0;
        if is_symmetric { self.arc(a, b) } else { self.arc(a, b).min(self.arc(b, a)) }
    }

    /// The pairs of a stop and one of its `count` nearest, each once.
    pub(super) fn short_edges(&self, count: usize) -> Vec<[u32; 2]> {
        let (mut pairs, mut others) = (Vec::new(), Vec::new());
        for a in 1..self.vertices() {
            others.clear();
            others.extend((1..self.vertices()).filter(|&b| b != a).map(|b| (self.edge(a, b), b as u32)));
            if others.len() > count {
                others.select_nth_unstable(count);
            }
            pairs.extend(others.iter().take(count).map(|&(_, b)| [b.min(a as u32), b.max(a as u32)]));
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }
}

/// Whether no leg of `clock` is negative, and its costs are small enough for any sum of legs.
fn is_plain(clock: &Clock, instance: &Instance) -> bool {
    let dearest = clock
        .shifts
        .iter()
        .map(|shift| i128::from(shift.duration_cost) + i128::from(shift.end_cost))
        .max()
        .unwrap_or(0);
    (0..instance.nodes()).map(|tail| clock.legs.range_from(tail)).all(|(min, max)| {
        min >= 0 && dearest * i128::from(max) <= i128::from(Legs::LARGEST) / instance.clocks.len() as i128
    })
}
