//! Feasibility jump on small random models: all that it finds is a solution, and it finds nearly every optimum.

use std::sync::Arc;

use conche_local::{Jump, SearchSpace};
use conche_model::constraints::{self as c, Task};
use conche_model::{Assignment, BoolVar, Checker, Constraint, Expr, IntVar, Model};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn draw(random: &mut Random, xs: &[IntVar], bs: &[BoolVar], depth: usize) -> Constraint {
    let [x, y, z, w] = xs.choose_multiple_array(random).unwrap();
    let (b, k) = (*bs.choose(random).unwrap(), random.random_range(0..=3));
    match random.random_range(0..if depth == 0 { 17 } else { 22 }) {
        0 => (x + 2 * y).le(z + k),
        1 => (x + y).eq(z + k),
        2 => x.ne(y),
        3 => x.eq(k),
        4 => x.is_in([0, k]),
        5 => b.into(),
        6 => c::all_different([x, y, z]),
        7 => c::maximum([x, y], z),
        8 => c::element(x, [2, k, 0], y),
        9 => c::element(x, [y, z, y], w),
        10 => c::times(x, y - 1, z),
        11 => c::abs(x - y, z),
        12 => c::disjunctive([Task::new(x, 2), Task::new(y, z).only_if(b)]),
        13 => c::cumulative([Task::new(x, 2).demand(2), Task::new(y, 2), Task::new(z, 1).demand(w)], 2),
        14 => c::inverse([x, y], [z, w]),
        15 => c::circuit([x, y, z]),
        16 => c::bin_packing([x, y], &[1, 2], [z, w]),
        17 => b.iff(draw(random, xs, bs, depth - 1)),
        18 => b.implies(draw(random, xs, bs, depth - 1)),
        19 => !draw(random, xs, bs, depth - 1),
        20 => draw(random, xs, bs, depth - 1).iff(draw(random, xs, bs, depth - 1)),
        _ => Constraint::any((0..2 + k / 2).map(|_| draw(random, xs, bs, depth - 1)).collect::<Vec<_>>()),
    }
}

fn solutions(model: &Model) -> Vec<Assignment> {
    let mut all = vec![Assignment::new(model)];
    for (index, variable) in model.variables().iter().enumerate() {
        let with = |values: &Assignment, value| {
            let mut values = values.clone();
            values.set(model.var(index), value);
            values
        };
        let domain = variable.domain();
        all = all.iter().flat_map(|values| domain.iter().map(move |value| with(values, value))).collect();
    }
    all.retain(|values| Checker::default().check(model, values).is_ok());
    all
}

#[test]
fn what_it_finds_is_a_solution_and_nearly_always_the_best() {
    let (mut satisfiable, mut optimal) = (0, 0);
    for seed in 0..300 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let mut xs = model.ints("x", 4, 0..=3);
        xs.push(model.int("holes", [0, 1, 3]));
        let bs = model.bools("b", 2);
        for _ in 0..3 {
            model.post(draw(&mut random, &xs, &bs, 2));
        }
        let objective = Expr::weighted(xs.iter().map(|x| (random.random_range(-3..=3), x)));
        model.minimize(&objective);

        let solutions = solutions(&model);
        let found = Jump::new(Arc::new(SearchSpace::new(&model).unwrap()), seed).run(200_000);
        satisfiable += usize::from(!solutions.is_empty());
        let Some(found) = found else { continue };
        let whole = solutions.iter().find(|values| found.iter().all(|&(var, value)| values.get(var) == value));
        let value = whole.unwrap_or_else(|| panic!("seed {seed}: {found:?} is no solution")).sum(&objective);
        optimal += usize::from(solutions.iter().all(|other| other.sum(&objective) >= value));
    }
    assert!(satisfiable > 150 && optimal * 100 >= satisfiable * 95, "{optimal} of {satisfiable}");
}

#[test]
fn only_decisions_move() {
    let mut model = Model::new();
    let (xs, total, is_large) = (model.ints("x", 3, 0..=9), model.int("total", 0..=27), model.bool("large"));
    let greatest = model.int("greatest", 0..=9);
    model.post(total.eq(xs.iter().sum::<Expr>()));
    model.post(is_large.iff(total.ge(20)));
    model.post(c::maximum(&xs, greatest));
    assert_eq!(SearchSpace::new(&model).unwrap().decisions().collect::<Vec<_>>(), xs);
}

#[test]
fn swaps_place_two_hundred_queens() {
    let mut model = Model::new();
    let rows = model.ints("row", 200, 0..=199);
    for slope in [0, 1, -1] {
        model.post(c::all_different(rows.iter().zip(0..).map(|(&row, column)| row + slope * column)));
    }
    let found = Jump::new(Arc::new(SearchSpace::new(&model).unwrap()), 1).run(50_000_000).unwrap();
    let mut values = Assignment::new(&model);
    found.into_iter().for_each(|(var, value)| values.set(var, value));
    assert_eq!(Checker::default().check(&model, &values), Ok(()));
}

#[test]
fn values_at_the_limits_do_not_overflow() {
    const LIMIT: i64 = conche_domain::MAX_VALUE;

    let mut model = Model::new();
    let (x, y, z) = (model.int("x", -LIMIT..=LIMIT), model.int("y", ..), model.int("z", ..=-LIMIT));
    let product = model.int("product", ..);
    model.post((LIMIT * x - LIMIT * y).eq(1));
    model.post(c::times(x, z, product));
    model.post(c::disjunctive([Task::new(x, LIMIT), Task::new(y, LIMIT), Task::new(z, x)]));
    model.minimize(product - z);
    let mut jump = Jump::new(Arc::new(SearchSpace::new(&model).unwrap()), 0);
    jump.run(1_000_000);
    assert!(jump.work() >= 1_000_000);
}

#[test]
fn a_divisor_is_never_zero() {
    let mut model = Model::new();
    let [x, y, quotient] = ["x", "y", "quotient"].map(|name| model.int(name, -5..=5));
    model.post(c::div(x, y, quotient));
    let found = Jump::new(Arc::new(SearchSpace::new(&model).unwrap()), 0).run(100_000).unwrap();
    assert!(found.iter().any(|&(var, value)| var.index() == y.index() && value != 0));
}

#[test]
fn a_custom_check_sees_only_values_of_the_domains() {
    let mut model = Model::new();
    let (a, b, sum) = (model.int("a", 0..=8), model.int("b", 0..=8), model.int("sum", 0..=9));
    model.post(sum.eq(a + b));
    model.post(Constraint::custom("odd", [sum], |_, _, _| {}, |values| [false, true].repeat(5)[values[0] as usize]));
    model.maximize(a + b);
    let found = Jump::new(Arc::new(SearchSpace::new(&model).unwrap()), 0).run(100_000).unwrap();
    assert_eq!(found.iter().map(|decision| decision.1).sum::<i64>(), 9);
}
