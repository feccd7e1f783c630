//! The guard's problems. They are model-written, and their data come from a fixed seed.

mod linear;
mod logic;
mod routing;
mod scheduling;

use std::ops::RangeInclusive;

use conche::expressions::sum;
use conche::{Expr, Model};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A name, the limit on work in millions, and what writes the model. Every objective is minimised.
pub(crate) type Problem = (&'static str, u64, fn(&mut Model, &mut Random));

pub(crate) const PROBLEMS: &[Problem] = &[
    ("job-shop-10x8", 150, |model, random| scheduling::job_shop(model, random, 10, 8)),
    ("job-shop-20x15", 60, |model, random| scheduling::job_shop(model, random, 20, 15)),
    ("flexible-shop-8", 150, |model, random| scheduling::flexible_shop(model, random, 8, 0)),
    ("flexible-shop-40", 60, |model, random| scheduling::flexible_shop(model, random, 40, 0)),
    ("setups-12", 60, |model, random| scheduling::flexible_shop(model, random, 12, 4)),
    ("plant-60", 60, |model, random| scheduling::plant(model, random, 60)),
    ("project-24", 150, |model, random| scheduling::project(model, random, 24)),
    ("project-120", 60, |model, random| scheduling::project(model, random, 120)),
    ("crews-100", 60, |model, random| scheduling::crews(model, random, 100)),
    ("deteriorating-60", 30, |model, random| scheduling::deteriorating(model, random, 60)),
    ("tardiness-40", 60, |model, random| scheduling::tardiness(model, random, 40)),
    ("strip-packing-14", 60, |model, random| scheduling::strip_packing(model, random, 14)),
    ("tour-60", 250, |model, random| routing::tour(model, random, 60)),
    ("tour-120", 60, |model, random| routing::tour(model, random, 120)),
    ("vans-35", 60, |model, random| routing::vans(model, random, 35, false)),
    ("time-windows-18", 200, |model, random| routing::vans(model, random, 18, true)),
    ("time-windows-25", 200, |model, random| routing::vans(model, random, 25, true)),
    ("fleets-200", 100, |model, random| routing::fleets(model, random, 200)),
    ("shipments-12", 100, |model, random| routing::shipments(model, random, 12)),
    ("quadratic-assignment-14", 60, |model, random| routing::quadratic_assignment(model, random, 14)),
    ("knapsack-30x4", 150, |model, random| linear::knapsack(model, random, 30, 4)),
    ("knapsack-150x10", 60, |model, random| linear::knapsack(model, random, 150, 10)),
    ("set-cover-150", 150, |model, random| linear::set_cover(model, random, 150)),
    ("set-cover-600", 60, |model, random| linear::set_cover(model, random, 600)),
    ("facilities-12", 150, |model, random| linear::facilities(model, random, 12)),
    ("facilities-30", 200, |model, random| linear::facilities(model, random, 30)),
    ("agents-8x50", 60, |model, random| linear::agents(model, random, 8, 50)),
    ("lot-sizing-4x10", 60, |model, random| linear::lot_sizing(model, random, 4, 10)),
    ("bins-60", 60, |model, random| linear::bins(model, random, 60)),
    ("colouring-90", 60, |model, random| logic::colouring(model, random, 90)),
    ("rooms-45", 350, |model, random| logic::rooms(model, random, 45)),
    ("soft-clauses-70", 150, |model, random| logic::soft_clauses(model, random, 70)),
    ("planted-clauses-500", 150, |model, random| logic::clauses(model, random, 500, 2000, true)),
    ("refuted-clauses-200", 150, |model, random| logic::clauses(model, random, 200, 920, false)),
    ("max-cut-60", 60, |model, random| logic::max_cut(model, random, 60)),
    ("positions-8", 250, |model, random| logic::positions(model, random, 8)),
    ("roster-12", 150, |model, random| logic::roster(model, random, 12)),
    ("golomb-7", 150, |model, _| logic::golomb(model, 7)),
    ("latin-square-28", 150, |model, random| logic::latin_square(model, random, 28)),
];

/// The source of a problem's data.
pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new() -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(1))
    }

    fn within(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.0.random_range(range)
    }

    fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end)
    }

    fn list(&mut self, count: usize, range: RangeInclusive<i64>) -> Vec<i64> {
        (0..count).map(|_| self.within(range.clone())).collect()
    }

    fn permutation(&mut self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        order.shuffle(&mut self.0);
        order
    }

    /// The distances between points in a square of side 100.
    fn distances(&mut self, count: usize) -> Vec<Vec<i64>> {
        let (x, y) = (self.list(count, 0..=100), self.list(count, 0..=100));
        let distance = |i: usize, j: usize| ((x[i] - x[j]).pow(2) + (y[i] - y[j]).pow(2)).isqrt();
        (0..count).map(|i| (0..count).map(|j| distance(i, j)).collect()).collect()
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|j| (0..j).map(move |i| (i, j)))
}

fn weighted<X: Into<Expr>>(weights: &[i64], xs: impl IntoIterator<Item = X>) -> Expr {
    sum(weights.iter().zip(xs).map(|(&weight, x)| weight * x.into()))
}
