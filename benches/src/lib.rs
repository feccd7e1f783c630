//! The models that the benchmarks solve. Random ones are made from a seed.

pub mod swap;

use conche::constraints::{
    TableAlgorithm, Task, all_different, circuit, disjunctive, element, strictly_increasing, table_with,
};
use conche::{Branching, Expr, IntVar, Model, Strength, ValueOrder, VarOrder};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The n-queens problem, searched by first fail.
pub fn queens(size: usize) -> Model {
    let mut model = Model::new();
    let columns = model.ints("column", size, 0..size as i64);
    for slope in [-1, 0, 1] {
        model.post(
            all_different(columns.iter().zip(0..).map(|(&column, row)| column + slope * row)).strength(Strength::Value),
        );
    }
    model.branch(Branching::new(&columns, VarOrder::FirstFail, ValueOrder::Min));
    model
}

/// The Golomb ruler as the paper on the engine language has it: a variable for each distance, and one all-different.
pub fn golomb(count: usize) -> Model {
    let (mut model, longest) = (Model::new(), (count * count) as i64);
    let marks = model.ints("mark", count, 0..=longest);
    let pairs: Vec<_> = (0..count).flat_map(|i| (i + 1..count).map(move |j| (i, j))).collect();
    let distances = model.ints("distance", pairs.len(), 0..=longest);
    model.post(marks[0].eq(0));
    model.post(strictly_increasing(&marks));
    for (&(i, j), distance) in pairs.iter().zip(&distances) {
        model.post(distance.eq(marks[j] - marks[i]));
    }
    model.post(all_different(&distances).strength(Strength::Bounds));
    model.post(distances[0].lt(distances[pairs.len() - 1]));
    model.minimize(marks[count - 1]);
    model.branch(Branching::new(&marks, VarOrder::Input, ValueOrder::Min));
    model
}

/// A job shop with as many jobs as machines and durations up to 99. It branches on the order of each pair of steps,
/// and then starts each step as early as it can.
pub fn job_shop(size: usize, seed: u64) -> Model {
    let (mut random, mut model) = (Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
    let horizon = 99 * (size * size) as i64;
    let makespan = model.int("makespan", 0..=horizon);
    let mut machines: Vec<Vec<(IntVar, i64)>> = vec![Vec::new(); size];
    for job in 0..size {
        let (starts, mut route) = (model.ints(&format!("job{job}"), size, 0..=horizon), (0..size).collect::<Vec<_>>());
        route.shuffle(&mut random);
        for (step, machine) in route.into_iter().enumerate() {
            let duration = random.random_range(1..=99);
            model.post((starts[step] + duration).le(starts.get(step + 1).unwrap_or(&makespan)));
            machines[machine].push((starts[step], duration));
        }
    }
    let mut orders = Vec::new();
    for steps in &machines {
        model.post(disjunctive(steps.iter().map(|&(start, duration)| Task::new(start, duration))));
        for (first, second) in (0..size).flat_map(|j| (0..j).map(move |i| (steps[i], steps[j]))) {
            let is_first = model.bool("");
            model.post(is_first.if_else((first.0 + first.1).le(second.0), (second.0 + second.1).le(first.0)));
            orders.push(is_first);
        }
    }
    model.minimize(makespan);
    let earliest = Branching::new(machines.iter().flatten().map(|step| step.0), VarOrder::Input, ValueOrder::Min);
    model.branch(Branching::new(orders, VarOrder::DomWDeg, ValueOrder::Best).then(earliest));
    model
}

/// The shortest tour of cities in a square of side 1000.
pub fn tour(cities: usize, seed: u64) -> Model {
    let (mut random, mut model) = (Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
    let places: Vec<[f64; 2]> = (0..cities).map(|_| [0; 2].map(|_| random.random_range(0.0..1000.0))).collect();
    let (next, legs) = (model.ints("next", cities, 0..cities as i64), model.ints("leg", cities, 0..=1500));
    model.post(circuit(&next));
    for (city, from) in places.iter().enumerate() {
        let distances = places.iter().map(|to| (from[0] - to[0]).hypot(from[1] - to[1]).round() as i64);
        model.post(element(next[city], distances, legs[city]));
    }
    model.minimize(legs.iter().sum::<Expr>());
    model.branch(Branching::new(&legs, VarOrder::MaxRegret, ValueOrder::Min));
    model
}

/// Random tables of arity 4 on 14 variables of 8 values.
pub fn random_tables(algorithm: TableAlgorithm, seed: u64) -> Model {
    let (mut random, mut model) = (Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
    let mut vars = model.ints("x", 14, 0..8);
    model.branch(Branching::new(&vars, VarOrder::FirstFail, ValueOrder::Min));
    for _ in 0..22 {
        vars.shuffle(&mut random);
        let tuples: Vec<[i64; 4]> = (0..1200).map(|_| [0; 4].map(|_| random.random_range(0..8))).collect();
        model.post(table_with(&vars[..4], tuples, algorithm));
    }
    model
}
