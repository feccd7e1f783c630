//! Refusing a [`Dispatch`] that makes no sense, by the name of its faulty part.

use std::ops::RangeInclusive;

use conche_constraints::routing::{Legs, TravelMatrix};

use super::{Dispatch, Fleet, Stop};
use crate::BadArgument;

/// Each of them has a node, and the search takes memory by the square of the nodes.
const MOST_VEHICLES: usize = 20_000;
/// No amount, time or cost is greater. A leg adds up three.
const LARGEST: i64 = Legs::LARGEST / 4;

type Outcome = Result<(), BadArgument>;

fn check_within(what: impl FnOnce() -> String, value: i64, least: i64) -> Outcome {
    if (least..=LARGEST).contains(&value) {
        return Ok(());
    }
    Err(BadArgument::OutOfRange { what: what(), value, range: least..=LARGEST })
}

pub(super) fn check_amount(what: impl FnOnce() -> String, value: i64) -> Outcome {
    check_within(what, value, 0)
}

/// Checks that it has so many places, and no entry below `least`.
pub(super) fn check_matrix(what: &str, matrix: &TravelMatrix, places: usize, least: i64) -> Outcome {
    if matrix.places() != places {
        return Err(BadArgument::MatrixSize { what: what.into(), rows: matrix.places(), places });
    }
    let least = least.max(-LARGEST);
    let Some(cell) = matrix.cells().iter().position(|entry| !(least..=LARGEST).contains(entry)) else { return Ok(()) };
    let what = || format!("the entry of the {what} from place {} to place {}", cell / places, cell % places);
    check_within(what, matrix.cells()[cell], least)
}

fn check_number(what: &'static str, number: usize, count: usize) -> Outcome {
    if number < count { Ok(()) } else { Err(BadArgument::Unknown { what, number, count }) }
}

fn check_times(what: &'static str, times: &RangeInclusive<i64>) -> Outcome {
    if times.is_empty() {
        return Err(BadArgument::EmptyTimes { what, times: times.clone() });
    }
    check_within(|| format!("the start of its {what}"), *times.start(), -LARGEST)?;
    if *times.end() == i64::MAX {
        Ok(())
    } else {
        check_within(|| format!("the end of its {what}"), *times.end(), -LARGEST)
    }
}

fn check_amounts<'a>(amounts: impl IntoIterator<Item = (&'a str, i64)>) -> Outcome {
    amounts.into_iter().try_for_each(|(what, value)| check_amount(|| format!("its {what}"), value))
}

fn within(part: String) -> impl FnOnce(BadArgument) -> BadArgument {
    |cause| BadArgument::Within { part, cause: Box::new(cause) }
}

impl Dispatch {
    pub(super) fn check(&self) -> Outcome {
        let places = self.distances.places();
        let vehicles = self.fleets.iter().fold(0_usize, |sum, fleet| sum.saturating_add(fleet.count));
        if places == 0 || vehicles == 0 {
            return Err(BadArgument::NoDepotOrVehicle);
        }
        if vehicles > MOST_VEHICLES {
            return Err(BadArgument::TooManyVehicles(MOST_VEHICLES));
        }
        check_matrix("distances", &self.distances, places, 0)?;
        if let Some(durations) = self.durations.as_ref().filter(|it| !it.is_shared_with(&self.distances)) {
            check_matrix("durations", durations, places, 0)?;
        }
        let kinds = self.kinds_of_load();
        for (number, fleet) in self.fleets.iter().enumerate() {
            self.check_fleet(fleet, kinds).map_err(within(self.fleet_title(number)))?;
        }
        for (number, stop) in self.stops.iter().enumerate() {
            self.check_stop(stop).map_err(within(self.stop_title(number)))?;
        }
        let mut is_taken = vec![false; self.stops.len()];
        for (number, shipment) in self.shipments.iter().enumerate() {
            let mut check = || {
                for stop in [shipment.pickup, shipment.delivery] {
                    check_number("stop", stop, self.stops.len())?;
                    if std::mem::replace(&mut is_taken[stop], true) {
                        return Err(BadArgument::StopShippedTwice(self.stop_title(stop)));
                    }
                }
                check_amounts(shipment.load.iter().map(|&amount| ("load", amount)))
            };
            check().map_err(within(format!("shipment {number}")))?;
        }
        let at_stops = self.stops.iter().flat_map(|stop| stop.delivery.iter().chain(&stop.pickup));
        let amounts = at_stops.chain(self.shipments.iter().flat_map(|shipment| &shipment.load));
        check_amount(|| "the sum of all loads".into(), amounts.fold(0, |sum, &amount| sum.saturating_add(amount)))
    }

    fn check_fleet(&self, fleet: &Fleet, kinds: usize) -> Outcome {
        let places = self.distances.places();
        [fleet.start].into_iter().chain(fleet.end).try_for_each(|place| check_number("place", place, places))?;
        for (what, matrix) in [("distances", &fleet.distances), ("durations", &fleet.durations)] {
            matrix.iter().try_for_each(|matrix| check_matrix(what, matrix, places, 0))?;
        }
        fleet.shift.iter().try_for_each(|shift| check_times("shift", shift))?;
        if let Some(capacity) = &fleet.capacity {
            if capacity.len() < kinds {
                return Err(BadArgument::CapacityLacksKinds { given: capacity.len(), kinds });
            }
            check_amounts(capacity.iter().map(|&amount| ("capacity", amount.min(LARGEST))))?;
        }
        check_amounts([
            ("longest duration", fleet.max_duration.map_or(0, |limit| limit.min(LARGEST))),
            ("longest distance", fleet.max_distance.map_or(0, |limit| limit.min(LARGEST))),
            ("fixed cost", fleet.fixed_cost),
            ("cost of distance", fleet.distance_cost),
            ("cost of duration", fleet.duration_cost),
        ])?;
        let longest = self.distances_of(fleet).cells().iter().copied().max().unwrap_or(0);
        check_amounts([("dearest leg", longest.saturating_mul(fleet.distance_cost))])
    }

    fn check_stop(&self, stop: &Stop) -> Outcome {
        check_number("place", stop.place, self.distances.places())?;
        stop.fleets.iter().flatten().try_for_each(|&fleet| check_number("fleet", fleet, self.fleets.len()))?;
        stop.windows.iter().try_for_each(|window| check_times("window", window))?;
        if stop.lateness_cost.is_some() && stop.windows.is_empty() {
            return Err(BadArgument::LatenessWithoutWindow);
        }
        check_amounts(stop.delivery.iter().map(|&amount| ("delivery", amount)))?;
        check_amounts(stop.pickup.iter().map(|&amount| ("pickup", amount)))?;
        check_amounts([
            ("service time", stop.service),
            ("cost of lateness", stop.lateness_cost.unwrap_or(0)),
            ("prize", stop.prize.unwrap_or(0)),
        ])
    }
}
