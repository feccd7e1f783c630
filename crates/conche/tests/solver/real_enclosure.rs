//! No constraint on reals cuts off a true point. The platform's float functions are the truth.

use conche::constraints::real_element;
use conche::{Constraint, Model, RealExpr, RealVar};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

type Function = (&'static str, fn(RealVar, RealVar) -> RealExpr, fn(f64, f64) -> f64);

macro_rules! unary {
    ($($name:ident),*) => { [$((stringify!($name), |x, _| x.$name(), |x, _| x.$name())),*] };
}

const UNARY: [Function; 18] =
    unary!(abs, sqrt, exp, ln, log2, log10, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh);

const OTHERS: [Function; 10] = [
    ("neg", |x, _| -x, |x, _| -x),
    ("square", |x, _| x * x, |x, _| x * x),
    ("cube", |x, _| x.pow(3.0), |x, _| x.powi(3)),
    ("add", |x, y| x + y, |x, y| x + y),
    ("sub", |x, y| x - y, |x, y| x - y),
    ("mul", |x, y| x * y, |x, y| x * y),
    ("div", |x, y| x / y, |x, y| x / y),
    ("min", |x, y| x.min(y), f64::min),
    ("max", |x, y| x.max(y), f64::max),
    ("pow", |x, y| x.pow(y), f64::powf),
];

/// Often zero, a pole, a turning point, the end of a function's domain, or very small or large.
fn point(random: &mut Random) -> f64 {
    use std::f64::consts::{FRAC_PI_2, PI};
    const SPECIAL: [f64; 12] = [0.0, 0.0, 1.0, 1.0, 2.0, 0.5, FRAC_PI_2, PI, 1e-70, 1e-9, 1e15, 1e70];

    let special = SPECIAL[random.random_range(0..SPECIAL.len())];
    let magnitude = match random.random_range(0..5) {
        0 => random.random_range(0.0..4.0),
        1 if special > 0.0 => special.next_down(),
        _ => special,
    };
    if magnitude > 0.0 && random.random() { -magnitude } else { magnitude }
}

/// A variable that may take `value`, and that search does not split unless it is unbounded.
fn around(model: &mut Model, random: &mut Random, value: f64) -> RealVar {
    let mut reach = || [0.0, 0.0, 1e-9, 0.5, 7.0, f64::INFINITY][random.random_range(0..6)];
    let var = model.real("", value - reach()..=value + reach());
    model.set_precision(var, f64::MAX);
    var
}

/// Whether the first fixpoint keeps `points`.
fn keeps(model: &Model, points: &[(RealVar, f64)]) -> bool {
    let mut solver = model.solver().unwrap();
    if solver.propagate([]).unwrap().is_none() {
        return false;
    }
    points.iter().all(|&(var, value)| solver.real_view(var).unwrap().interval(solver.engine()).contains(value))
}

#[test]
fn each_function_keeps_its_true_points() {
    let mut random = Random::seed_from_u64(1);
    for (name, build, truth) in UNARY.into_iter().chain(OTHERS) {
        for _ in 0..300 {
            let (a, b, mut model) = (point(&mut random), point(&mut random), Model::new());
            let (x, y) = (around(&mut model, &mut random, a), around(&mut model, &mut random, b));
            let value = truth(a, b);
            let constraint = if value.is_finite() {
                // The slack covers the rounding of the truth.
                let slack = 1e-9 * value.abs() + 1e-300;
                let z = model.real("", value - slack..=value + slack);
                match random.random_range(0..4) {
                    0 => build(x, y).eq(z),
                    1 => !build(x, y).ne(z),
                    2 => !build(x, y).gt(z),
                    _ => build(x, y).gt(z),
                }
            } else if value.is_nan() || a == 0.0 || (name, b) == ("div", 0.0) || name == "atanh" {
                !build(x, y).le(point(&mut random)).or(build(x, y).ge(0.0))
            } else {
                build(x, y).abs().ge(1e300)
            };
            let holds = model.bool("");
            model.post(holds.iff(constraint));
            let is_forced: bool = random.random();
            if is_forced {
                model.post(holds);
            }
            assert!(keeps(&model, &[(x, a), (y, b)]), "{name}({a:e}, {b:e}) in {model:?}");
            let values = model.solver().unwrap().propagate([holds.var()]).unwrap().unwrap();
            assert!(values[0].contains(1), "{name}({a:e}, {b:e}) is taken for false in {model:?}");
        }
    }
}

#[test]
fn each_function_refutes_a_wrong_value() {
    for (name, build, truth) in UNARY.into_iter().chain(OTHERS) {
        let a = if name == "acosh" { 1.5 } else { 0.75 };
        let mut model = Model::new();
        let (x, y) = (model.real("", a..=a), model.real("", 0.3..=0.3));
        model.post((build(x, y) - truth(a, 0.3)).abs().ge(1e-9));
        assert!(!keeps(&model, &[]), "{name}");
    }
}

#[test]
fn comparisons_and_element_keep_their_true_points() {
    let mut random = Random::seed_from_u64(2);
    for _ in 0..500 {
        let (a, b, mut model) = (point(&mut random), point(&mut random), Model::new());
        let (x, y) = (around(&mut model, &mut random, a), around(&mut model, &mut random, b));
        let (index, floor) = (model.int("", -1..=3), model.int("", i64::MIN..=i64::MAX));
        let cases: [(Constraint, bool); 7] = [
            (x.eq(y), a == b),
            (x.ne(y), a != b),
            (x.le(y), a <= b),
            (x.lt(y), a < b),
            (x.ge(y), a >= b),
            (x.gt(y), a > b),
            (real_element(index, [RealExpr::from(x), b.into()], y), true),
        ];
        cases.into_iter().for_each(|(constraint, holds)| _ = model.post(if holds { constraint } else { !constraint }));
        if a.abs() < 1e18 {
            model.post((x - floor).ge(0.0).and((x - floor).lt(1.0)));
        }
        assert!(keeps(&model, &[(x, a), (y, b)]), "{a:e} and {b:e} in {model:?}");
    }
}
