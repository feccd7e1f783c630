//! Small integer programs, tours and schedules whose relaxation is fractional, against brute force.

use conche::constraints::{Task, circuit, cumulative, disjunctive, element};
use conche::{Expr, IntVar, Model};

use super::Choices;
use super::run::Search;

/// A model, with the least value of its objective over all solutions.
type Case = (Model, Option<i64>);

pub(super) fn check(choices: &mut Choices<'_>) -> bool {
    let search = Search::any(choices);
    let (model, optimum) = match choices.below(4) {
        0 => tour(choices),
        1 => schedule(choices),
        _ => rows(choices),
    };
    let found = search.run(&model).unwrap();
    let best = found.solutions.iter().filter_map(|solution| solution.objective()).min();
    assert!(found.is_proved && best == optimum, "{best:?} for {optimum:?} by {search:?} in\n{}", *model);
    true
}

fn number(choices: &mut Choices<'_>, min: i64, max: i64) -> i64 {
    min + choices.below((max - min + 1) as usize) as i64
}

/// The least cost of the points of a box that have one.
fn least(ranges: &[(i64, i64)], cost: &dyn Fn(&[i64]) -> Option<i64>, point: &mut Vec<i64>) -> Option<i64> {
    let Some(&(min, max)) = ranges.get(point.len()) else { return cost(point) };
    let with = |value| {
        point.push(value);
        let least = least(ranges, cost, point);
        point.pop();
        least
    };
    (min..=max).filter_map(with).min()
}

fn dot(weights: &[i64], point: &[i64]) -> i64 {
    weights.iter().zip(point).map(|(weight, value)| weight * value).sum()
}

fn weighted(weights: &[i64], vars: &[IntVar]) -> Expr {
    Expr::weighted(weights.iter().copied().zip(vars))
}

fn rows(choices: &mut Choices<'_>) -> Case {
    let (mut model, count) = (Model::new(), 4 + choices.below(6));
    let ranges: Vec<_> = (0..count)
        .map(|place| if place < 3 { choices.pick(&[(0, 1), (0, 4), (-2, 2), (3, 4)]) } else { (0, 1) })
        .collect();
    let vars: Vec<IntVar> =
        ranges.iter().zip(0..).map(|(range, place)| model.int(&format!("x{place}"), range.0..=range.1)).collect();
    let (planted, mut rows): (Vec<i64>, _) =
        (ranges.iter().map(|range| number(choices, range.0, range.1)).collect(), Vec::new());
    for _ in 0..1 + choices.below(9) {
        let ((min, max), density) =
            (choices.pick(&[(1, 1), (-1, -1), (1, 20), (-9, 9), (1, 200)]), 1 + choices.below(3));
        let weights: Vec<i64> =
            (0..count).map(|_| if choices.one_in(density) { number(choices, min, max) } else { 0 }).collect();
        let (limit, is_equation) = (dot(&weights, &planted) + number(choices, 0, max.abs() / 2), choices.one_in(12));
        let sum = weighted(&weights, &vars);
        model.post(if is_equation { sum.eq(limit) } else { sum.le(limit) });
        rows.push((weights, limit, is_equation));
    }
    let (costs, charge): (Vec<i64>, _) =
        ((0..count).map(|_| number(choices, -30, 9)).collect(), number(choices, 0, 40));
    let is_used = model.bool("used");
    model.post(is_used.iff(vars[0].gt(ranges[0].0)));
    model.minimize(weighted(&costs, &vars) + charge * is_used);
    let cost = |point: &[i64]| {
        let holds = |(weights, limit, is_equation): &(Vec<i64>, i64, bool)| {
            dot(weights, point) == *limit || (dot(weights, point) < *limit && !is_equation)
        };
        rows.iter().all(holds).then(|| dot(&costs, point) + charge * i64::from(point[0] > ranges[0].0))
    };
    let optimum = least(&ranges, &cost, &mut Vec::new());
    (model, optimum)
}

/// One circuit whose first nodes are depots, and along which the load of a vehicle grows.
fn tour(choices: &mut Choices<'_>) -> Case {
    let (mut model, nodes, depots) = (Model::new(), 4 + choices.below(3), 1 + choices.below(2));
    let places: Vec<_> = (0..nodes).map(|_| (number(choices, 0, 40), number(choices, 0, 40))).collect();
    let distance =
        |from: usize, to: usize| (places[from].0 - places[to].0).abs() + (places[from].1 - places[to].1).abs();
    let (demands, capacity): (Vec<i64>, _) =
        ((0..nodes).map(|_| number(choices, 1, 5)).collect(), number(choices, 5, 16));
    let (next, loads) = (model.ints("next", nodes, 0..nodes as i64), model.ints("load", nodes, 0..=capacity));
    let legs = model.ints("leg", nodes, 0..=80);
    model.post(circuit(&next));
    for from in 0..nodes {
        model.post(element(next[from], (0..nodes).map(|to| distance(from, to)), legs[from]));
        for to in (depots..nodes).filter(|&to| to != from) {
            model.post(next[from].eq(to as i64).implies(loads[to].ge(loads[from] + demands[to])));
        }
    }
    model.minimize(legs.iter().sum::<Expr>());
    let cost = |next: &[i64]| {
        let (mut at, mut load, mut length) = (0, 0, 0);
        for step in 1..=nodes {
            let to = next[at] as usize;
            (at, load, length) = (to, if to < depots { 0 } else { load + demands[to] }, length + distance(at, to));
            (load <= capacity && (at == 0) == (step == nodes)).then_some(())?;
        }
        Some(length)
    };
    let optimum = least(&vec![(0, nodes as i64 - 1); nodes], &cost, &mut Vec::new());
    (model, optimum)
}

/// Tasks on one resource, the last two of them optional, with a cost for each start or for the makespan, and a reward for
/// each presence.
fn schedule(choices: &mut Choices<'_>) -> Case {
    const TASKS: usize = 4;

    let (mut model, capacity) = (Model::new(), number(choices, 1, 3));
    let mut ranges: Vec<_> = (0..TASKS).map(|_| (number(choices, -1, 2), number(choices, 2, 6))).collect();
    ranges.extend([(1, 1), (1, 1), (0, 1), (0, 1)]);
    let vars: Vec<IntVar> =
        ranges.iter().zip(0..).map(|(range, place)| model.int(&format!("x{place}"), range.0..=range.1)).collect();
    let shapes: Vec<_> = (0..TASKS).map(|_| (number(choices, 0, 4), number(choices, 1, capacity))).collect();
    let tasks =
        (0..TASKS).map(|task| Task::new(vars[task], shapes[task].0).demand(shapes[task].1).only_if(vars[TASKS + task]));
    model.post(if capacity == 1 { disjunctive(tasks) } else { cumulative(tasks, capacity) });
    let costs: Vec<i64> = (0..2 * TASKS)
        .map(|place| if place < TASKS { number(choices, 0, 5) } else { number(choices, -40, 0) })
        .collect();
    let (makespan, has_makespan) = (model.int("makespan", -2..=20), choices.one_in(2));
    let tails: Vec<i64> = shapes.iter().map(|shape| shape.0 + number(choices, -1, 3)).collect();
    (0..TASKS).for_each(|task| _ = model.post(vars[TASKS + task].eq(1).implies(makespan.ge(vars[task] + tails[task]))));
    let costs = if has_makespan { [&[0; TASKS], &costs[TASKS..]].concat() } else { costs };
    let rate = if has_makespan { 9 } else { 0 };
    model.minimize(weighted(&costs, &vars) + rate * makespan);
    let cost = |point: &[i64]| {
        let is_running =
            |task: usize, time| point[TASKS + task] == 1 && (point[task]..point[task] + shapes[task].0).contains(&time);
        let load = |time| (0..TASKS).filter(|&task| is_running(task, time)).map(|task| shapes[task].1).sum::<i64>();
        let end = (0..TASKS)
            .filter(|&task| point[TASKS + task] == 1)
            .map(|task| point[task] + tails[task])
            .fold(-2, i64::max);
        point[..TASKS].iter().all(|&time| load(time) <= capacity).then(|| dot(&costs, point) + rate * end)
    };
    let optimum = least(&ranges, &cost, &mut Vec::new());
    (model, optimum)
}
