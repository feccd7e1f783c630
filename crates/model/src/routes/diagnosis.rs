//! The plain reasons why a [`Dispatch`] has no plan: a shortage, or a stop that no vehicle can serve.
//!
//! Search would take very long to count these out, and could not name them so well.

use std::cell::OnceCell;

use conche_constraints::routing::TravelMatrix;

use super::layout::amount;
use super::{Dispatch, Fleet, Stop};

impl Dispatch {
    /// One such reason, if it has any.
    pub(super) fn obstacle(&self) -> Option<String> {
        let mut shipped = vec![&[][..]; self.stops.len()];
        for shipment in &self.shipments {
            shipped[shipment.pickup] = &shipment.load;
            shipped[shipment.delivery] = &shipment.load;
        }
        let reaches: Vec<Reach<'_>> = self.fleets.iter().map(|fleet| Reach::new(self, fleet)).collect();
        for (number, stop) in self.stops.iter().enumerate().filter(|(_, stop)| stop.prize.is_none()) {
            let may_serve = |&fleet: &usize| stop.fleets.as_ref().is_none_or(|fleets| fleets.contains(&fleet));
            let fleets = (0..self.fleets.len()).filter(|&fleet| self.fleets[fleet].count > 0).filter(may_serve);
            let loads = [&stop.delivery[..], &stop.pickup[..], shipped[number]];
            let large = fleets.clone().filter(|&fleet| loads.iter().all(|load| self.fleets[fleet].takes(load)));
            let cause = if fleets.count() == 0 {
                "may"
            } else if large.clone().count() == 0 {
                "is large enough to"
            } else if !large.clone().any(|fleet| reaches[fleet].is_in_time(stop)) {
                "has the time to"
            } else if !large.clone().any(|fleet| reaches[fleet].is_in_range(stop)) {
                "has the range to"
            } else {
                continue;
            };
            return Some(format!("no vehicle {cause} serve {}", self.stop_title(number)));
        }
        (0..self.kinds_of_load()).find_map(|kind| self.shortage(kind))
    }

    fn shortage(&self, kind: usize) -> Option<String> {
        let room: i128 = self.cargo(kind).capacities.into_iter().map(i128::from).sum();
        let required = || self.stops.iter().filter(|stop| stop.prize.is_none());
        let deliveries: i64 = required().map(|stop| amount(&stop.delivery, kind)).sum();
        let pickups: i64 = required().map(|stop| amount(&stop.pickup, kind)).sum();
        let (what, need) = if deliveries >= pickups { ("deliveries", deliveries) } else { ("pickups", pickups) };
        let which = if self.kinds_of_load() > 1 { format!(" of load {kind}") } else { String::new() };
        (i128::from(need) > room).then(|| format!("the {what}{which} come to {need}, but the vehicles carry {room}"))
    }
}

impl Fleet {
    fn takes(&self, load: &[i64]) -> bool {
        self.capacity.as_ref().is_none_or(|capacity| load.iter().zip(capacity).all(|(amount, most)| amount <= most))
    }
}

/// Where a fleet can get to. A detour may be shorter than a leg, so where the direct trip fails, shortest paths decide.
struct Reach<'a> {
    fleet: &'a Fleet,
    durations: Paths<'a>,
    distances: Paths<'a>,
}

impl<'a> Reach<'a> {
    fn new(dispatch: &'a Dispatch, fleet: &'a Fleet) -> Self {
        let paths = |matrix| Paths { matrix, fleet, shortest: OnceCell::new() };
        Self { fleet, durations: paths(dispatch.durations_of(fleet)), distances: paths(dispatch.distances_of(fleet)) }
    }

    fn is_in_time(&self, stop: &Stop) -> bool {
        let (opens, closes) = self.fleet.hours().into_inner();
        let times = stop.times(&(opens..=i64::MAX));
        self.durations.allow(stop.place, |out, back| {
            self.fleet.max_duration.is_none_or(|limit| out + stop.service + back <= limit)
                && times.at_or_after(opens + out).is_some_and(|time| time + stop.service + back <= closes)
        })
    }

    fn is_in_range(&self, stop: &Stop) -> bool {
        self.distances.allow(stop.place, |out, back| self.fleet.max_distance.is_none_or(|limit| out + back <= limit))
    }
}

struct Paths<'a> {
    matrix: &'a TravelMatrix,
    fleet: &'a Fleet,
    /// From the fleet's start to each place, and from each place to its end.
    shortest: OnceCell<[Vec<i64>; 2]>,
}

impl Paths<'_> {
    /// Whether `accepts` takes the least lengths of the way to `place` and of the way back.
    fn allow(&self, place: usize, accepts: impl Fn(i64, i64) -> bool) -> bool {
        let (Fleet { start, end, .. }, matrix) = (self.fleet, self.matrix);
        if accepts(matrix.get(*start, place), end.map_or(0, |end| matrix.get(place, end))) {
            return true;
        }
        let [out, back] = self.shortest.get_or_init(|| {
            let back = end.map(|end| dijkstra(matrix.places(), end, |from, to| matrix.get(to, from)));
            [
                dijkstra(matrix.places(), *start, |from, to| matrix.get(from, to)),
                back.unwrap_or(vec![0; matrix.places()]),
            ]
        });
        accepts(out[place], back[place])
    }
}

fn dijkstra(places: usize, source: usize, length: impl Fn(usize, usize) -> i64) -> Vec<i64> {
    let (mut lengths, mut open): (_, Vec<usize>) = (vec![i64::MAX; places], (0..places).collect());
    lengths[source] = 0;
    while let Some(nearest) = (0..open.len()).min_by_key(|&index| lengths[open[index]]) {
        let from = open.swap_remove(nearest);
        open.iter().for_each(|&to| lengths[to] = lengths[to].min(lengths[from] + length(from, to)));
    }
    lengths
}
