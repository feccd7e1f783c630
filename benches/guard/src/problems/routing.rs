//! Routes and other permutations.

use conche::Model;
use conche::constraints::{all_different, circuit};
use conche::expressions::{element, sum};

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

/// Machines in a row, with a flow between each two.
pub(super) fn quadratic_assignment(model: &mut Model, random: &mut Random, count: usize) {
    let places = model.ints("place", count, 0..count as i64);
    model.post(all_different(&places));
    let distances: Vec<_> = pairs(count).map(|(i, j)| (places[i] - places[j]).abs()).collect();
    model.minimize(weighted(&random.list(distances.len(), 0..=9), distances));
}
