//! Intervals, setups, reservoirs and routes, against brute force on their definitions.

use std::collections::BTreeSet;

use conche::constraints::{Event, cumulative, disjunctive, disjunctive_with_setups, reservoir};
use conche::{Constraint, IntVar, Interval, Model, Options, Solution};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::LEARNERS;

/// Checks that `constraint` keeps, and its negation drops, just the solutions of `model` that `holds` accepts. Returns
/// whether there are both kinds.
fn assert_means(model: &Model, constraint: Constraint, holds: impl Fn(&Solution) -> bool, seed: u64) -> bool {
    let values = |solution: &Solution| solution.iter().map(|entry| entry.1).collect::<Vec<_>>();
    let all: Vec<Solution> = model.solver().unwrap().solutions().collect();
    for (constraint, wanted) in [(constraint.clone(), true), (!constraint, false)] {
        let mut model = model.clone();
        model.post(constraint);
        let mut solver = model.solver_with(Options::new().learner(LEARNERS[seed as usize % 5])).unwrap();
        let mut found: Vec<_> = solver.solutions().map(|solution| values(&solution)).collect();
        found.sort();
        let expected: BTreeSet<_> = all.iter().filter(|solution| holds(solution) == wanted).map(values).collect();
        assert!(found.iter().eq(&expected), "seed {seed}, {wanted}: {} for {}", found.len(), expected.len());
    }
    all.iter().any(&holds) && !all.iter().all(&holds)
}

type Test<'a> = Box<dyn Fn(&Solution) -> bool + 'a>;
/// The start and the end of an interval in a solution, if it is present.
type Span = Box<dyn Fn(&Solution) -> Option<(i64, i64)>>;

/// An interval of a random kind, with its span as the user's own variables give it.
fn interval(model: &mut Model, random: &mut Xoshiro256PlusPlus) -> (Interval, Span) {
    let lengths = [random.random_range(0..3), random.random_range(1..4)];
    let span = |start: IntVar, length, solution: &Solution| (solution[start], solution[start] + length);
    match random.random_range(0..6) {
        0 => {
            let length = model.int("", -1..=1);
            let interval = model.interval("", 0..=3, length + 0);
            let start = interval.start();
            (interval, Box::new(move |it| Some(span(start, it[length], it)).inspect(|_| assert!(it[length] >= 0))))
        }
        1 => {
            let on = model.bool("");
            let interval = model.interval("", 0..=3, lengths[0]).only_if(!on);
            let start = interval.start();
            (interval, Box::new(move |it| (!it[on]).then(|| span(start, lengths[0], it))))
        }
        2 => {
            let task = model.alternatives("", 0..=3, lengths);
            let (start, choice) = (task.interval.start(), task.choice);
            (task.interval, Box::new(move |it| Some(span(start, lengths[it[choice] as usize], it))))
        }
        3 => {
            let on = model.bool("");
            let mut task = model.alternatives("", 0..=2, lengths).only_if(on);
            let (start, choice) = (task.interval.start(), task.choice);
            (
                task.options.remove(1),
                Box::new(move |it| (it[on] && it[choice] == 1).then(|| span(start, lengths[1], it))),
            )
        }
        _ => {
            let interval = model.interval("", 0..=5, lengths[0]);
            let start = interval.start();
            (interval, Box::new(move |it| Some(span(start, lengths[0], it))))
        }
    }
}

#[test]
fn the_constraints_on_intervals_mean_what_they_say() {
    let mut telling = 0;
    for seed in 0..120 {
        let (mut model, mut random) = (Model::new(), Xoshiro256PlusPlus::seed_from_u64(seed));
        let (intervals, spans): (Vec<_>, Vec<_>) = (0..3).map(|_| interval(&mut model, &mut random)).unzip();
        let setups: [[i64; 3]; 3] = [(); 3].map(|()| [(); 3].map(|()| random.random_range(0..3)));
        let all_pairs = |solution: &Solution, fits: &dyn Fn(usize, usize, [(i64, i64); 2]) -> bool| {
            let pair = |(i, j): (usize, usize)| {
                spans[i](solution).zip(spans[j](solution)).is_none_or(|(a, b)| fits(i, j, [a, b]))
            };
            [(0, 1), (0, 2), (1, 2)].into_iter().all(pair)
        };
        let (constraint, holds): (_, Test<'_>) = match seed % 6 {
            0 => (
                intervals[0].before_by(&intervals[1], 1).and(intervals[1].before(&intervals[2])),
                Box::new(|it| all_pairs(it, &|i, j, [a, b]| j - i == 2 || a.1 + i64::from(i == 0) <= b.0)),
            ),
            1 => (disjunctive(&intervals), Box::new(|it| all_pairs(it, &|_, _, [a, b]| a.1.min(b.1) <= a.0.max(b.0)))),
            2 => (
                cumulative(intervals.iter().zip(1..).map(|(interval, demand)| interval.demand(demand)), 3),
                Box::new(|it| all_pairs(it, &|_, j, [a, b]| j == 1 || a.1.min(b.1) <= a.0.max(b.0))),
            ),
            _ => (
                disjunctive_with_setups(&intervals, |i, j| setups[i][j]),
                Box::new(|it| all_pairs(it, &|i, j, [a, b]| a.1 + setups[i][j] <= b.0 || b.1 + setups[j][i] <= a.0)),
            ),
        };
        telling += usize::from(assert_means(&model, constraint, holds, seed));
    }
    assert!(telling > 100, "{telling}");
}

#[test]
fn a_reservoir_keeps_its_level_after_each_time() {
    let mut telling = 0;
    for seed in 0..150 {
        let (mut model, mut random) = (Model::new(), Xoshiro256PlusPlus::seed_from_u64(seed));
        let mut event = |place: i64| {
            let (time, change) = (model.int("", place - 2..=place), random.random_range(-3..=3));
            (time, change, random.random_bool(0.4).then(|| model.bool("")))
        };
        let events = [0, 1, 1, 2].map(&mut event);
        let (initial, top) = (random.random_range(0..3), [2, 3, 4, i64::MAX][random.random_range(0..4)]);
        let levels = if seed % 7 == 0 { i64::MIN..=top } else { 0..=top };
        let made = events.map(|(time, change, on)| on.into_iter().fold(Event::new(time, change), Event::only_if));
        let holds = |it: &Solution| {
            let happened =
                |now| events.iter().filter(move |event| it[event.0] <= now && event.2.is_none_or(|on| it[on]));
            (-2..=2).all(|now| levels.contains(&(initial + happened(now).map(|event| event.1).sum::<i64>())))
        };
        telling += usize::from(assert_means(&model, reservoir(initial, made, levels.clone()), holds, seed));
    }
    assert!(telling > 50, "{telling}");
}

/// Each way to put the customers from 1 to `count` into tours.
fn plans(count: usize) -> Vec<BTreeSet<Vec<usize>>> {
    if count == 0 {
        return vec![BTreeSet::new()];
    }
    let mut longer = Vec::new();
    for plan in plans(count - 1) {
        for tour in plan.iter().chain([&Vec::new()]) {
            for place in 0..=tour.len() {
                let others = plan.iter().filter(|other| *other != tour).cloned();
                longer.push(others.chain([[&tour[..place], &[count], &tour[place..]].concat()]).collect());
            }
        }
    }
    longer
}

#[test]
fn routes_are_the_plans_that_fit_the_loads_and_the_windows() {
    let mut feasible = 0;
    for seed in 0..150 {
        let (mut model, mut random) = (Model::new(), Xoshiro256PlusPlus::seed_from_u64(seed));
        let (places, vehicles) = (random.random_range(1..=5), [1, 2, 3, usize::MAX][random.random_range(0..4)]);
        let travel = [(); 5].map(|()| [(); 5].map(|()| random.random_range(0..4)));
        let (demands, capacity) = ([(); 5].map(|()| random.random_range(0..4)), random.random_range(2..8));
        let mut windows = [(); 5].map(|()| random.random_range(0..6)).map(|opens| opens..=opens + 3);
        windows[0] = 1..=9;

        let legs =
            |tour: &[usize]| [&[0], tour, &[0]].concat().windows(2).map(|leg| (leg[0], leg[1])).collect::<Vec<_>>();
        let arrive = |now: i64, (from, to): (usize, usize)| {
            Some((now + travel[from][to]).max(*windows[to].start())).filter(|time| time <= windows[to].end())
        };
        let fits = |tour: &Vec<usize>| {
            tour.iter().map(|&place| demands[place]).sum::<i64>() <= capacity
                && legs(tour).into_iter().try_fold(1, arrive).is_some()
        };
        let allowed = |plan: &BTreeSet<_>| plan.len() <= vehicles && plan.iter().all(fits);
        let expected: BTreeSet<_> = plans(places - 1).into_iter().filter(allowed).collect();
        let cost = |plan: &BTreeSet<Vec<usize>>| {
            plan.iter().flat_map(|tour| legs(tour)).map(|(from, to)| travel[from][to]).sum::<i64>()
                + 2 * plan.len() as i64
        };
        feasible += usize::from(expected.len() > 1);

        let routes = model.routes("next", places, vehicles);
        model.route_capacity("load", &routes, capacity, |place| demands[place]);
        let times = model.route_times("time", &routes, |place| windows[place].clone(), |from, to| travel[from][to]);
        times.iter().for_each(|time| model.set_output(time, false));
        let found: BTreeSet<BTreeSet<_>> =
            model.solver().unwrap().solutions().map(|solution| solution.tours(&routes).into_iter().collect()).collect();
        assert_eq!(found, expected, "seed {seed}");
        model.minimize(routes.cost(|from, to| travel[from][to]) + 2 * routes.vehicles_used());
        let best = model.solver().unwrap().solve().solution.and_then(|solution| solution.objective());
        assert_eq!(best, expected.iter().map(cost).min(), "seed {seed}");
    }
    assert!(feasible > 30, "{feasible}");
}

#[test]
fn a_faulty_form_is_an_error_that_names_its_cause() {
    type Build = fn(&mut Model);
    let cases: [(Build, &str); 10] = [
        (|model| _ = model.interval("a", 0..=9, -1), "interval a: its length is -1"),
        (|model| _ = model.alternatives("a", 0..=9, [0; 0]), "interval a: it has no alternatives"),
        (|model| _ = model.routes("r", 3, 0), "routes r: they need a depot and a vehicle"),
        (|model| _ = model.post(reservoir(5, [], 0..=3)), "the initial level 5"),
        (|model| _ = model.post(reservoir(0, [Event::new(0, i64::MIN)], 0..=3)), "overflows"),
        (
            |model| {
                let time = model.int("t", 0..);
                model.post(reservoir(0, [Event::new(time, 9)], 0..=3));
            },
            "its times must have bounds",
        ),
        (
            |model| {
                let intervals = [(); 2].map(|()| model.interval("", 0..=9, 1));
                model.post(disjunctive_with_setups(&intervals, |_, _| -2));
            },
            "a setup time after interval 0 is -2",
        ),
        (
            |model| {
                let routes = model.routes("r", 3, 1);
                model.route_capacity("l", &routes, 5, |place| 1 - place as i64);
            },
            "load l: the demand of place 2 is -1",
        ),
        (
            |model| {
                let routes = model.routes("r", 3, 1);
                model.route_times("t", &routes, |place| place as i64..=1, |_, _| 1);
            },
            "time t: the window 2..=1 of place 2 is empty",
        ),
        (
            |model| {
                let routes = Model::new().routes("r", 3, 1);
                model.route_capacity("l", &routes, 5, |_| 1);
            },
            "another model",
        ),
    ];
    for (build, cause) in cases {
        let mut model = Model::new();
        build(&mut model);
        let error = model.solver().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
