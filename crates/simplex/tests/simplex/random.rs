//! Random problems. Their data are small integers, so that ties and degenerate vertices are common.

use rand::seq::index::sample;
use rand::{Rng as _, SeedableRng};
pub(crate) use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::problem::{Column, INF, Problem, Row};

pub(crate) fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub(crate) fn int(rng: &mut Rng, low: i32, high: i32) -> f64 {
    f64::from(rng.random_range(low..=high))
}

/// Bounds that hold `centre`, often tightly. Each is infinite with the chance `open`.
pub(crate) fn bounds(rng: &mut Rng, centre: f64, open: f64) -> (f64, f64) {
    let mut gap = || if rng.random_bool(open) { INF } else { int(rng, -1, 3).max(0.0) };
    (centre - gap(), centre + gap())
}

pub(crate) fn column(rng: &mut Rng, centre: f64, open: f64) -> Column {
    let (lower, upper) = bounds(rng, centre, open);
    Column { lower, upper, cost: if rng.random_bool(0.3) { 0.0 } else { int(rng, -5, 5) } }
}

/// A row that `point` satisfies, except with the chance `stray`.
pub(crate) fn row(rng: &mut Rng, point: &[f64], stray: f64) -> Row {
    let length = rng.random_range(0..=point.len().min(8));
    let terms: Vec<_> = sample(rng, point.len(), length).into_iter().map(|column| (column, int(rng, -4, 4))).collect();
    let offset = if rng.random_bool(stray) { int(rng, -12, 12) } else { 0.0 };
    let (lower, upper) = bounds(rng, dot(&terms, point) + offset, 0.35);
    Row { terms, lower, upper }
}

/// A problem, and the point around which it was built.
pub(crate) fn problem(rng: &mut Rng, max_size: usize) -> (Problem, Vec<f64>) {
    let (width, height) = (rng.random_range(0..=max_size), rng.random_range(0..=max_size));
    let open = [0.0, 0.1, 0.5, 0.9][rng.random_range(0..4)];
    let stray = if rng.random_bool(0.3) { 2.0 / (2 + height) as f64 } else { 0.0 };
    let point: Vec<f64> = (0..width).map(|_| int(rng, -3, 3)).collect();
    let columns = point.iter().map(|&centre| column(rng, centre, open)).collect();
    let rows = (0..height).map(|_| row(rng, &point, stray)).collect();
    (Problem { columns, rows }, point)
}

/// The same problem, with each row and column in units of up to `10^digits` times more or less.
pub(crate) fn badly_scaled(rng: &mut Rng, problem: &Problem, digits: i32) -> Problem {
    let mut unit = || 10.0_f64.powi(rng.random_range(-digits..=digits));
    let mut scaled = problem.clone();
    let units: Vec<f64> = problem.columns.iter().map(|_| unit()).collect();
    for (column, unit) in scaled.columns.iter_mut().zip(&units) {
        *column = Column { lower: column.lower / unit, upper: column.upper / unit, cost: column.cost * unit };
    }
    for row in &mut scaled.rows {
        let factor = unit();
        row.terms.iter_mut().for_each(|(column, value)| *value *= factor * units[*column]);
        (row.lower, row.upper) = (row.lower * factor, row.upper * factor);
    }
    scaled
}

pub(crate) fn dot(terms: &[(usize, f64)], values: &[f64]) -> f64 {
    terms.iter().map(|&(column, value)| value * values[column]).sum()
}
