//! Equations on wide variables, and rows with decimals.

use conche_model::constraints::modulo;
use conche_model::{Assignment, Checker, Expr, Kind, Model, RealExpr};
use conche_presolve::{Reduced, Settings, presolve};
use rand::{Rng, SeedableRng};

use crate::harness::{Random, assignments, check_on, count, has_effect, has_implied, is_refuted, pick};

/// The domains are too wide to list, so the candidates lie around the origin.
#[test]
fn equations_on_wide_variables() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let xs = [model.int("x", ..), model.int("y", -(1 << 30)..=1 << 30), model.int("z", -3..=3)];
        let (planted, shift) = ([(); 3].map(|()| random.random_range(-3..=3)), pick(random, &[0, 0, 1]));
        for _ in 0..random.random_range(2..=3) {
            let weights = [random.random_range(1..=4), random.random_range(-4..=4), pick(random, &[0, 0, 2, -3])];
            let constant: i64 = weights.iter().zip(planted).map(|(weight, value)| weight * value).sum();
            model.post(Expr::weighted(weights.into_iter().zip(xs)).eq(constant + shift));
        }
        let point = |code: i64| {
            let mut values = Assignment::new(&model);
            values.set_all([code % 25 - 12, code / 25 % 25 - 12, code / 625 - 3]);
            values
        };
        check_on(&model, |_| (0..25 * 25 * 7).map(point).collect())
    };
    let all: Vec<Reduced> = (0..120).map(reduce).collect();
    assert!(count(&all, |reduced| has_effect(reduced, "Equations") || is_refuted(reduced)) > 60);
}

#[test]
fn remainders_of_a_wide_variable() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (x, planted) = (model.int("x", ..), random.random_range(-3000..=3000));
        for divisor in [pick(random, &[6, 10, -14]), pick(random, &[15, 21]), pick(random, &[44, 53])] {
            let (sign, offset) = (pick(random, &[1, -1]), random.random_range(-2..=2));
            let remainder = (sign * planted + offset) % divisor + i64::from(random.random_ratio(1, 8));
            model.post(modulo(sign * x + offset, divisor, remainder));
        }
        let point = |value| {
            let mut values = Assignment::new(&model);
            values.set(x, value);
            values
        };
        check_on(&model, |_| (-5000..=5000).map(point).collect())
    };
    assert!(
        count(&(0..60).map(reduce).collect::<Vec<_>>(), |reduced| has_implied(reduced) || is_refuted(reduced)) > 20
    );
}

#[test]
fn decimal_rows_on_integers_become_linear_constraints() {
    let mut model = Model::new();
    let (x, y, fits) = (model.int("x", 0..=6), model.int("y", -2..=6), model.bool("fits"));
    let price = || 1.1 * RealExpr::from(x) + RealExpr::from(y) / 4.0;
    model.post(price().ne(2.2));
    model.post(fits.iff(price().le(3.3)));
    let reduced = presolve(&model, &Settings::default()).unwrap().model;
    assert!(!reduced.constraints().iter().any(Kind::has_reals));
    for values in assignments(&model) {
        let cents = 110 * values.get(x) + 25 * values.get(y);
        let is_solution = cents != 220 && values.is_true(fits) == (cents <= 330);
        assert_eq!(Checker::default().check(&reduced, &values).is_ok(), is_solution, "{values:?}");
    }
}
