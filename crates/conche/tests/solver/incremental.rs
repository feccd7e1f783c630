//! One solver, many solves: later posts, scopes, assumptions and resumption.

use std::time::Duration;

use conche::{Limits, Model, Options, Status};
use rand::Rng;

use crate::agreement::{LEARNERS, random_options};
use crate::random::{Case, Truth};

#[test]
fn posts_scopes_and_assumptions_match_a_fresh_model() {
    for seed in 0..1500 {
        let mut case = Case::new(seed);
        let options = random_options(&mut case, LEARNERS[seed as usize % LEARNERS.len()]);
        let mut solver = case.model.solver_with(options).unwrap();
        let (mut truths, mut scopes, mut assumed) = (case.truths.clone(), Vec::new(), Vec::<Truth>::new());
        for step in 0..8 {
            match case.random.random_range(0..5) {
                0 => {
                    solver.push();
                    scopes.push(truths.len());
                }
                1 => assert_eq!(solver.pop(), scopes.pop().map(|len| truths.truncate(len)).is_some()),
                2 => {
                    let (constraints, fresh): (Vec<_>, _) =
                        (0..case.random.random_range(0..4)).map(|_| case.constraint(1)).unzip();
                    solver.assume(constraints).unwrap();
                    assumed = fresh;
                }
                _ => {
                    let (constraint, truth) = case.constraint(1);
                    solver.post(constraint).unwrap();
                    truths.push(truth);
                }
            }
            let (expected, context) =
                (case.expected(&[&truths[..], &assumed].concat()), format!("seed {seed}, step {step}"));
            case.assert_lists(solver.solutions(), &expected, &context);
            if expected.is_empty() {
                let failed = solver.failed_assumptions().into_iter().map(|place| assumed[place].clone());
                assert!(
                    case.brute_force(&truths.iter().cloned().chain(failed).collect::<Vec<_>>()).is_empty(),
                    "{context}"
                );
            }
        }
    }
}

#[test]
fn a_solve_that_is_stopped_over_and_over_loses_nothing() {
    for seed in 0..500 {
        let mut case = Case::new(seed);
        let limits =
            case.pick(&[Limits::nodes, Limits::failures, Limits::backtracks, Limits::solutions])(Limits::new(), 1);
        let options = random_options(&mut case, LEARNERS[seed as usize % LEARNERS.len()]);
        let mut solver = case.model.solver_with(options.limits(limits)).unwrap();
        solver.stop_flag().raise();
        let mut found: Vec<_> = solver.solutions().collect();
        assert!(found.is_empty() && solver.status() != Status::Complete);
        while !solver.status().is_proved() {
            found.extend(solver.resume());
        }
        case.assert_lists(found.into_iter(), &case.expected(&case.truths), &format!("seed {seed}"));
    }
}

#[test]
fn resuming_after_one_solution_lists_the_others_once() {
    for seed in 0..500 {
        let mut case = Case::new(seed);
        let options = random_options(&mut case, LEARNERS[seed as usize % LEARNERS.len()]);
        let mut solver = case.model.solver_with(options).unwrap();
        let found = solver.solve().solution.into_iter().chain(solver.resume());
        case.assert_lists(found, &case.expected(&case.truths), &format!("seed {seed}"));
    }
}

#[test]
fn a_time_limit_that_passes_between_solves_stops_nothing_else() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=9));
    model.post((x + 2 * y).le(7));
    let limit = Duration::from_millis(300);
    let mut solver = model.solver_with(Options::new().limits(Limits::new().time(limit))).unwrap();
    solver.solve();
    std::thread::sleep(2 * limit);
    assert!(!solver.stop_flag().is_raised());
    solver.set_limits(Limits::new());
    assert!(solver.why_not(y, 4).unwrap().is_some());
    solver.post((x + y).ge(8)).unwrap();
    assert_eq!(solver.minimal_conflict().unwrap().status, Status::Infeasible);
}
