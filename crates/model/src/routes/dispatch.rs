//! A dispatcher's problem as data: fleets, stops and shipments.

use std::ops::RangeInclusive;

use conche_constraints::routing::TravelMatrix;

/// Fleets, and the stops that they are to visit. [`Model::dispatch`](crate::Model::dispatch) makes their routes.
///
/// A *place* is a row of the matrices. Stops and depots are at places, and may share one. A *load* is a list with an
/// amount for each kind, such as weight and volume. A list may leave out the last kinds, which then count as 0.
///
/// The routes have times if anything here speaks of time. A leg then takes its distance, unless there are durations.
///
/// ```
/// use conche_model::{Dispatch, Fleet, Model, Stop, TravelMatrix};
///
/// let kilometre = [0_i64, 4, 6];
/// let mut day = Dispatch::new(TravelMatrix::from_fn(3, |from, to| (kilometre[from] - kilometre[to]).abs()));
/// day.fleet(Fleet::new(2, 0).capacity([10]).shift(0..=60).fixed_cost(50));
/// let bakery = day.stop(Stop::at(1).delivery([6]).service(5).window(10..=20));
/// let school = day.stop(Stop::at(2).delivery([3]).prize(40));
///
/// let mut model = Model::new();
/// let routes = model.dispatch("day", &day);
/// model.post(routes.vehicle_of(bakery).ne(routes.vehicle_of(school)));
/// model.minimize(routes.total_cost());
/// assert!(model.error().is_none());
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Dispatch {
    #[cfg_attr(feature = "serde", serde(with = "super::sending::matrix"))]
    pub(super) distances: TravelMatrix,
    #[cfg_attr(feature = "serde", serde(with = "super::sending::optional_matrix"))]
    pub(super) durations: Option<TravelMatrix>,
    pub(super) fleets: Vec<Fleet>,
    pub(super) stops: Vec<Stop>,
    pub(super) shipments: Vec<Shipment>,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Shipment {
    pub(super) pickup: usize,
    pub(super) delivery: usize,
    pub(super) load: Vec<i64>,
}

impl Dispatch {
    /// One with no fleet and no stop yet. No distance may be negative, but a detour may be shorter than a leg.
    pub fn new(distances: TravelMatrix) -> Self {
        Self { distances, durations: None, fleets: Vec::new(), stops: Vec::new(), shipments: Vec::new() }
    }

    /// Sets how long each leg takes.
    pub fn durations(self, durations: TravelMatrix) -> Self {
        Self { durations: Some(durations), ..self }
    }

    /// Adds a fleet, and gives its number. Its vehicles are numbered after those of the earlier fleets.
    pub fn fleet(&mut self, fleet: Fleet) -> usize {
        self.fleets.push(fleet);
        self.fleets.len() - 1
    }

    /// Adds a stop, and gives its number. They count from 0.
    pub fn stop(&mut self, stop: Stop) -> usize {
        self.stops.push(stop);
        self.stops.len() - 1
    }

    /// Has one vehicle take a load from one stop to another. If both have a prize, they may be left out together. A
    /// stop is in at most one shipment.
    pub fn shipment(&mut self, pickup: usize, delivery: usize, load: impl IntoIterator<Item = i64>) {
        self.shipments.push(Shipment { pickup, delivery, load: load.into_iter().collect() });
    }
}

/// Vehicles that are all alike. One that visits no stop costs nothing, and does not move.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Fleet {
    pub(super) name: String,
    pub(super) count: usize,
    pub(super) start: usize,
    pub(super) end: Option<usize>,
    pub(super) capacity: Option<Vec<i64>>,
    pub(super) shift: Option<RangeInclusive<i64>>,
    pub(super) max_duration: Option<i64>,
    pub(super) max_distance: Option<i64>,
    pub(super) fixed_cost: i64,
    pub(super) distance_cost: i64,
    pub(super) duration_cost: i64,
    #[cfg_attr(feature = "serde", serde(with = "super::sending::optional_matrix"))]
    pub(super) distances: Option<TravelMatrix>,
    #[cfg_attr(feature = "serde", serde(with = "super::sending::optional_matrix"))]
    pub(super) durations: Option<TravelMatrix>,
}

impl Fleet {
    /// So many vehicles, which start and end at the place `depot`. They have no limits, and cost 1 for each unit of
    /// distance.
    pub fn new(count: usize, depot: usize) -> Self {
        Self {
            name: String::new(),
            count,
            start: depot,
            end: Some(depot),
            capacity: None,
            shift: None,
            max_duration: None,
            max_distance: None,
            fixed_cost: 0,
            distance_cost: 1,
            duration_cost: 0,
            distances: None,
            durations: None,
        }
    }

    /// Gives it a name for timetables, errors and conflicts.
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Has them end at another place.
    pub fn end(self, place: usize) -> Self {
        Self { end: Some(place), ..self }
    }

    /// Has them end at their last stop.
    pub fn open(self) -> Self {
        Self { end: None, ..self }
    }

    /// Sets the greatest load that one of them carries at a time. It must have an amount for every kind.
    pub fn capacity(self, load: impl IntoIterator<Item = i64>) -> Self {
        Self { capacity: Some(load.into_iter().collect()), ..self }
    }

    /// Has them leave and return within these times. They may leave late. Without a shift, they can leave from 0 on.
    pub fn shift(self, times: RangeInclusive<i64>) -> Self {
        Self { shift: Some(times), ..self }
    }

    /// Limits the time from a vehicle's departure to its return.
    pub fn max_duration(self, limit: i64) -> Self {
        Self { max_duration: Some(limit), ..self }
    }

    /// Limits how far one of them drives.
    pub fn max_distance(self, limit: i64) -> Self {
        Self { max_distance: Some(limit), ..self }
    }

    /// Sets the cost of using one of them at all.
    pub fn fixed_cost(self, cost: i64) -> Self {
        Self { fixed_cost: cost, ..self }
    }

    /// Sets the cost of a unit of distance.
    pub fn distance_cost(self, cost: i64) -> Self {
        Self { distance_cost: cost, ..self }
    }

    /// Sets the cost of a unit of time between departure and return.
    pub fn duration_cost(self, cost: i64) -> Self {
        Self { duration_cost: cost, ..self }
    }

    /// Gives them distances of their own.
    pub fn distances(self, distances: TravelMatrix) -> Self {
        Self { distances: Some(distances), ..self }
    }

    /// Gives them durations of their own.
    pub fn durations(self, durations: TravelMatrix) -> Self {
        Self { durations: Some(durations), ..self }
    }
}

/// One visit that is to be made.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub struct Stop {
    pub(super) name: String,
    pub(super) place: usize,
    pub(super) delivery: Vec<i64>,
    pub(super) pickup: Vec<i64>,
    pub(super) service: i64,
    pub(super) windows: Vec<RangeInclusive<i64>>,
    pub(super) lateness_cost: Option<i64>,
    pub(super) prize: Option<i64>,
    pub(super) fleets: Option<Vec<usize>>,
}

impl Stop {
    /// One at this place, which any vehicle may visit at any time, and some vehicle must.
    pub fn at(place: usize) -> Self {
        Self { place, ..Self::default() }
    }

    /// Gives it a name for timetables, errors and conflicts.
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the load that is brought to it from the depot.
    pub fn delivery(self, load: impl IntoIterator<Item = i64>) -> Self {
        Self { delivery: load.into_iter().collect(), ..self }
    }

    /// Sets the load that is taken from it to the end of the route.
    pub fn pickup(self, load: impl IntoIterator<Item = i64>) -> Self {
        Self { pickup: load.into_iter().collect(), ..self }
    }

    /// Sets how long the vehicle stays.
    pub fn service(self, duration: i64) -> Self {
        Self { service: duration, ..self }
    }

    /// Adds times within which its service may begin. A vehicle that is early waits. Windows may overlap, and come in
    /// any order.
    pub fn window(mut self, times: RangeInclusive<i64>) -> Self {
        self.windows.push(times);
        self
    }

    /// Makes its last window soft: service may begin after that closes, at this cost for each unit of time.
    pub fn lateness_cost(self, cost: i64) -> Self {
        Self { lateness_cost: Some(cost), ..self }
    }

    /// Lets it be left out, at this cost.
    pub fn prize(self, prize: i64) -> Self {
        Self { prize: Some(prize), ..self }
    }

    /// Lets only the vehicles of these fleets visit it. For single vehicles, restrict
    /// [its vehicle](crate::Routes::vehicle_of).
    pub fn only(self, fleets: impl IntoIterator<Item = usize>) -> Self {
        Self { fleets: Some(fleets.into_iter().collect()), ..self }
    }
}
