//! Piecewise linear and nonlinear models, against a grid of points and against known optima.

use conche::{Limits, LpMode, Model, Options, RealExpr, RealVar, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::agreement::LEARNERS;

const INFINITY: f64 = f64::INFINITY;

fn checked() -> Options {
    Options::new().limits(Limits::new().nodes(20_000))
}

/// A formula of two reals and an integer, with its value, which is NaN where it has none.
type Formula = (RealExpr, Box<dyn Fn([f64; 3]) -> f64>);

/// The first four operations are piecewise linear.
fn formula(random: &mut Random, leaves: &[RealExpr; 3], depth: u32, operations: usize) -> Formula {
    let [weight, shift] = [(); 2].map(|()| f64::from(random.random_range(-20..=20)) / 10.0 + 0.05);
    if depth == 0 {
        let leaf = random.random_range(0..3);
        return (weight * leaves[leaf].clone() + shift, Box::new(move |point| weight * point[leaf] + shift));
    }
    let (x, f) = formula(random, leaves, depth - 1, operations);
    let (y, g) = formula(random, leaves, depth - 1, operations);
    let (expr, apply): (RealExpr, fn(f64, f64) -> f64) = match random.random_range(0..operations) {
        0 => (x + y, |a, b| a + b),
        1 => (x.abs() - y, |a, b| a.abs() - b),
        2 => (x.max(y), f64::max),
        3 => (x.min(y), f64::min),
        4 => (x * y, |a, b| a * b),
        5 => (x.clone() * x + y, |a, b| a * a + b),
        6 => (x.sin() + y, |a, b| a.sin() + b),
        7 => (x.sqrt() + y, |a, b| a.sqrt() + b),
        8 => (x / (y.abs() + 1.0), |a, b| a / (b.abs() + 1.0)),
        _ => (x.atan().exp() - y, |a, b| a.atan().exp() - b),
    };
    let value = move |point| {
        let (a, b) = (f(point), g(point));
        if a.is_nan() || b.is_nan() { f64::NAN } else { weight * apply(a, b) }
    };
    (weight * expr, Box::new(value))
}

/// No point of a grid may beat the proved bound, and each solution must be what it says. Returns whether it has one.
fn check_against_grid(seed: u64, operations: usize) -> bool {
    let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
    let [x, y] = ["x", "y"].map(|name| model.real(name, -2.0..=3.0));
    let (n, total) = (model.int("n", -1..=2), model.real("total", -INFINITY..=INFINITY));
    let leaves = [x.into(), y.into(), n.into()];
    let [(cost, cost_at), (first, first_at), (second, second_at), (third, third_at)] =
        [2, 2, 1, 1].map(|depth| formula(&mut random, &leaves, depth, operations));
    model.post(total.eq(cost));
    model.post(first.le(1.0));
    // The negation also holds where its side is undefined.
    model.post(second.le(0.0).or(!third.lt(0.5)));
    model.minimize_real(total, 0.0);
    let holds = |point, tolerance: f64| {
        let is_chosen = second_at(point) <= tolerance || third_at(point).is_nan() || third_at(point) >= 0.5 - tolerance;
        first_at(point) <= 1.0 + tolerance && is_chosen
    };
    let steps = || (0..=30).map(|step| -2.0 + f64::from(step) / 6.0);
    let grid = steps().flat_map(|a| steps().flat_map(move |b| (-1..=2).map(move |c| [a, b, f64::from(c)])));
    let least = grid.filter(|&point| holds(point, -1e-9)).map(&cost_at).fold(INFINITY, f64::min);

    let mut solver = model.solver_with(checked().learner(LEARNERS[seed as usize % LEARNERS.len()])).unwrap();
    let answer = solver.solve();
    let Some(best) = answer.solution else {
        assert_eq!((answer.status, least), (Status::Infeasible, INFINITY), "seed {seed}");
        return false;
    };
    let (value, bound) = (best.real_objective().unwrap(), solver.real_objective_bound().unwrap());
    let point = [best.real(x).unwrap(), best.real(y).unwrap(), best[n] as f64];
    assert_eq!(answer.status, Status::Complete, "seed {seed}");
    assert!(bound <= least + 1e-12 && value - bound <= 2e-6, "seed {seed}: {value} and {bound}, but {least}");
    // A square root may be of a rounding error below 0 here.
    assert!(cost_at(point).is_nan() || (cost_at(point) - value).abs() <= 2e-6, "seed {seed}");
    assert!(first_at(point).is_nan() || second_at(point).is_nan() || holds(point, 2e-6), "seed {seed}");
    true
}

#[test]
fn piecewise_linear_models_end_with_an_optimum_that_no_point_of_a_grid_beats() {
    assert!((0..150).filter(|&seed| check_against_grid(seed, 4)).count() > 100);
}

#[test]
fn nonlinear_models_end_with_an_optimum_that_no_point_of_a_grid_beats() {
    assert!((0..150).filter(|&seed| check_against_grid(seed, 10)).count() > 100);
}

fn minimized(model: &mut Model, cost: RealExpr) -> RealVar {
    let total = model.real("total", -INFINITY..=INFINITY);
    model.post(total.eq(cost));
    model.minimize_real(total, 0.0);
    total
}

#[track_caller]
fn assert_least(mut model: Model, cost: RealExpr, least: f64) {
    minimized(&mut model, cost);
    let answer = model.solver_with(checked()).unwrap().solve();
    let value = answer.solution.and_then(|best| best.real_objective());
    assert!(
        answer.status == Status::Complete && (value.unwrap() - least).abs() <= 1e-5,
        "{:?} at {value:?}",
        answer.status
    );
}

#[test]
fn a_least_squares_line_is_that_of_the_normal_equations() {
    let points = [(0.0, 1.1), (1.0, 2.9), (2.0, 5.2), (3.0, 6.8), (5.0, 11.9)];
    let mean = |of: fn(&(f64, f64)) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let (mean_x, mean_y) = (mean(|it| it.0), mean(|it| it.1));
    let slope = (mean(|it| it.0 * it.1) - mean_x * mean_y) / (mean(|it| it.0 * it.0) - mean_x * mean_x);
    let least = points.iter().map(|(x, y)| (mean_y + slope * (x - mean_x) - y).powi(2)).sum();
    for reach in [100.0, INFINITY] {
        let mut model = Model::new();
        let [a, b] = ["a", "b"].map(|name| model.real(name, -reach..=reach));
        assert_least(model, points.iter().map(|&(x, y)| (x * a + b - y).pow(2.0)).sum(), least);
    }
}

/// Haverly's first pooling problem, whose best profit is 400. It has a local optimum of 100.
#[test]
fn a_pool_is_blended_at_the_published_profit() {
    let mut model = Model::new();
    let [a, b, pool_x, pool_y, c_x, c_y] = [(); 6].map(|()| model.real("", 0.0..=300.0));
    let sulphur = model.real("sulphur", 1.0..=3.0);
    model.post((a + b).eq(pool_x + pool_y));
    model.post((3.0 * a + b).eq(sulphur * pool_x + sulphur * pool_y));
    for (pooled, direct, demand, limit) in [(pool_x, c_x, 100.0, 2.5), (pool_y, c_y, 200.0, 1.5)] {
        model.post((pooled + direct).le(demand));
        model.post((sulphur * pooled + 2.0 * direct).le(limit * (pooled + direct)));
    }
    let cost = 6.0 * a + 16.0 * b + 10.0 * (c_x + c_y) - 9.0 * (pool_x + c_x) - 15.0 * (pool_y + c_y);
    assert_least(model, cost, -400.0);
}

#[test]
fn a_first_solution_does_not_wait_for_the_bound() {
    for mode in [LpMode::Auto, LpMode::Off] {
        let mut model = Model::new();
        let [a, b, c, d, e] = [(); 5].map(|()| model.real("", 0.0..=7.0));
        model.post((a + b + c + d + e).le(11.0));
        minimized(&mut model, -a.max(b).max(e) - 1.5 * c - 2.5 * d);
        let options = Options::new().relaxation(mode).limits(Limits::new().nodes(500));
        assert!(model.solver_with(options).unwrap().solutions().next().is_some(), "{mode:?}");
    }
}
