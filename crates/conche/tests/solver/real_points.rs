//! With checked points, no false point is given out, and no proof rests on a box that was skipped.

use std::ops::RangeInclusive;

use conche::{Answer, Limits, Model, Options, Portfolio, RealExpr, Status};

use crate::agreement::LEARNERS;

const ALL: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

/// The status and the solution under each learner, and on threads.
fn answers(model: &Model) -> Vec<(Status, Option<conche::Solution>)> {
    let options = Options::new().checked_points(true).limits(Limits::new().nodes(3000));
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
        assert!(!model.solver().unwrap().solve().solution.unwrap().is_checked());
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
    let mut solver = model.solver_with(Options::new().checked_points(true)).unwrap();
    assert_eq!(solver.solve().status, Status::Unbounded);
    solver.assume([y.le(4.0)]).unwrap();
    let answer = solver.solve();
    assert_eq!((answer.status, answer.solution.unwrap().real(x)), (Status::Complete, Some(8.0)));
}
