//! Search on reals, under each learner, against answers that are known in closed form.

use std::f64::consts::{PI, SQRT_2};

use conche::{
    Branching, Exploration, Learner, Model, Neighborhood, Operator, Options, RealExpr, Restarts, Schedule, Solver,
    Status, VarOrder,
};

const ALL: std::ops::RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

fn solvers(model: &Model) -> impl Iterator<Item = Solver> {
    let learners = [Learner::None, Learner::Backjumping, Learner::DynamicBacktracking, Learner::Clauses, Learner::Auto];
    let searches = |options: Options| {
        let restarts = options.clone().restarts(Restarts::new(Schedule::luby(20, 2)));
        let lns = options.clone().lns(Neighborhood::random());
        [options.clone().exploration(Exploration::default()), restarts, lns, options]
    };
    let options = learners.into_iter().map(|learner| Options::new().learner(learner)).flat_map(searches);
    options.map(|options| model.solver_with(options).unwrap())
}

#[test]
fn each_root_is_in_a_box_and_each_box_at_a_root() {
    let mut model = Model::new();
    let (x, y) = (model.real("x", -7.0..=7.0), model.real("y", ALL));
    model.post((x + y).sin().eq(0.0));
    model.post((y * y).eq(2.0));
    let shifted = |y: f64| (-3..=3).map(move |turns| (f64::from(turns) * PI - y, y));
    let roots: Vec<_> = [SQRT_2, -SQRT_2].into_iter().flat_map(shifted).filter(|root| root.0.abs() <= 7.0).collect();
    for mut solver in solvers(&model) {
        let found: Vec<_> = solver.solutions().map(|it| (it.real(x).unwrap(), it.real(y).unwrap())).collect();
        assert_eq!((found.len(), solver.status()), (roots.len(), Status::Complete), "{solver:?}");
        assert!(roots.iter().all(|root| found.iter().any(|it| (it.0 - root.0).hypot(it.1 - root.1) < 1e-9)));
    }
}

#[test]
fn a_function_of_integers_is_one_solution_and_an_undefined_one_is_false() {
    let mut model = Model::new();
    let (rise, run, is_steep) = (model.int("rise", -3..=3), model.int("run", -1..=3), model.bool("steep"));
    let height = model.real("height", ALL);
    model.post(height.eq(RealExpr::from(rise).exp() * 1e12 / 3.0));
    model.post(is_steep.iff((RealExpr::from(rise) / run).ge(1.5)));
    for mut solver in solvers(&model) {
        let found: Vec<_> = solver.solutions().collect();
        assert_eq!(found.len(), 35, "{solver:?}");
        assert!(found.iter().all(|it| it[is_steep] == (it[run] != 0 && it[rise] as f64 / it[run] as f64 >= 1.5)));
    }
}

#[test]
fn the_optimum_is_met_within_the_step() {
    for step in [0.0, 0.01] {
        let mut model = Model::new();
        let (count, x, gain) = (model.int("count", 1..=4), model.real("x", 0.0..=3.0), model.real("gain", ALL));
        model.post(gain.eq(x.sin() * count - 0.3 * RealExpr::from(count).pow(2.0)));
        model.maximize_real(gain, step);
        for mut solver in solvers(&model) {
            let answer = solver.solve();
            let best = answer.solution.unwrap();
            assert!((best.real(gain).unwrap() - 0.8).abs() <= step + 1e-5, "{best} by {solver:?}");
            // With a step it is complete only if the bound was proved without the step's help.
            let bound = solver.real_objective_bound().unwrap();
            let is_at_bound = bound - best.real(gain).unwrap() <= 2e-6;
            assert_eq!(answer.status, if is_at_bound { Status::Complete } else { Status::Satisfied }, "{solver:?}");
            assert!(bound >= 0.8 && (is_at_bound || step > 0.0), "{bound} by {solver:?}");
            assert_eq!((best.objective(), solver.objective_bound()), (None, None));
        }
    }
}

#[test]
fn an_unbounded_objective_has_no_optimum() {
    let mut model = Model::new();
    let x = model.real("x", ALL);
    model.minimize_real(x, 0.0);
    let answer = model.solver().unwrap().solve();
    assert_eq!(answer.status, Status::Unbounded);
    assert!(answer.solution.unwrap().real(x).unwrap().is_finite());
}

#[test]
fn the_point_keeps_off_strict_bounds() {
    let mut model = Model::new();
    let xs = ["x", "y", "z"].map(|name| model.real(name, 0.0..=1.0));
    model.post(xs[0].gt(0.0).and(xs[0].lt(xs[1])).and(xs[1].lt(xs[2])));
    let solution = model.solver().unwrap().solve().solution.unwrap();
    let [x, y, z] = xs.map(|var| solution.real(var).unwrap());
    assert!(0.0 < x && x < y && y < z, "{solution}");
}

#[test]
fn a_branching_and_later_constraints_steer_the_search() {
    let mut model = Model::new();
    let x = model.real("x", 0.0..=0.1);
    model.branch(Branching::reals(&model, [x], VarOrder::Input, Operator::ReverseSplit));
    let mut solver = model.solver().unwrap();
    assert_eq!(solver.solve().solution.unwrap().to_string(), "x = 0.1");
    let y = solver.extend(|model| model.real("y", ALL)).unwrap();
    solver.post(y.abs().eq(x + 1.0)).unwrap();
    assert_eq!(solver.solve().solution.unwrap().real(y).map(|y| (y.abs() - 1.1).abs() < 1e-9), Some(true));
    solver.post((y * y).ge(2.0)).unwrap();
    assert_eq!(solver.solve().status, Status::Infeasible);
}

#[test]
fn mistakes_are_errors_and_depth_is_none() {
    let foreign = Model::new().real("foreign", ALL);
    let error = |mistake: &dyn Fn(&mut Model, conche::RealVar)| {
        let mut model = Model::new();
        let x = model.real("x", 0.0..=1.0);
        mistake(&mut model, x);
        model.solver().err().map(|error| error.to_string()).unwrap_or_default()
    };
    assert!(error(&|model, _| _ = model.real("y", f64::NAN..=1.0)).contains("NaN"));
    assert!(error(&|model, x| _ = model.post(x.le(f64::NAN))).contains("NaN"));
    assert!(error(&|model, x| _ = model.post(x.le(foreign))).contains("another model"));
    assert!(error(&|model, x| model.set_precision(x, -1.0)).contains("precision"));
    assert!(error(&|model, x| model.minimize_real(x, f64::NAN)).contains("step"));
    assert_eq!(error(&|model, x| _ = model.post((0..100_000).fold(x.abs(), |deep, _| -deep).le(1.0))), "");
}
