//! What follows from a sound [`Dispatch`]: its nodes, and their legs, loads and windows. The stops are the first nodes.

use std::ops::{Range, RangeInclusive};

use conche_constraints::routing::{Endpoint, Legs, Profile, TravelMatrix};
use conche_domain::IntSet;

use super::{Dispatch, Fleet, Stop};
use crate::Cargo;

pub(super) fn amount(load: &[i64], kind: usize) -> i64 {
    load.get(kind).copied().unwrap_or(0)
}

fn title(what: &str, name: &str, number: usize) -> String {
    if name.is_empty() { format!("{what} {number}") } else { name.to_owned() }
}

impl Fleet {
    pub(super) fn hours(&self) -> RangeInclusive<i64> {
        self.shift.clone().unwrap_or(0..=i64::MAX)
    }
}

impl Stop {
    /// When its last window closes, if it is soft and does.
    pub(super) fn due(&self) -> Option<i64> {
        let closes = self.windows.iter().map(|window| *window.end()).max()?;
        (self.lateness_cost.is_some() && closes < i64::MAX).then_some(closes)
    }

    /// The times at which its service may begin, where `all` are those of a stop that has no window.
    pub(super) fn times(&self, all: &RangeInclusive<i64>) -> IntSet {
        if self.windows.is_empty() {
            return all.clone().into();
        }
        let windows = self.windows.iter().map(|window| (*window.start(), *window.end().min(all.end())));
        IntSet::from_ranges(windows.chain(self.due().map(|due| (due, *all.end()))))
    }
}

impl Dispatch {
    pub(super) fn stop_title(&self, stop: usize) -> String {
        title("stop", &self.stops[stop].name, stop)
    }

    pub(super) fn fleet_title(&self, fleet: usize) -> String {
        title("fleet", &self.fleets[fleet].name, fleet)
    }

    /// The fleet of each vehicle.
    pub(super) fn vehicles(&self) -> impl Iterator<Item = &Fleet> + Clone {
        self.fleets.iter().flat_map(|fleet| std::iter::repeat_n(fleet, fleet.count))
    }

    pub(super) fn vehicles_of(&self, fleet: usize) -> Range<usize> {
        let first: usize = self.fleets[..fleet].iter().map(|fleet| fleet.count).sum();
        first..first + self.fleets[fleet].count
    }

    pub(super) fn distances_of<'a>(&'a self, fleet: &'a Fleet) -> &'a TravelMatrix {
        fleet.distances.as_ref().unwrap_or(&self.distances)
    }

    pub(super) fn durations_of<'a>(&'a self, fleet: &'a Fleet) -> &'a TravelMatrix {
        fleet.durations.as_ref().or(self.durations.as_ref()).unwrap_or(self.distances_of(fleet))
    }

    pub(super) fn has_times(&self) -> bool {
        let is_timed = |fleet: &Fleet| {
            fleet.shift.is_some()
                || fleet.max_duration.is_some()
                || fleet.duration_cost > 0
                || fleet.durations.is_some()
        };
        self.durations.is_some()
            || self.fleets.iter().any(is_timed)
            || self.stops.iter().any(|stop| stop.service > 0 || !stop.windows.is_empty())
    }

    pub(super) fn kinds_of_load(&self) -> usize {
        let at_stops = self.stops.iter().flat_map(|stop| [&stop.delivery, &stop.pickup]);
        let capacities = self.fleets.iter().flat_map(|fleet| &fleet.capacity);
        at_stops.chain(capacities).chain(self.shipments.iter().map(|it| &it.load)).map(Vec::len).max().unwrap_or(0)
    }

    pub(super) fn endpoints(&self) -> Vec<Endpoint> {
        let at_stop = |stop: &Stop| Endpoint {
            row: Some(stop.place as u32),
            column: Some(stop.place as u32),
            ..Endpoint::default()
        };
        let earlier = self.vehicles().last().into_iter().chain(self.vehicles());
        let depots = self.vehicles().zip(earlier).map(|(leaving, ending)| Endpoint {
            row: Some(leaving.start as u32),
            column: ending.end.map(|place| place as u32),
            is_depot: true,
            ..Endpoint::default()
        });
        self.stops.iter().map(at_stop).chain(depots).collect()
    }

    /// The legs that take each fleet's matrix, with a factor.
    fn legs<'a>(&'a self, profile_of: impl Fn(&'a Fleet) -> (&'a TravelMatrix, i64)) -> Legs {
        let mut profiles: Vec<Profile> = Vec::new();
        for (first_vehicle, (matrix, factor)) in self.vehicles().map(profile_of).enumerate() {
            if !profiles.last().is_some_and(|last| last.matrix.is_shared_with(matrix) && last.factor == factor) {
                profiles.push(Profile { first_vehicle, matrix: matrix.clone(), factor });
            }
        }
        Legs { endpoints: self.endpoints(), profiles }
    }

    pub(super) fn distance_legs(&self) -> Legs {
        self.legs(|fleet| (self.distances_of(fleet), 1))
    }

    /// The first leg of a vehicle bears its fixed cost.
    pub(super) fn cost_legs(&self) -> Legs {
        let mut legs = self.legs(|fleet| (self.distances_of(fleet), fleet.distance_cost));
        let depots = legs.endpoints[self.stops.len()..].iter_mut();
        depots.zip(self.vehicles()).for_each(|(depot, fleet)| depot.leaving = fleet.fixed_cost);
        legs
    }

    /// A leg includes the service before it.
    pub(super) fn time_legs(&self) -> Legs {
        let mut legs = self.legs(|fleet| (self.durations_of(fleet), 1));
        legs.endpoints.iter_mut().zip(&self.stops).for_each(|(endpoint, stop)| endpoint.leaving = stop.service);
        legs
    }

    /// From the first departure to the last return, or to the last window if that is later.
    pub(super) fn horizon(&self) -> RangeInclusive<i64> {
        let shifts = || self.vehicles().map(Fleet::hours);
        let opens = self.stops.iter().flat_map(|stop| &stop.windows).map(|window| *window.start());
        let last = shifts().map(|shift| *shift.end()).chain(opens).max().unwrap_or(0);
        shifts().map(|shift| *shift.start()).min().unwrap_or(0)..=last
    }

    /// A vehicle with no limit can take it all.
    pub(super) fn cargo(&self, kind: usize) -> Cargo {
        let nodes = self.stops.len() + self.vehicles().count();
        let (mut delivered, mut picked_up) = (vec![0; nodes], vec![0; nodes]);
        for (node, stop) in self.stops.iter().enumerate() {
            delivered[node] = amount(&stop.delivery, kind);
            picked_up[node] = amount(&stop.pickup, kind);
        }
        for shipment in &self.shipments {
            picked_up[shipment.pickup] += amount(&shipment.load, kind);
            picked_up[shipment.delivery] -= amount(&shipment.load, kind);
        }
        let all = delivered.iter().chain(&picked_up).filter(|&&amount| amount > 0).sum();
        let capacity = |fleet: &Fleet| fleet.capacity.as_ref().map_or(all, |load| load[kind].min(all));
        Cargo { capacities: self.vehicles().map(capacity).collect(), delivered, picked_up }
    }
}
