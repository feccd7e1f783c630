//! Small routing problems as flat models state them, against every tour.

use conche_domain::IntSet;
use conche_model::{Assignment, Expr, IntVar, Model, constraints as c};
use conche_presolve::{Settings, presolve};
use conche_routing::{RouteBounds, RouteSearch, Tuning};
use conche_structure::Structure;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const NODES: usize = 8;
const DEPOTS: usize = 2;

fn search_on(model: &Model, seed: u64) -> Option<RouteSearch> {
    RouteSearch::new(&Structure::new(&presolve(model, &Settings::default()).unwrap().model), Tuning::default(), seed)
}

fn best_of(model: &Model, seed: u64, work: u64) -> Vec<(IntVar, i64)> {
    let mut search = search_on(model, seed).unwrap();
    assert!(search.run(work), "seed {seed}");
    search.take_best().unwrap()
}

/// How a model says that loads add up along a route.
#[derive(Clone, Copy, Debug)]
enum Form {
    Implications,
    Reifications,
    Elements,
}

struct Problem {
    distances: Vec<Vec<i64>>,
    demands: Vec<i64>,
    capacity: i64,
}

impl Problem {
    fn random(seed: u64) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let demands: Vec<i64> = (0..NODES).map(|node| random.random_range(1..=9) * i64::from(node >= DEPOTS)).collect();
        let distances = (0..NODES).map(|_| (0..NODES).map(|_| random.random_range(1..=99)).collect()).collect();
        Self { distances, capacity: demands.iter().sum::<i64>() / 2 + 4, demands }
    }

    fn model(&self, form: Form) -> Model {
        let mut model = Model::new();
        let (next, legs) = (model.ints("next", NODES, 0..NODES as i64), model.ints("leg", NODES, 0..=99));
        let loads: Vec<_> = (0..NODES).map(|node| model.int("load", self.demands[node]..=self.capacity)).collect();
        model.post(c::circuit(&next));
        for tail in 0..NODES {
            model.post(c::element(next[tail], self.distances[tail].clone(), legs[tail]));
            if let Form::Elements = form {
                // What arrives at a depot is not limited.
                let (ahead, demand) = (model.int("ahead", 0..=99), model.int("demand", 0..=9));
                let after = (0..NODES).map(|node| if node < DEPOTS { Expr::from(99) } else { loads[node].into() });
                model.post(c::element(next[tail], after, ahead));
                model.post(c::element(next[tail], self.demands.clone(), demand));
                model.post(ahead.ge(loads[tail] + demand));
                continue;
            }
            for head in (DEPOTS..NODES).filter(|&head| head != tail) {
                let (arc, rises) = (next[tail].eq(head as i64), loads[head].ge(loads[tail] + self.demands[head]));
                if let Form::Implications = form {
                    model.post(arc.implies(rises));
                } else {
                    let (is_used, does_rise) = (model.bool("arc"), model.bool("rises"));
                    model.post(is_used.iff(arc));
                    model.post(does_rise.iff(rises));
                    model.post(is_used.implies(does_rise));
                }
            }
        }
        model.minimize(legs.iter().sum::<Expr>());
        model
    }

    /// The length of a tour that starts at a depot, if it keeps the capacity.
    fn length(&self, tour: &[usize]) -> Option<i64> {
        let fits = |route: &[usize]| route.iter().map(|&node| self.demands[node]).sum::<i64>() <= self.capacity;
        let length = (0..NODES).map(|place| self.distances[tour[place]][tour[(place + 1) % NODES]]).sum();
        tour.split(|&node| node < DEPOTS).all(fits).then_some(length)
    }

    fn shortest(&self, tour: &mut Vec<usize>) -> Option<i64> {
        if tour.len() == NODES {
            return self.length(tour);
        }
        let rest: Vec<usize> = (0..NODES).filter(|node| !tour.contains(node)).collect();
        let extend = |node: usize| {
            tour.push(node);
            let length = self.shortest(tour);
            tour.pop();
            length
        };
        rest.into_iter().filter_map(extend).min()
    }
}

#[test]
fn it_finds_the_shortest_routes_within_the_capacity() {
    for seed in 0..10 {
        let problem = Problem::random(seed);
        let shortest = problem.shortest(&mut vec![0]);
        for form in [Form::Implications, Form::Reifications, Form::Elements] {
            let next = best_of(&problem.model(form), seed, 2_000_000);
            let successor = |node: &usize| next.iter().find(|arc| arc.0.index() == *node).map(|arc| arc.1 as usize);
            let tour: Vec<usize> = std::iter::successors(Some(0), successor).take(NODES).collect();
            assert!((0..NODES).all(|node| tour.contains(&node)));
            assert_eq!(problem.length(&tour), shortest, "seed {seed}, {form:?}");
        }
    }
}

/// With fewer, the circuit alone would make each van end at its own depot.
const VANS: usize = 3;

/// Each van has a start among the first nodes and an end after the last, as in the routing models of the MiniZinc
/// Challenge. Only the predecessors say that a van leaves its own start.
fn fleet_model(distances: &[Vec<i64>]) -> Model {
    const LATEST: i64 = 1000;

    let (nodes, mut model) = (NODES + VANS, Model::new());
    let heads = |node: usize| match node.checked_sub(NODES).map(|van| ((van + 1) % VANS) as i64) {
        Some(next_start) => next_start..=next_start,
        None => VANS as i64..=nodes as i64 - 1,
    };
    let next: Vec<_> = (0..nodes).map(|node| model.int("next", heads(node))).collect();
    let previous = model.ints("previous", nodes, 0..nodes as i64);
    let vans: Vec<Expr> = (0..nodes)
        .map(|node| if node % NODES < VANS { ((node % NODES) as i64).into() } else { model.int("van", 0..=2).into() })
        .collect();
    let times: Vec<Expr> =
        (0..nodes).map(|node| if node < VANS { 0.into() } else { model.int("time", 0..=LATEST).into() }).collect();
    model.post(c::circuit(&next));
    model.post(c::circuit(&previous));
    (0..nodes).for_each(|node| _ = model.post(c::element(next[node], &previous, node as i64)));
    for node in 0..NODES {
        let (arrival, leg) = (model.int("arrival", 0..=LATEST), model.int("leg", 0..=99));
        model.post(c::element(next[node], times.clone(), arrival));
        model.post(c::element(next[node], (0..nodes).map(|head| distances[node][head % NODES]), leg));
        model.post(arrival.ge(times[node].clone() + leg));
    }
    for customer in VANS..NODES {
        model.post(c::element(next[customer], vans.clone(), vans[customer].clone()));
        model.post(c::element(previous[customer], vans.clone(), vans[customer].clone()));
    }
    // It has the same bounds as its terms, so only its standing out tells that the equation defines it.
    let cost = model.int("cost", 0..=LATEST);
    model.post(cost.eq(times[NODES..].iter().cloned().sum::<Expr>()));
    model.minimize(cost);
    model
}

/// The least length for `van`, which is at `place`, and the later ones to visit the `rest` and return.
fn shortest_for_fleet(distances: &[Vec<i64>], van: usize, place: usize, rest: &[usize]) -> Option<i64> {
    if van == VANS {
        return rest.is_empty().then_some(0);
    }
    let visit = |&stop: &usize| {
        let others: Vec<usize> = rest.iter().copied().filter(|&other| other != stop).collect();
        Some(distances[place][stop] + shortest_for_fleet(distances, van, stop, &others)?)
    };
    let going_home = shortest_for_fleet(distances, van + 1, van + 1, rest).map(|later| distances[place][van] + later);
    rest.iter().filter_map(visit).chain(going_home).min()
}

#[test]
fn it_pairs_starts_with_ends_and_reads_the_cost_from_the_times() {
    for seed in 0..10 {
        let distances = Problem::random(seed).distances;
        let next = best_of(&fleet_model(&distances), seed, 10_000_000);
        let successor = |node: &usize| next.iter().find(|arc| arc.0.index() == *node).map(|arc| arc.1 as usize);
        let length = |van: usize| {
            let route: Vec<usize> = std::iter::successors(Some(van), successor).collect();
            assert_eq!(route.last(), Some(&(NODES + van)), "seed {seed}");
            route.windows(2).map(|arc| distances[arc[0]][arc[1] % NODES]).sum::<i64>()
        };
        let shortest = shortest_for_fleet(&distances, 0, 0, &(VANS..NODES).collect::<Vec<_>>());
        assert_eq!(Some((0..VANS).map(length).sum()), shortest, "seed {seed}");
    }
}

#[test]
fn it_finds_the_shortest_routes_on_booleans() {
    for seed in 0..10 {
        let Problem { distances, .. } = Problem::random(seed);
        let problem = Problem { distances, demands: vec![1; NODES], capacity: (NODES - DEPOTS) as i64 / 2 };
        // The two depots of the problem are one place here.
        let places: Vec<usize> = [0].into_iter().chain(DEPOTS..NODES).collect();
        let ends: Vec<_> =
            places.iter().flat_map(|&a| places.iter().map(move |&b| (a, b))).filter(|(a, b)| a != b).collect();
        let mut model = Model::new();
        let (arcs, loads) = (model.bools("arc", ends.len()), model.ints("load", NODES, 1..=9));
        let legs = || arcs.iter().copied().zip(ends.iter().copied());
        for (customer, load) in loads.iter().enumerate().skip(DEPOTS) {
            model.post(legs().filter(|leg| leg.1.0 == customer).map(|leg| leg.0).sum::<Expr>().eq(1));
            model.post(legs().filter(|leg| leg.1.1 == customer).map(|leg| leg.0).sum::<Expr>().eq(1));
            model.post(load.le(problem.capacity));
        }
        for (arc, (tail, head)) in legs().filter(|(_, (tail, head))| tail * head != 0) {
            model.post(loads[head].ge(loads[tail] - 8 + 9 * arc));
        }
        model.minimize(Expr::weighted(legs().map(|(arc, (tail, head))| (problem.distances[tail][head], arc))));

        model.post(legs().filter(|leg| leg.1.0 == 0).map(|leg| leg.0).sum::<Expr>().le(DEPOTS as i64));

        let mut values = Assignment::new(&model);
        best_of(&model, seed, 2_000_000).into_iter().for_each(|(var, value)| values.set(var, value));

        let mut twins = problem;
        twins.distances[1] = twins.distances[0].clone();
        twins.distances.iter_mut().for_each(|row| row[1] = row[0]);
        let length = values.sum(model.objective().unwrap().expr()).map(|length| length as i64);
        assert_eq!(length, twins.shortest(&mut vec![0]), "seed {seed}");
    }
}

#[test]
fn a_model_without_a_circuit_has_no_search() {
    let mut model = Model::new();
    let xs = model.ints("x", 9, 0..=8);
    model.post(c::all_different(&xs));
    assert!(search_on(&model, 0).is_none());
}

/// The value that stands for no visit lies far below the times, and leaving out every stop but one costs 2.
#[test]
fn a_stop_with_a_hole_in_its_times_stays_optional() {
    let mut model = Model::new();
    let next: Vec<_> = (0..6).map(|node| model.int("next", i64::from(node == 0)..=5)).collect();
    let times = model.ints("time", 6, IntSet::from_ranges([(-1 << 52, -1 << 52), (0, 4)]));
    model.post(c::subcircuit(&next));
    for (tail, head) in (0..6).flat_map(|tail| (1..6).map(move |head| (tail, head))).filter(|arc| arc.0 != arc.1) {
        model.post(next[tail].eq(head as i64).implies(times[head].gt(times[tail])));
    }
    let legs = model.ints("leg", 6, 0..=5);
    for tail in 0..6_usize {
        model.post(c::element(next[tail], (0..6).map(|head| tail.abs_diff(head) as i64), legs[tail]));
    }
    model.minimize(legs.iter().sum::<Expr>());
    let structure = Structure::new(&presolve(&model, &Settings::default()).unwrap().model);
    assert!(!structure.routings[0].rules.is_empty());
    assert!(RouteBounds::new(&structure).unwrap().run(u64::MAX, None) <= Some(2));
}

#[test]
fn a_large_sparse_circuit_is_left_to_the_engine() {
    let mut model = Model::new();
    let next: Vec<_> = (0..4000).map(|node| model.int("next", [(node + 1) % 4000, (node + 7) % 4000])).collect();
    model.post(c::circuit(&next));
    assert!(search_on(&model, 0).is_none());
}
