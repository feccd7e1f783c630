//! A plan as a driver reads it.

use std::fmt;
use std::sync::Arc;

use conche_constraints::routing::Endpoint;

use super::Routes;
use crate::IntVar;
use crate::formula::Measure;

/// What each vehicle does in a solution. It prints as a table for each one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timetable {
    /// One for each vehicle that is used, in their order.
    pub trips: Vec<Trip>,
    /// The stops that no vehicle visits.
    pub left_out: Vec<Visit>,
}

/// The route of one vehicle.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trip {
    /// The number of the vehicle.
    pub vehicle: usize,
    /// The number of its fleet.
    pub fleet: usize,
    /// The name of that, which may be empty.
    pub name: String,
    /// Where and when it leaves, and with what.
    pub start: Visit,
    /// Its stops.
    pub visits: Vec<Visit>,
    /// Where and when it ends, unless that is at its last stop.
    pub end: Option<Visit>,
    /// How far it drives, if the routes have distances.
    pub distance: Option<i64>,
}

/// A vehicle at a stop or at a depot.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// The number of the stop, unless it is a depot.
    pub stop: Option<usize>,
    /// What it is called.
    pub name: String,
    /// Its row in the matrices.
    pub place: usize,
    /// When its service begins, if the routes have times.
    pub time: Option<i64>,
    /// What the vehicle carries afterwards, of each kind.
    pub load: Vec<i64>,
}

impl Routes {
    /// The timetable of a solution, unless `value_of` lacks one of the routes' variables.
    pub fn timetable(&self, value_of: impl Fn(IntVar) -> Option<i64>) -> Option<Timetable> {
        let values = |vars: &[IntVar]| vars.iter().map(|&var| value_of(var)).collect::<Option<Vec<i64>>>();
        let (details, next) = (&*self.details, values(&self.vars.next)?);
        let (times, returns) = match &details.times {
            Some(times) => (values(&times.at_nodes)?, values(&times.returns)?),
            None => Default::default(),
        };
        let measured = |measure: &Option<Arc<Measure>>| measure.as_ref().and_then(|it| it.evaluate(&next));
        let distances = measured(&details.distances);
        let loads: Vec<_> = details.loads.iter().map(|measures| measures.each_ref().map(measured)).collect();
        // At a depot, each measure has the total of its vehicle.
        let load = |node: usize, parts: [i64; 2]| {
            let at = |values: &Option<Vec<i64>>| values.as_ref().map_or(0, |values| values[node]);
            loads.iter().map(|[delivered, picked_up]| parts[1] * at(picked_up) - parts[0] * at(delivered)).collect()
        };
        let at_stop = |stop: usize| Visit {
            stop: Some(stop),
            name: details.dispatch.as_ref().map_or_else(|| format!("stop {stop}"), |it| it.stop_title(stop)),
            place: self.endpoints[stop].row.unwrap_or(0) as usize,
            time: times.get(stop).copied(),
            load: load(stop, [1, 1]),
        };
        let at_depot = |place: u32, time: Option<&i64>, load| Visit {
            stop: None,
            name: format!("depot at {place}"),
            place: place as usize,
            time: time.copied(),
            load,
        };

        let mut trips = Vec::new();
        for (vehicle, &depot) in self.vars.depots.iter().enumerate() {
            let stops = self.tour(vehicle, &|var| value_of(var).unwrap_or(-1));
            if stops.is_empty() {
                continue;
            }
            let (fleet, name) = self.fleet_of(vehicle);
            let Endpoint { column: end, .. } = self.endpoints[self.end_of(vehicle)];
            trips.push(Trip {
                vehicle,
                fleet,
                name,
                start: at_depot(self.endpoints[depot].row.unwrap_or(0), times.get(depot), load(depot, [1, 0])),
                visits: stops.into_iter().map(at_stop).collect(),
                end: end.map(|place| at_depot(place, returns.get(vehicle), load(depot, [0, 1]))),
                distance: distances.as_ref().map(|distances| distances[depot]),
            });
        }
        let skipped = (0..next.len()).filter(|&node| next[node] == node as i64 && !self.endpoints[node].is_depot);
        let left_out = skipped.map(|stop| Visit { time: None, load: Vec::new(), ..at_stop(stop) }).collect();
        Some(Timetable { trips, left_out })
    }

    fn fleet_of(&self, vehicle: usize) -> (usize, String) {
        let Some(dispatch) = &self.details.dispatch else { return (0, String::new()) };
        let mut fleets = 0..dispatch.fleets.len();
        let fleet = fleets.find(|&fleet| dispatch.vehicles_of(fleet).contains(&vehicle)).expect("it has a fleet");
        (fleet, dispatch.fleets[fleet].name.clone())
    }
}

impl Trip {
    /// Its start, its stops and its end.
    pub fn calls(&self) -> impl Iterator<Item = &Visit> + Clone {
        [&self.start].into_iter().chain(&self.visits).chain(&self.end)
    }

    /// What the vehicle is called.
    pub fn title(&self) -> String {
        let fleet = if self.name.is_empty() { String::new() } else { format!(" ({})", self.name) };
        format!("vehicle {}{fleet}", self.vehicle)
    }
}

impl fmt::Display for Timetable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let calls = || self.trips.iter().flat_map(Trip::calls);
        let name_width = calls().map(|visit| visit.name.chars().count()).max().unwrap_or(0);
        let time_width = calls().filter_map(|visit| visit.time).map(|time| time.to_string().len()).max().unwrap_or(0);
        for trip in &self.trips {
            let distance = trip.distance.map(|distance| format!(", distance {distance}"));
            writeln!(f, "{}{}", trip.title(), distance.unwrap_or_default())?;
            for Visit { name, time, load, .. } in trip.calls() {
                let time = time.map(|time| format!("  {time:>time_width$}")).unwrap_or_default();
                if load.is_empty() {
                    writeln!(f, "{time}  {name}")?;
                } else {
                    let amounts: Vec<String> = load.iter().map(i64::to_string).collect();
                    writeln!(f, "{time}  {name:name_width$}  load {}", amounts.join(", "))?;
                }
            }
        }
        if !self.left_out.is_empty() {
            let names: Vec<&str> = self.left_out.iter().map(|visit| &*visit.name).collect();
            writeln!(f, "left out: {}", names.join(", "))?;
        }
        Ok(())
    }
}
