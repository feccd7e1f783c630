//! Explanations for people, against brute force.

use conche::{Constraint, Explanation, Limits, Options, Solver, Status};
use rand::Rng;

use crate::agreement::LEARNERS;
use crate::random::{Case, Truth};

/// A solver with a popped scope, later posts and assumptions, with the truths of its constraints and assumptions.
fn used_solver(case: &mut Case, options: Options) -> (Solver, Vec<Truth>, Vec<Truth>) {
    let (mut solver, mut truths) = (case.model.solver_with(options).unwrap(), case.truths.clone());
    solver.push();
    solver.post(Constraint::constant(false)).unwrap();
    solver.solve();
    solver.pop();
    truths.push(std::sync::Arc::new(|_| true));
    solver.push();
    let (constraint, truth) = case.constraint(1);
    solver.post(constraint).unwrap();
    truths.push(truth);
    let (assumptions, assumed): (Vec<_>, _) = (0..case.random.random_range(0..3)).map(|_| case.constraint(1)).unzip();
    solver.assume(assumptions).unwrap();
    (solver, truths, assumed)
}

fn members(explanation: &Explanation, truths: &[Truth], assumed: &[Truth]) -> Vec<Truth> {
    let constraints = explanation.constraints.iter().map(|id| truths[id.index()].clone());
    constraints.chain(explanation.assumptions.iter().map(|&place| assumed[place].clone())).collect()
}

#[test]
fn a_minimal_conflict_has_no_solution_and_needs_each_member() {
    let (mut large, mut cut_short) = (0, 0);
    for seed in 0..800 {
        let mut case = if seed % 2 == 0 { Case::new(seed) } else { Case::hard(seed) };
        let (mut solver, truths, assumed) = used_solver(&mut case, Options::new().learner(LEARNERS[seed as usize % 5]));
        let is_feasible = !case.brute_force(&[&truths[..], &assumed].concat()).is_empty();
        let [last, minimal] = [solver.last_conflict().unwrap(), solver.minimal_conflict().unwrap()];
        assert_eq!(
            [last.status, minimal.status],
            [if is_feasible { Status::Satisfied } else { Status::Infeasible }; 2]
        );
        assert!(is_feasible || minimal.conflict.as_ref().is_some_and(|conflict| conflict.is_minimal), "seed {seed}");
        solver.set_limits(Limits::new().solutions(1));
        let limited = solver.minimal_conflict().unwrap();
        cut_short += usize::from(limited.conflict.as_ref().is_some_and(|conflict| !conflict.is_minimal));
        for conflict in [last, minimal, limited].into_iter().filter_map(|diagnosis| diagnosis.conflict) {
            let members = members(&conflict, &truths, &assumed);
            assert!(case.brute_force(&members).is_empty(), "seed {seed}");
            for place in (0..members.len()).filter(|_| conflict.is_minimal) {
                assert!(
                    !case.brute_force(&[&members[..place], &members[place + 1..]].concat()).is_empty(),
                    "seed {seed}"
                );
            }
            large += usize::from(conflict.is_minimal && members.len() > 3);
        }
    }
    assert!(large > 20 && cut_short > 20, "{large} large conflicts, {cut_short} cut short");
}

#[test]
fn the_reason_why_a_value_is_gone_rules_it_out() {
    let mut explained = 0;
    for seed in 0..600 {
        let mut case = Case::new(seed);
        let (solver, truths, assumed) = used_solver(&mut case, Options::new());
        for (index, value) in (0..4).flat_map(|index| [i64::MIN, -1, 0, 1, i64::MAX].map(|value| (index, value))) {
            let Some(reason) = solver.why_not(case.vars[index], value).unwrap() else { continue };
            let members = members(&reason, &truths, &assumed);
            assert!(case.brute_force(&members).iter().all(|values| values[index] != value), "seed {seed}");
            explained += usize::from(!members.is_empty());
        }
    }
    assert!(explained > 500);
}
