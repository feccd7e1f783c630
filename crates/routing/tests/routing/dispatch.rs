//! Problems that are too large to list, but whose optimum is known.

use std::sync::Arc;

use conche_local::{Jump, SearchSpace};
use conche_model::expressions::max;
use conche_model::{Checker, Dispatch, Fleet, Model, Routes, Stop, TravelMatrix};
use conche_presolve::{Settings, presolve};
use conche_routing::{RouteBounds, RouteSearch, Tuning};
use conche_structure::Structure;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// The objective of the plan that so much work finds, once that has passed the check.
fn searched(model: &Model, work: u64) -> Option<i64> {
    let reduced = presolve(model, &Settings::default()).unwrap();
    let space = Arc::new(SearchSpace::new(&reduced.model).unwrap());
    let mut search = RouteSearch::new(space.structure(), Tuning::default(), 0).unwrap();
    search.run(work);
    let mut solution = Jump::new(space, 0).complete(&search.take_best()?, |_| false).expect("no decision is left open");
    reduced.postsolve.apply(model, &mut solution);
    assert_eq!(Checker::default().check(model, &solution), Ok(()));
    solution.sum(model.objective()?.expr())?.try_into().ok()
}

fn bound(model: &Model) -> i64 {
    let mut bounds = RouteBounds::new(&Structure::new(model)).unwrap();
    let bound = bounds.run(u64::MAX, None).unwrap();
    assert!(bounds.is_done());
    bound
}

fn cheapest(day: &Dispatch) -> (Model, Routes) {
    let mut model = Model::new();
    let routes = model.dispatch("day", day);
    model.minimize(routes.total_cost());
    (model, routes)
}

/// The cost of the best route through each set of the places after the first, by Held and Karp's recurrence.
fn tours(matrix: &TravelMatrix, may_follow: impl Fn(usize, usize) -> bool) -> Vec<i64> {
    const NONE: i64 = i64::MAX / 4;
    let count = matrix.places() - 1;
    let mut paths = vec![vec![NONE; count]; 1 << count];
    for set in 1..1_usize << count {
        for last in (0..count).filter(|last| set >> last & 1 == 1 && may_follow(set ^ 1 << last, *last)) {
            let before = set ^ 1 << last;
            let ways = (0..count).map(|other| paths[before][other] + matrix.get(other + 1, last + 1));
            paths[set][last] = if before == 0 { matrix.get(0, last + 1) } else { ways.min().unwrap().min(NONE) };
        }
    }
    paths.iter().map(|ends| (0..count).map(|last| ends[last] + matrix.get(last + 1, 0)).min().unwrap()).collect()
}

fn scattered(places: usize, is_symmetric: bool, random: &mut Random) -> TravelMatrix {
    let points: Vec<[i64; 2]> = (0..places).map(|_| [0; 2].map(|_| random.random_range(0..100))).collect();
    TravelMatrix::from_fn(places, |a, b| {
        let detour = if is_symmetric { 0 } else { random.random_range(0..60) };
        (points[a][0] - points[b][0]).abs() + (points[a][1] - points[b][1]).abs() + detour
    })
}

fn one_van(matrix: &TravelMatrix) -> Dispatch {
    let mut day = Dispatch::new(matrix.clone());
    day.fleet(Fleet::new(1, 0));
    (1..matrix.places()).for_each(|place| _ = day.stop(Stop::at(place)));
    day
}

#[test]
fn a_tour_is_the_shortest_and_its_tree_is_not_far_below() {
    for seed in 0..12 {
        let is_symmetric = seed % 2 == 0;
        let matrix = scattered(13, is_symmetric, &mut Random::seed_from_u64(seed));
        let (model, shortest) = (cheapest(&one_van(&matrix)).0, *tours(&matrix, |_, _| true).last().unwrap());
        assert_eq!(searched(&model, 1_000_000), Some(shortest), "seed {seed}");
        let least = if is_symmetric { shortest * 95 / 100 } else { shortest / 2 };
        assert!((least..=shortest).contains(&bound(&model)), "seed {seed}");
    }
}

#[test]
fn the_bound_of_a_short_tour_with_shipments_is_its_optimum() {
    for seed in 0..6 {
        let matrix = scattered(13, false, &mut Random::seed_from_u64(seed));
        let mut day = Dispatch::new(matrix.clone());
        day.fleet(Fleet::new(1, 0).capacity([2]));
        (1..13).for_each(|place| _ = day.stop(Stop::at(place)));
        (0..6).for_each(|pickup| day.shipment(pickup, pickup + 6, [1]));
        let on_board = |set: usize| (set & 63).count_ones() - (set >> 6).count_ones().min((set & 63).count_ones());
        let may_follow =
            |set: usize, stop: usize| if stop < 6 { on_board(set) < 2 } else { set >> (stop - 6) & 1 == 1 };
        let (model, shortest) = (cheapest(&day).0, *tours(&matrix, may_follow).last().unwrap());
        assert_eq!((searched(&model, 5_000_000), bound(&model)), (Some(shortest), shortest), "seed {seed}");

        let mut bounds = RouteBounds::new(&Structure::new(&model)).unwrap();
        bounds.run(u64::MAX, None);
        // The depot is the last node, and the first place.
        let places: Vec<usize> =
            bounds.take_tour().unwrap().iter().map(|&(_, head)| (head as usize + 1) % 13).collect();
        let legs = [0].iter().chain(&places).zip(&places).map(|(&from, &to)| matrix.get(from, to));
        assert_eq!((places.len(), legs.sum::<i64>()), (13, shortest), "seed {seed}");
    }
}

#[test]
fn two_kinds_of_van_with_prizes_get_the_best_partition() {
    const STOPS: usize = 10;
    for seed in 0..10 {
        let random = &mut Random::seed_from_u64(seed);
        let matrix = scattered(STOPS + 1, seed % 2 == 0, random);
        let demands = [(); STOPS].map(|()| random.random_range(1..=5));
        let prizes = [(); STOPS].map(|()| random.random_ratio(1, 3).then(|| random.random_range(0..150)));
        // Each has a capacity, a fixed cost and a cost of distance.
        let kinds = [(7, 20, 1), (14, 60, 2)];
        let mut day = Dispatch::new(matrix.clone());
        for (capacity, fixed, rate) in kinds {
            day.fleet(Fleet::new(STOPS, 0).capacity([capacity]).fixed_cost(fixed).distance_cost(rate));
        }
        for stop in 0..STOPS {
            day.stop(prizes[stop].into_iter().fold(Stop::at(stop + 1).delivery([demands[stop]]), Stop::prize));
        }

        let (lengths, mut best) = (tours(&matrix, |_, _| true), vec![0; 1 << STOPS]);
        for set in 1..best.len() {
            let route = |part: usize| {
                let load: i64 = (0..STOPS).filter(|stop| part >> stop & 1 == 1).map(|stop| demands[stop]).sum();
                kinds.iter().filter(|kind| load <= kind.0).map(|kind| kind.1 + kind.2 * lengths[part]).min()
            };
            let parts = std::iter::successors(Some(set), |&part| Some((part - 1) & set).filter(|&part| part > 0));
            let first = set.trailing_zeros() as usize;
            let served =
                parts.filter(|part| part >> first & 1 == 1).filter_map(|part| Some(route(part)? + best[set ^ part]));
            best[set] = served.chain(prizes[first].map(|prize| prize + best[set ^ 1 << first])).min().unwrap();
        }
        let (model, optimum) = (cheapest(&day).0, *best.last().unwrap());
        assert_eq!(searched(&model, 10_000_000), Some(optimum), "seed {seed}");
        assert!((optimum / 3..=optimum).contains(&bound(&model)), "seed {seed}");
    }
}

/// Stops at 1, 2 and so on along rays from the depot, between which the only way is through the depot.
fn rays(count: usize, length: usize, fleet: Fleet) -> Dispatch {
    let at = |place: usize| (place.div_ceil(length), ((place + length - 1) % length + 1) as i64 * i64::from(place > 0));
    let distance = |a, b| if at(a).0 == at(b).0 { (at(a).1 - at(b).1).abs() } else { at(a).1 + at(b).1 };
    let mut day = Dispatch::new(TravelMatrix::from_fn(count * length + 1, distance));
    day.fleet(fleet);
    (1..=count * length).for_each(|place| _ = day.stop(Stop::at(place).delivery([1])));
    day
}

/// Two vans must go along each ray, one to 12 and one to 6.
#[test]
fn the_cuts_make_each_load_pay_for_its_way_out() {
    let model = cheapest(&rays(5, 12, Fleet::new(12, 0).capacity([6]))).0;
    assert_eq!(searched(&model, 30_000_000), Some(5 * 36));
    assert!((5 * 36 * 95 / 100..=5 * 36).contains(&bound(&model)), "{}", bound(&model));
}

/// The last two stops of each ray need a van each, so the ray is driven to 8 and to 7.
#[test]
fn stops_that_must_be_apart_get_other_vans() {
    let (mut model, routes) = cheapest(&rays(4, 8, Fleet::new(6, 0)));
    (0..4).for_each(|ray| _ = model.post(routes.vehicle_of(8 * ray + 6).ne(routes.vehicle_of(8 * ray + 7))));
    assert_eq!(searched(&model, 20_000_000), Some(4 * 30));
}

/// The end of one ray and the start of another are visited at once, so that takes two vans, one of which waits.
#[test]
fn a_van_waits_for_another() {
    let (mut model, routes) = cheapest(&rays(2, 8, Fleet::new(2, 0).shift(0..=40).fixed_cost(5)));
    model.post(routes.time_of(7).eq(routes.time_of(8)));
    model.post((routes.time_of(7) + 20).le(routes.time_of(15)));
    assert_eq!(searched(&model, 20_000_000), Some(2 * (16 + 5)));
}

/// Six rays go evenly into three vans. The bound on their distance is a decision, or else a maximum.
#[test]
fn the_longest_route_is_balanced() {
    for is_decision in [false, true] {
        let (mut model, routes) = cheapest(&rays(6, 5, Fleet::new(3, 0)));
        let (distances, longest) = ([0, 1, 2].map(|van| routes.distance_of(van)), model.int("longest", 0..=999));
        if is_decision {
            distances.into_iter().for_each(|distance| _ = model.post(distance.le(longest)));
            model.minimize(longest);
        } else {
            model.minimize(max(distances));
        }
        assert_eq!(searched(&model, 30_000_000), Some(20), "{is_decision}");
    }
}
