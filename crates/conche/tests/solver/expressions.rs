//! Expressions that are not linear, against Rust's own arithmetic.

use std::sync::Arc;

use conche::constraints::all_different;
use conche::expressions::{count, element, if_else, max, min, sum};
use conche::{Branching, Constraint, Expr, IntVar, MAX_VALUE, Model, Objective, Options, Status, constraint};
use rand::Rng;

use crate::agreement::LEARNERS;
use crate::random::{Case, Truth};

/// The value of an expression, if it is defined.
type Partial = Arc<dyn Fn(&[i64]) -> Option<i64> + Send + Sync>;

pub(crate) fn value(case: &mut Case, depth: usize) -> (Expr, Partial) {
    if depth == 0 || case.random.random_bool(0.2) {
        let (place, constant) = (case.random.random_range(0..case.vars.len()), case.random.random_range(-2..4));
        let is_constant = case.random.random_bool(0.2);
        let expr = if is_constant { constant.into() } else { case.vars[place].into() };
        return (expr, Arc::new(move |v| Some(if is_constant { constant } else { v[place] })));
    }
    let [(x, f), (y, g), (z, h)] = [(); 3].map(|()| value(case, depth - 1));
    let (condition, holds) = comparison(case, depth - 1);
    match case.random.random_range(0..13) {
        0 => (x * y, Arc::new(move |v| Some(f(v)? * g(v)?))),
        1 => (x / y, Arc::new(move |v| f(v)?.checked_div(g(v)?))),
        2 => (x % y, Arc::new(move |v| f(v)?.checked_rem(g(v)?))),
        3 => ((x - y).abs(), Arc::new(move |v| Some((f(v)? - g(v)?).abs()))),
        4 => (x.min(y).min(z), Arc::new(move |v| Some(f(v)?.min(g(v)?).min(h(v)?)))),
        5 => (max([x, y]).min(z), Arc::new(move |v| Some(f(v)?.max(g(v)?).min(h(v)?)))),
        6 => (element(x, [y, z]), Arc::new(move |v| [&g, &h].get(usize::try_from(f(v)?).ok()?)?(v))),
        7 => (element(x, [4, -1, 2]), Arc::new(move |v| [4, -1, 2].get(usize::try_from(f(v)?).ok()?).copied())),
        8 => (if_else(condition, x, y), Arc::new(move |v| if holds(v) { f(v) } else { g(v) })),
        9 => (2 * condition - x, Arc::new(move |v| Some(2 * i64::from(holds(v)) - f(v)?))),
        10 => (
            count([x, y], z),
            Arc::new(move |v| Some([f(v), g(v)].iter().filter(|&&x| x.is_some() && x == h(v)).count() as i64)),
        ),
        11 => (x.clone() * x, Arc::new(move |v| Some(f(v)?.pow(2)))),
        _ => (sum([x.clone(), y, x.max(z)]), Arc::new(move |v| Some(f(v)? + g(v)? + f(v)?.max(h(v)?)))),
    }
}

pub(crate) fn comparison(case: &mut Case, depth: usize) -> (Constraint, Truth) {
    let [(x, f), (y, g)] = [depth, depth.min(1)].map(|depth| value(case, depth));
    let (other, truth) = case.constraint(1);
    let test = |test: fn(i64, i64) -> bool| move |v: &[i64]| f(v).zip(g(v)).is_some_and(|(x, y)| test(x, y));
    let (plain, holds): (Constraint, Truth) = match case.random.random_range(0..5) {
        0 => (x.eq(y), Arc::new(test(|x, y| x == y))),
        1 => (x.ne(y), Arc::new(test(|x, y| x != y))),
        2 => (all_different([x, y]), Arc::new(test(|x, y| x != y))),
        3 => ((x + y).is_in([-1, 0, 2, 3]), Arc::new(test(|x, y| [-1, 0, 2, 3].contains(&(x + y))))),
        _ => (x.le(y), Arc::new(test(|x, y| x <= y))),
    };
    match case.random.random_range(0..7) {
        0 => (!plain, Arc::new(move |v| !holds(v))),
        1 => (other.implies(plain), Arc::new(move |v| !truth(v) || holds(v))),
        2 => (other.iff(plain), Arc::new(move |v| truth(v) == holds(v))),
        _ => (plain, holds),
    }
}

#[test]
fn a_constraint_on_any_expressions_has_the_solutions_of_its_definition() {
    let mut with_solutions = 0;
    for seed in 0..1200 {
        let mut case = Case::new(seed);
        let (constraint, truth) = comparison(&mut case, 2);
        let (before, options) = (case.expected(&case.truths), Options::new().learner(LEARNERS[seed as usize % 5]));
        case.truths.push(truth);
        let expected = case.expected(&case.truths);
        with_solutions += usize::from(!expected.is_empty() && expected != before);

        // In a scope, as an assumption and for good, so that the later uses share the definitions of the first.
        let mut solver = case.model.solver_with(options.clone()).unwrap();
        solver.push();
        solver.post(constraint.clone()).unwrap();
        case.assert_lists(solver.solutions(), &expected, &format!("seed {seed}, in a scope"));
        solver.pop();
        case.assert_lists(solver.solutions(), &before, &format!("seed {seed}, popped"));
        solver.assume([constraint.clone()]).unwrap();
        case.assert_lists(solver.solutions(), &expected, &format!("seed {seed}, assumed"));

        case.model.post(constraint);
        let mut solver = case.model.solver_with(options).unwrap();
        case.assert_lists(solver.solutions(), &expected, &format!("seed {seed}"));
        assert!(solver.status().is_proved(), "seed {seed}");
    }
    assert!(with_solutions > 150, "{with_solutions}");
}

#[test]
fn a_solution_and_an_objective_give_an_expression_its_value() {
    let mut optimized = 0;
    for seed in 0..800 {
        let mut case = Case::new(seed);
        let (expr, value) = value(&mut case, 3);
        let options = Options::new().record(case.vars.clone());
        for solution in case.model.solver_with(options.clone()).unwrap().solutions().take(8) {
            let values: Vec<i64> = case.vars.iter().map(|&var| solution[var]).collect();
            assert_eq!(solution.get(&expr), value(&values), "seed {seed}");
        }
        let best = case.brute_force(&case.truths).iter().filter_map(|values| value(values)).max();
        let mut direct = case.model.clone();
        direct.maximize(&expr);
        match direct.solver() {
            Ok(mut solver) => assert_eq!(solver.solve().solution.and_then(|it| it.objective()), best, "seed {seed}"),
            Err(error) => assert!(error.to_string().contains("may be undefined"), "seed {seed}: {error}"),
        }
        optimized += usize::from(direct.error().is_none() && best.is_some());
        let named = case.model.define("value", expr);
        case.model.maximize(named);
        assert_eq!(case.model.solver().unwrap().solve().solution.map(|it| it[named]), best, "seed {seed}");
    }
    assert!(optimized > 100, "{optimized}");
}

#[test]
fn the_macro_takes_comparisons_as_they_are_written() {
    let mut model = Model::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| model.int(name, -2..=3));
    let both = x + y;
    type Test = fn(i64, i64, i64) -> bool;
    let cases: [(Constraint, Test); 7] = [
        (constraint!(x + 2 * y <= z), |x, y, z| x + 2 * y <= z),
        (constraint!(1 > x * y), |x, y, _| 1 > x * y),
        (constraint!(-1 <= both < z != 2), |x, y, z| -1 <= x + y && x + y < z && z != 2),
        (constraint!(both == z), |x, y, z| x + y == z),
        (constraint!([x, y].iter().sum::<Expr>() >= z.abs()), |x, y, z| x + y >= z.abs()),
        (constraint!(x != y), |x, y, _| x != y),
        (constraint!(constraint!(x < y) + constraint!(y < z) == 1), |x, y, z| (x < y) != (y < z)),
    ];
    for solution in model.solver().unwrap().solutions() {
        for (place, (constraint, test)) in cases.iter().enumerate() {
            assert_eq!(solution.get(constraint), Some(test(solution[x], solution[y], solution[z]).into()), "{place}");
        }
    }
}

#[test]
fn a_matrix_has_named_rows_and_columns() {
    let mut model = Model::new();
    let square = model.int_matrix("s", 3, 3, 1..=3);
    let flags = model.bool_matrix("f", 0, 2);
    square.rows().for_each(|row| _ = model.post(all_different(row)));
    square.columns().for_each(|column| _ = model.post(all_different(column)));
    assert_eq!((model.name(square[1][2]), flags.columns().len()), (Some("s[1][2]"), 2));
    assert_eq!(model.solver().unwrap().solutions().count(), 12, "the Latin squares of order 3");
}

#[test]
fn sides_without_bounds_stay_open() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 3..), model.int("y", ..=-2));
    model.post((x * y).eq(-35).and((x / y).eq(-1)).and((x % 4).eq(3)).and(y.abs().lt(x.max(y))));
    let solution = model.solver().unwrap().solve().solution.unwrap();
    assert_eq!((solution[x], solution[y]), (7, -5));
}

#[test]
fn sharing_and_long_chains_cost_little() {
    let mut model = Model::new();
    let (x, xs) = (model.int("x", -1..=1), model.ints("y", 3000, 0..=0));
    // As a tree, this has 2^80 leaves.
    let power = (0..80).fold(1 / x, |power, _| power.clone() * power);
    model.post(power.clone().eq(1));
    model.post(xs.iter().fold(Expr::from(x), Expr::max).eq(1));
    assert!(model.var_count() < 3300);
    assert_eq!(model.solver().unwrap().solve().solution.unwrap().get(power + x), Some(2));
}

#[test]
fn a_faulty_expression_is_an_error_that_names_its_cause() {
    let (mut model, foreign) = (Model::new(), Model::new().int("z", 0..=1));
    let (x, wide) = (model.int("x", 0..=3), model.int("wide", 0..=MAX_VALUE / 2));
    let none: [IntVar; 0] = [];
    for (expr, cause) in [
        (min(none), "`min` has no values"),
        (element(x, none), "`element` has no values"),
        (wide * wide, "too large"),
        (x.abs() * i64::MAX * 2, "overflows"),
        (x * foreign, "another model"),
        (Expr::from(foreign.eq(0)), "another model"),
        ((0..100_000).fold(Expr::from(x), |inner, _| inner.abs() - 1), "nests more than"),
        ((0..100_000).fold(Expr::from(x), |inner, _| inner.eq(1).into()), "nests more than"),
    ] {
        let mut faulty = model.clone();
        faulty.post_named("rule", expr.clone().le(3));
        let error = faulty.solver().unwrap_err().to_string();
        assert!(error.starts_with("constraint rule") && error.contains(cause), "{error}");

        let mut solver = model.solver().unwrap();
        assert!(solver.post(expr.clone().le(3)).unwrap_err().to_string().contains(cause));
        assert!(solver.set_objective(Objective::minimize(expr)).unwrap_err().to_string().contains(cause));
        assert_eq!(solver.solve().status, Status::Satisfied);
    }
    let mut unnamed = model.clone();
    unnamed.post((x.abs() + wide * wide).le(3));
    assert!(unnamed.solver().unwrap_err().to_string().contains(&format!("at {}:{}", file!(), line!() - 1)));
    model.branch(Branching::hints([(x.abs(), 1)]));
    assert!(model.solver().unwrap_err().to_string().contains("`Model::define`"));
}

#[test]
fn sets_and_reals_take_any_expression() {
    let mut model = Model::new();
    let (x, set, real) = (model.int("x", -3..=3), model.set("s", 4..=4), model.real("r", 0.0..=9.0));
    model.post(set.contains(x * x).and(real.eq(x.max(-1) + 2)).and(real.le(2.0)));
    let solution = model.solver().unwrap().solve().solution.unwrap();
    assert_eq!((solution[x], solution.real(real), solution.get(set.contains(x.abs() + 2))), (-2, Some(1.0), Some(1)));
}
