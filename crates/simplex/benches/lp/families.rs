//! The linear relaxations of everyday integer problems, with random data.

use rand::seq::index::sample;
use rand::{Rng as _, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::problem::{Column, INF, Problem, Row};

type Generator = fn(&mut Rng) -> Problem;

const INSTANCES: &[(&str, Generator)] = &[
    ("knapsack-small", |rng| knapsack(rng, 200, 1)),
    ("knapsack-large", |rng| knapsack(rng, 60, 5)),
    ("cover-small", |rng| cover(rng, 300, 100, 10)),
    ("cover-large", |rng| cover(rng, 1500, 300, 50)),
    ("assignment-small", |rng| assignment(rng, 30)),
    ("assignment-large", |rng| assignment(rng, 100)),
    ("transport-small", |rng| transport(rng, 6, 12)),
    ("transport-large", |rng| transport(rng, 30, 80)),
    ("production-small", |rng| production(rng, 3, 12)),
    ("production-large", |rng| production(rng, 8, 20)),
    ("nurses-small", |rng| nurses(rng, 14, 14)),
    ("nurses-large", |rng| nurses(rng, 40, 28)),
    ("facility-small", |rng| facility(rng, 15, 40)),
    ("facility-large", |rng| facility(rng, 30, 120)),
    ("tour-small", |rng| tour(rng, 40)),
    ("tour-large", |rng| tour(rng, 150)),
    // Extreme shapes, which the comparison leaves out of its mean.
    ("extreme-knapsack", |rng| knapsack(rng, 2000, 1)),
    ("extreme-cover", |rng| cover(rng, 50_000, 50_000, 2)),
    ("extreme-production", |rng| production(rng, 100, 200)),
    ("extreme-ties", |rng| without_costs(nurses(rng, 14, 14))),
];

/// The instances whose names contain `filter`.
pub(crate) fn instances(filter: &str) -> impl Iterator<Item = (&'static str, Problem)> {
    let chosen = INSTANCES.iter().filter(move |(name, _)| name.contains(filter));
    chosen.map(|&(name, generate)| (name, generate(&mut Rng::seed_from_u64(1))))
}

impl Problem {
    /// Adds a column from zero to `upper`.
    fn column(&mut self, upper: f64, cost: f64) -> usize {
        self.columns.push(Column { lower: 0.0, upper, cost });
        self.columns.len() - 1
    }

    /// Adds a column from zero to `upper` for each cost.
    fn grid(&mut self, upper: f64, costs: &[Vec<f64>]) -> Vec<Vec<usize>> {
        costs.iter().map(|line| line.iter().map(|&cost| self.column(upper, cost)).collect()).collect()
    }

    fn row(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, lower: f64, upper: f64) {
        self.rows.push(Row { terms: terms.into_iter().collect(), lower, upper });
    }

    fn sum(&mut self, columns: impl IntoIterator<Item = usize>, lower: f64, upper: f64) {
        self.row(columns.into_iter().map(|column| (column, 1.0)), lower, upper);
    }
}

fn int(rng: &mut Rng, low: usize, high: usize) -> f64 {
    rng.random_range(low as u32..=high as u32).into()
}

fn table(rng: &mut Rng, height: usize, width: usize, low: usize, high: usize) -> Vec<Vec<f64>> {
    (0..height).map(|_| (0..width).map(|_| int(rng, low, high)).collect()).collect()
}

fn places(rng: &mut Rng, count: usize) -> Vec<Vec<f64>> {
    table(rng, count, 2, 0, 1000)
}

fn distances(from: &[Vec<f64>], to: &[Vec<f64>]) -> Vec<Vec<f64>> {
    from.iter().map(|a| to.iter().map(|b| (a[0] - b[0]).hypot(a[1] - b[1]).round()).collect()).collect()
}

/// Profits follow weights, which makes the choice hard.
fn knapsack(rng: &mut Rng, items: usize, capacities: usize) -> Problem {
    let (mut lp, weights) = (Problem::default(), table(rng, capacities, items, 10, 1000));
    for item in 0..items {
        let mean = weights.iter().map(|line| line[item]).sum::<f64>() / capacities as f64;
        lp.column(1.0, -mean.floor() - int(rng, 0, 500));
    }
    for line in weights {
        lp.row(line.iter().copied().enumerate(), -INF, (line.iter().sum::<f64>() / 3.0).floor());
    }
    lp
}

fn cover(rng: &mut Rng, sets: usize, elements: usize, sets_per_element: usize) -> Problem {
    let mut lp = Problem::default();
    lp.grid(1.0, &table(rng, 1, sets, 1, 100));
    (0..elements).for_each(|_| lp.sum(sample(rng, sets, sets_per_element), 1.0, INF));
    lp
}

fn matching(costs: &[Vec<f64>]) -> Problem {
    let mut lp = Problem::default();
    let pairs = lp.grid(1.0, costs);
    for i in 0..costs.len() {
        lp.sum(pairs[i].iter().copied(), 1.0, 1.0);
        lp.sum(pairs.iter().map(|line| line[i]), 1.0, 1.0);
    }
    lp
}

fn assignment(rng: &mut Rng, size: usize) -> Problem {
    matching(&table(rng, size, size, 1, 1000))
}

/// One arc into and one out of each city, before any subtour cut.
fn tour(rng: &mut Rng, size: usize) -> Problem {
    let cities = places(rng, size);
    let mut lp = matching(&distances(&cities, &cities));
    (0..size).for_each(|city| lp.columns[city * size + city].upper = 0.0);
    lp
}

fn transport(rng: &mut Rng, plants: usize, markets: usize) -> Problem {
    let (mut lp, demands) = (Problem::default(), table(rng, 1, markets, 50, 500).concat());
    let shipments = lp.grid(500.0, &distances(&places(rng, plants), &places(rng, markets)));
    let share = demands.iter().sum::<f64>() as usize / plants;
    for line in &shipments {
        lp.sum(line.iter().copied(), -INF, int(rng, share * 11 / 10, share * 3 / 2));
    }
    for (market, &demand) in demands.iter().enumerate() {
        lp.sum(shipments.iter().map(|line| line[market]), demand, demand);
    }
    lp
}

/// Lot sizing, with set-up costs and one shared capacity.
fn production(rng: &mut Rng, items: usize, periods: usize) -> Problem {
    let (mut lp, capacity) = (Problem::default(), 100.0 * items as f64);
    let made = lp.grid(capacity, &vec![vec![0.0; periods]; items]);
    for line in &made {
        let (setup_cost, holding_cost, mut last_stock) = (int(rng, 100, 500), int(rng, 1, 3), None);
        for &amount in line {
            let (setup, stock) = (lp.column(1.0, setup_cost), lp.column(capacity * periods as f64 / 2.0, holding_cost));
            let demand = int(rng, 0, 100);
            lp.row([(amount, 1.0), (stock, -1.0)].into_iter().chain(last_stock), demand, demand);
            lp.row([(amount, 1.0), (setup, -capacity)], -INF, 0.0);
            last_stock = Some((stock, 1.0));
        }
    }
    (0..periods).for_each(|period| lp.sum(made.iter().map(|line| line[period]), -INF, capacity));
    lp
}

/// A roster, with a column for each nurse, day and shift.
fn nurses(rng: &mut Rng, staff: usize, days: usize) -> Problem {
    let [off, early, late, night] = [0, 1, 2, 3];
    let mut lp = Problem::default();
    let rosters: Vec<_> = (0..staff).map(|_| lp.grid(1.0, &table(rng, days, 4, 0, 9))).collect();
    for day in 0..days {
        for shift in [early, late, night] {
            let needed = if shift == night { (staff / 7) as f64 } else { int(rng, staff / 5, staff / 4) };
            lp.sum(rosters.iter().map(|roster| roster[day][shift]), needed, INF);
        }
    }
    for roster in &rosters {
        roster.iter().for_each(|day| lp.sum(day.iter().copied(), 1.0, 1.0));
        roster.windows(2).for_each(|pair| lp.sum([pair[0][night], pair[1][early], pair[1][late]], -INF, 1.0));
        roster.windows(6).for_each(|run| lp.sum(run.iter().map(|day| day[off]), 1.0, INF));
        lp.sum(roster.iter().map(|day| day[off]), (days - days * 5 / 7) as f64, (days - days / 2) as f64);
        lp.sum(roster.iter().map(|day| day[night]), -INF, (days / 4) as f64);
    }
    lp
}

/// Capacitated facility location, with a row for each customer and depot.
fn facility(rng: &mut Rng, depots: usize, customers: usize) -> Problem {
    let (mut lp, demands) = (Problem::default(), table(rng, 1, customers, 5, 35).concat());
    let open = lp.grid(1.0, &table(rng, 1, depots, 600, 1500)).concat();
    let served = lp.grid(1.0, &distances(&places(rng, customers), &places(rng, depots)));
    for line in &served {
        lp.sum(line.iter().copied(), 1.0, 1.0);
        line.iter().zip(&open).for_each(|(&serves, &is_open)| lp.row([(serves, 1.0), (is_open, -1.0)], -INF, 0.0));
    }
    let share = demands.iter().sum::<f64>() as usize / depots;
    for depot in 0..depots {
        let load = served.iter().zip(&demands).map(|(line, &demand)| (line[depot], demand));
        lp.row(load, -INF, int(rng, 2 * share, 5 * share));
    }
    lp
}

/// A problem of feasibility alone, in which every reduced cost is zero.
fn without_costs(mut lp: Problem) -> Problem {
    lp.columns.iter_mut().for_each(|column| column.cost = 0.0);
    lp
}
