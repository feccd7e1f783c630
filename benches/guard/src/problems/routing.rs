//! Routes and other permutations.

use conche::constraints::{all_different, circuit};
use conche::expressions::{element, sum};
use conche::{Dispatch, Fleet, Model, Stop, TravelMatrix};

use super::{Random, pairs, weighted};

pub(super) fn tour(model: &mut Model, random: &mut Random, cities: usize) {
    let next = model.ints("next", cities, 0..cities as i64);
    model.post(circuit(&next));
    model.minimize(sum(next.iter().zip(random.distances(cities)).map(|(next, row)| element(next, row))));
}

pub(super) fn vans(model: &mut Model, random: &mut Random, places: usize, has_windows: bool) {
    let (distances, demands) = (random.distances(places), random.list(places, 5..=30));
    let routes = model.routes("next", places, places / 4);
    model.route_capacity("load", &routes, 110, |place| demands[place]);
    if has_windows {
        let opens = random.list(places, 80..=400);
        let window = |place: usize| if place == 0 { 0..=700 } else { opens[place]..=opens[place] + 80 };
        model.route_times("time", &routes, window, |from, to| distances[from][to] + 10);
    }
    model.minimize(routes.cost(|from, to| distances[from][to]));
}

fn dispatch(random: &mut Random, places: usize) -> Dispatch {
    let distances = random.distances(places);
    Dispatch::new(TravelMatrix::from_fn(places, |from, to| distances[from][to]))
}

/// Two sizes of van from two depots. Some stops are optional, and some must not share a van.
pub(super) fn fleets(model: &mut Model, random: &mut Random, stops: usize) {
    let mut day = dispatch(random, stops + 2);
    day.fleet(Fleet::new(stops / 10, 0).capacity([100]).fixed_cost(30));
    day.fleet(Fleet::new(stops / 20, 1).capacity([250]).fixed_cost(100));
    for (place, demand) in (2..).zip(random.list(stops, 5..=30)) {
        let stop = Stop::at(place).delivery([demand]);
        day.stop(if place % 4 == 0 { stop.prize(demand) } else { stop });
    }
    let routes = model.dispatch("day", &day);
    (1..stops / 4).for_each(|stop| _ = model.post(routes.vehicle_of(4 * stop).ne(routes.vehicle_of(4 * stop - 1))));
    model.minimize(routes.total_cost());
}

/// One van carries parcels from place to place, a few at a time.
pub(super) fn shipments(model: &mut Model, random: &mut Random, count: usize) {
    let mut day = dispatch(random, 2 * count + 1);
    day.fleet(Fleet::new(1, 0).capacity([5]));
    for (parcel, size) in random.list(count, 1..=3).into_iter().enumerate() {
        let (pickup, delivery) = (day.stop(Stop::at(2 * parcel + 1)), day.stop(Stop::at(2 * parcel + 2)));
        day.shipment(pickup, delivery, [size]);
    }
    let routes = model.dispatch("day", &day);
    model.minimize(routes.total_cost());
}

/// Machines in a row, with a flow between each two.
pub(super) fn quadratic_assignment(model: &mut Model, random: &mut Random, count: usize) {
    let places = model.ints("place", count, 0..count as i64);
    model.post(all_different(&places));
    let distances: Vec<_> = pairs(count).map(|(i, j)| (places[i] - places[j]).abs()).collect();
    model.minimize(weighted(&random.list(distances.len(), 0..=9), distances));
}
