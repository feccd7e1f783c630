//! Every way to search gives the solutions and the optimum that brute force does.

use conche::search::learn::{Backjumping, ClauseLearning};
use conche::{Learner, Options, Restarts, Schedule, Status};
use rand::Rng;

use crate::random::Case;

pub(crate) const LEARNERS: [Learner; 5] =
    [Learner::None, Learner::Backjumping, Learner::DynamicBacktracking, Learner::Clauses, Learner::Auto];

pub(crate) fn random_options(case: &mut Case, learner: Learner) -> Options {
    let mut options = Options::new().learner(learner).seed(case.random.random());
    options = options.presolve(case.random.random_bool(0.7));
    let is_free = case.random.random_bool(0.3);
    if is_free {
        options = options.free_search(true);
    }
    match (learner, case.random.random_range(0..8)) {
        (_, 0..3) if is_free => options,
        (_, 0) => options.restarts(Restarts::new(Schedule::constant(1))),
        (_, 1) => options.restarts(Restarts::new(Schedule::luby(1, 2))),
        (_, 2) => options.restarts(Restarts::on_solution()),
        (Learner::Backjumping, 3) => options.custom_learner(|| Backjumping::new().recording_nogoods()),
        (Learner::DynamicBacktracking, 3) => options.custom_learner(|| Backjumping::dynamic().recording_nogoods()),
        _ => options,
    }
}

#[test]
fn every_learner_lists_each_solution_once() {
    for seed in 0..3000 {
        let mut case = Case::new(seed);
        let expected = case.expected(&case.truths);
        for learner in LEARNERS {
            let options = random_options(&mut case, learner);
            let context = format!("seed {seed}, {options:?}");
            let mut solver = case.model.solver_with(options).unwrap();
            if seed % 2 == 0 {
                case.assert_lists(solver.solutions(), &expected, &context);
                assert_eq!(solver.status(), if expected.is_empty() { Status::Infeasible } else { Status::Complete });
            }
            case.assert_lists(solver.into_solutions(), &expected, &context);
        }
    }
}

#[test]
fn every_learner_proves_the_optimum() {
    for seed in 0..3000 {
        let mut case = Case::new(seed);
        let (sign, best) = case.optimize();
        let expected = case.expected(&case.truths);
        for learner in LEARNERS {
            let options = random_options(&mut case, learner);
            let context = format!("seed {seed}, {options:?}");
            let mut solver = case.model.solver_with(options).unwrap();
            let answer = solver.solve();
            assert!(answer.status.is_proved(), "{context}");
            assert_eq!(answer.solution.and_then(|solution| solution.objective()), best, "{context}");
            assert!(best.is_none() || solver.objective_bound() == best, "{context}");

            let solutions: Vec<_> = solver.into_solutions().collect();
            assert!(solutions.iter().all(|solution| expected.contains(&case.shown(solution))), "{context}");
            let values: Vec<i64> = solutions.iter().filter_map(|solution| solution.objective()).collect();
            assert!(values.is_sorted_by(|a, b| sign * a > sign * b) && values.last() == best.as_ref(), "{context}");
        }
    }
}

#[test]
#[should_panic(expected = "the known solution breaks")]
fn the_debug_mode_catches_a_clause_that_a_claimed_solution_breaks() {
    let mut model = conche::Model::new();
    let pigeons = model.ints("pigeon", 4, 1..=3);
    for (index, a) in pigeons.iter().enumerate() {
        pigeons[..index].iter().for_each(|b| _ = model.post(a.ne(b)));
    }
    let options =
        Options::new().presolve(false).custom_learner(|| ClauseLearning::new().check_against(vec![0, 1, 1, 1, 1]));
    model.solver_with(options).unwrap().into_solutions().count();
}
