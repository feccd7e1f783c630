//! No false point is given out, and no proof rests on a box that was skipped.

use std::ops::RangeInclusive;

use conche::{Answer, Constraint, Limits, Model, Objective, Options, Portfolio, RealExpr, Status};
use conche_model::Assignment;

use crate::agreement::LEARNERS;

const ALL: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

/// The status and the solution under each learner, and on threads.
fn answers(model: &Model) -> Vec<(Status, Option<conche::Solution>)> {
    let options = Options::new().limits(Limits::new().nodes(3000));
    let alone = LEARNERS.map(|learner| model.solver_with(options.clone().learner(learner)).unwrap().solve());
    let team = Portfolio::new(model, options, 2).solve().unwrap();
    alone.into_iter().map(|it: Answer| (it.status, it.solution)).chain([(team.status, team.solution)]).collect()
}

#[test]
fn a_box_that_holds_no_solution_is_given_out_only_as_a_box() {
    // Intervals cannot refute the first, since its sides are equal everywhere, nor the second far from 0.
    for is_strict in [true, false] {
        let mut model = Model::new();
        let x = model.real("x", if is_strict { 1.0..=1.00001 } else { 1e17..=1.000000000001e17 });
        model.post(if is_strict { x.exp().ln().lt(x) } else { (x.abs().sqrt().pow(2.0) + 1.0 - x).eq(0.0) });
        assert!(answers(&model).iter().all(|(status, solution)| solution.is_none() && !status.is_proved()));
        assert!(model.solver().unwrap().boxes().unwrap().next().unwrap().solution().is_none());
    }
}

#[test]
fn contradictions_that_intervals_miss_give_no_solution() {
    let mut products = Model::new();
    let [x, y] = ["x", "y"].map(|name| products.real(name, ALL));
    products.post((x * y).eq(1.0));
    products.post((x * y).eq(2.0));

    let mut squares = Model::new();
    let [x, y] = ["x", "y"].map(|name| squares.real(name, 1.0..=10.0));
    squares.post(x.lt(y));
    squares.post((y * y).lt(x * x));
    squares.minimize_real(x, 0.0);

    for model in [products, squares] {
        for (status, solution) in answers(&model) {
            assert!(solution.is_none() && !matches!(status, Status::Satisfied | Status::Complete), "{status:?}");
        }
        let solver = model.solver_with(Options::new().limits(Limits::new().nodes(3000))).unwrap();
        assert_ne!(solver.minimal_conflict().unwrap().status, Status::Satisfied);
    }
}

#[test]
fn a_skipped_box_forfeits_the_optimum_only_if_it_may_be_better() {
    for is_better in [true, false] {
        let mut model = Model::new();
        let (x, cost, is_odd) = (model.real("x", 1.0..=1.000001), model.real("cost", ALL), model.bool("odd"));
        model.post(is_odd.implies(x.exp().ln().lt(x)));
        model.post(cost.eq(RealExpr::from(is_odd) * if is_better { -1.0 } else { 1.0 }));
        model.minimize_real(cost, 0.0);
        for (status, solution) in answers(&model) {
            assert!(solution.is_none_or(|solution| !solution[is_odd]));
            assert_eq!(status.is_proved(), !is_better, "{status:?}");
        }
    }
}

#[test]
fn a_box_is_split_beyond_its_precision_to_find_a_point() {
    let mut model = Model::new();
    let x = model.real("x", 0.0..=1.0);
    model.set_precision(x, 1.0);
    // The repeated variable hides the narrow peak from propagation.
    model.post((x * (0.7391 - x)).gt(0.13656));
    for (_, solution) in answers(&model) {
        let x = solution.unwrap().real(x).unwrap();
        assert!(x * (0.7391 - x) > 0.13656);
    }
}

#[test]
fn nonlinear_models_are_solved_at_any_magnitude() {
    for power in [1.0, 30.0, 300.0] {
        let mut model = Model::new();
        let (x, y) = (model.real("x", 0.0..=power), model.real("y", ALL));
        model.post(x.exp().eq(y));
        model.maximize_real(y, 0.0);
        for (status, solution) in answers(&model) {
            assert_eq!(status, Status::Complete);
            assert!((solution.unwrap().real(y).unwrap() / power.exp() - 1.0).abs() < 1e-6);
        }
    }
}

#[test]
fn opposite_comparisons_are_never_both_true() {
    let mut model = Model::new();
    let (x, y) = (model.real("x", 0.0..=1.0), model.real("y", 0.0..=1.0));
    let truths = [x.le(y), y.lt(x), x.eq(y), x.ne(y)].map(|comparison| {
        let truth = model.bool("");
        model.post(truth.iff(comparison));
        truth
    });
    model.maximize(truths.into_iter().sum::<conche::Expr>());
    for (status, solution) in answers(&model) {
        let solution = solution.unwrap();
        let [x, y] = [x, y].map(|var| solution.real(var).unwrap());
        assert_eq!((status, truths.map(|truth| solution[truth])), (Status::Complete, [x <= y, y < x, x == y, x != y]));
    }
}

#[test]
fn an_objective_is_unbounded_only_along_a_ray_that_keeps_every_constraint() {
    let mut model = Model::new();
    let (x, y, b, real) = (model.int("x", ..), model.int("y", ..), model.bool("b"), model.real("real", ALL));
    model.maximize(x);
    let unbounded = [
        x.ge(y + 3),
        (3 * x).eq(7 * y).and(x.ne(y + 1)),
        b.implies(x.le(5)).and(b.or(x.le(y))),
        (real / 3.0).eq(x).and(real.gt(y)),
    ];
    let bounded = [
        x.le(y).and(y.le(5)),
        x.le(5).or(x.le(7)),
        b.iff(x.le(9)).and(b.or(x.le(20))),
        conche::constraints::times(x, x, y).and(y.le(50)),
        // The ray of the relaxation is nearly one, and the optimum is out of the integers' reach.
        real.ge(x).and(real.le(RealExpr::from(x) * (1.0 - f64::EPSILON) + 1e6)),
    ];
    for (constraint, is_unbounded) in unbounded.map(|it| (it, true)).into_iter().chain(bounded.map(|it| (it, false))) {
        let mut model = model.clone();
        model.post(constraint.clone());
        for (status, _) in answers(&model) {
            assert_eq!(status == Status::Unbounded, is_unbounded, "{status:?} for {constraint:?}");
        }
    }
}

#[test]
fn an_assumption_can_bound_an_objective() {
    let mut model = Model::new();
    let (x, y) = (model.real("x", ALL), model.real("y", ALL));
    model.post(x.le(2.0 * y));
    model.maximize_real(x, 0.0);
    let mut solver = model.solver_with(Options::new()).unwrap();
    assert_eq!(solver.solve().status, Status::Unbounded);
    solver.assume([y.le(4.0)]).unwrap();
    let answer = solver.solve();
    assert_eq!((answer.status, answer.solution.unwrap().real(x)), (Status::Complete, Some(8.0)));
}

#[test]
fn an_earlier_objective_can_bound_a_later_one() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 0..), model.int("y", 3..));
    model.post(x.le(2 * y));
    model.maximize(x);
    let answer = model.solver().unwrap().lexicographic([Objective::minimize(y), Objective::maximize(x)]).unwrap();
    assert_eq!((answer.status, answer.solution.unwrap()[x]), (Status::Complete, 6));
}

#[test]
fn a_ray_keeps_the_part_of_a_disjunction_that_is_true() {
    let mut model = Model::new();
    let (x, y, b) = (model.real("x", ALL), model.real("y", 0.0..=1.0), model.bool("b"));
    model.post(b.iff(y.le(0.0).or(x.le(5.0))));
    model.maximize_real(x, 0.0);
    let mut values = Assignment::new(&model);
    values.set(b.var(), 1);
    for (at, is_ray) in [(0.0, true), (1e-7, false)] {
        values.set_real(y, at);
        assert_eq!(conche_reals::has_ray(&model, [], &values), is_ray);
    }
}

#[test]
fn a_comparison_that_a_boolean_implies_gets_no_tolerance() {
    let mut model = Model::new();
    let (x, y, b) = (model.real("x", ALL), model.real("y", ALL), model.bool("b"));
    let mut values = Assignment::new(&model);
    values.set(b.var(), 1);
    values.set_real(x, 1e-7);
    let passes = |constraint: Constraint| values.satisfies(&model, constraint.kind());
    assert!(passes(b.implies(y.lt(x))));
    for opposite in [x.le(y), x.eq(y), !y.lt(x)] {
        assert!(passes(opposite.clone()));
        assert!(!passes(b.implies(opposite.clone())) && !passes(opposite.or(!b)));
    }
}

#[test]
fn a_large_number_stretches_the_tolerance_only_where_it_is_rounded() {
    let mut model = Model::new();
    let [small, large, next] = [(); 3].map(|()| model.real("", ALL));
    let mut values = Assignment::new(&model);
    [(small, 1.0), (large, 1e14), (next, 1e14 + 1.0)].into_iter().for_each(|(x, at)| values.set_real(x, at));
    let broken = [
        (small + 1e15).ln().eq(0.0),
        (small / (small + 1e15)).le(-1.0),
        large.abs().eq(next),
        large.max(small).eq(next),
        (large * small).eq(next),
    ];
    let passed: Vec<_> = broken.iter().filter(|it| values.satisfies(&model, it.kind())).collect();
    assert!(passed.is_empty(), "{passed:?}");
    assert!(values.satisfies(&model, large.ln().exp().eq(next).kind()));
}

#[test]
fn the_listed_boxes_cover_every_solution() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.real(name, 0.0..=1.0));
    [x, y].into_iter().for_each(|real| model.set_precision(real, 0.25));
    model.post((x + y).le(1.5));
    model.post((x - y).le(0.5));
    let solutions: Vec<_> = model.solver().unwrap().solutions().collect();
    let grid = || (0..=32).map(|step| f64::from(step) / 32.0);
    for (a, b) in grid().flat_map(|a| grid().map(move |b| (a, b))).filter(|(a, b)| a + b <= 1.5 && a - b <= 0.5) {
        let covers = |it: &conche::Solution| it.interval(x).unwrap().contains(a) && it.interval(y).unwrap().contains(b);
        assert!(solutions.iter().any(covers), "({a}, {b}) is in no box");
    }
}

/// A model with the square of a sum of so many reals, each from `least` to 1.
fn square_of_sum(terms: usize, least: f64) -> (Model, conche::RealVar) {
    let mut model = Model::new();
    let parts: Vec<_> = (0..terms).map(|_| model.real("", 0.0..=1.0)).collect();
    for part in &parts {
        model.post(part.ge(least));
    }
    let (sum, square) = (model.real("sum", 0.0..=99.0), model.real("square", 0.0..=999.0));
    model.post(sum.eq(parts.into_iter().map(RealExpr::from).sum::<RealExpr>()));
    model.post(square.eq(sum * sum));
    (model, square)
}

#[test]
fn a_long_sum_refutes_an_exact_tie() {
    let (mut model, square) = square_of_sum(11, 0.0);
    model.post(square.gt(121.0));
    assert!(answers(&model).iter().all(|(status, _)| *status == Status::Infeasible));
}

#[test]
fn an_objective_gains_nothing_from_an_exact_tie_of_a_long_sum() {
    let (mut model, square) = square_of_sum(13, 1.0);
    let is_above = model.bool("is_above");
    model.post(is_above.iff(square.gt(169.0)));
    model.maximize(is_above);
    for (status, solution) in answers(&model) {
        assert_eq!((status, solution.unwrap().objective()), (Status::Complete, Some(0)));
    }
}
