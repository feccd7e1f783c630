//! Compromises, diverse solutions, circuits on arcs and divided objectives, against brute force.

use std::collections::BTreeSet;

use conche::{Expr, Limits, Model, Objective, Options, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::random::Case;

#[test]
fn a_compromise_is_the_cheapest_and_then_the_best() {
    let mut given_up = 0;
    for seed in 0..150 {
        let mut case = Case::new(seed);
        let (mut rules, (objective, value)) = (Vec::new(), case.sum());
        for place in 0..5 {
            let (constraint, truth) = case.constraint(1);
            case.model.post_named(&format!("rule[{place}]"), constraint);
            rules.push((if place == 2 { 7 } else { 3 }, truth));
        }
        let has_objective = seed % 2 == 0;
        if has_objective {
            case.model.minimize(&objective);
        }
        let cost = |values: &[i64]| rules.iter().filter(|rule| !rule.1(values)).map(|rule| rule.0).sum::<i64>();
        let best = case.brute_force(&case.truths).iter().map(|values| (cost(values), value(values))).min();

        let options = Options::new().record(&case.vars);
        let found = case.model.compromise([("rule", 3), ("rule[2]", 7)], options).unwrap();
        assert_eq!(found.status, if best.is_some() { Status::Complete } else { Status::Infeasible }, "seed {seed}");
        let Some((solution, (least, then))) = found.solution.zip(best) else { continue };
        let values: Vec<i64> = case.vars.iter().map(|&var| solution[var]).collect();
        let broken = (0..5).filter(|&place| !rules[place].1(&values)).map(|place| format!("rule[{place}]"));
        assert!(broken.eq(found.given_up.iter().map(|rule| rule.1.clone())), "seed {seed}");
        assert!(case.truths.iter().all(|truth| truth(&values)));
        assert_eq!((solution.objective(), cost(&values)), (Some(least), least), "seed {seed}");
        assert!(!has_objective || value(&values) == then, "seed {seed}");
        given_up += found.given_up.len();
    }
    assert!(given_up > 20, "{given_up}");
}

#[test]
fn a_compromise_refuses_a_name_that_no_rule_has() {
    let mut model = Model::new();
    let x = model.int("x", 0..=1);
    model.post_named("rest", x.eq(2));
    for (name, cost, cause) in [("res", 1, "no constraint is called `res`"), ("rest", 0, "the cost of `rest` is 0")] {
        let error = model.compromise([(name, cost)], Options::new()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn each_diverse_solution_is_the_best_that_differs_enough_from_those_before() {
    for seed in 0..100 {
        let mut case = Case::new(seed);
        let ((objective, value), difference) = (case.sum(), 1 + seed as usize % 3);
        case.model.maximize(objective);
        let found = case.model.diverse(&case.vars, 4, difference, Options::new()).unwrap();
        let mut left = case.brute_force(&case.truths);
        assert_eq!(found.status, if left.is_empty() { Status::Infeasible } else { Status::Complete }, "seed {seed}");
        for solution in &found.solutions {
            let values: Vec<i64> = case.vars.iter().map(|&var| solution[var]).collect();
            assert!(left.contains(&values), "seed {seed}");
            assert_eq!(solution.objective(), left.iter().map(|other| value(other)).max(), "seed {seed}");
            left.retain(|other| other.iter().zip(&values).filter(|(a, b)| a != b).count() >= difference);
        }
        assert!(found.solutions.len() == 4 || left.is_empty(), "seed {seed}");
    }
}

#[test]
fn diverse_solutions_that_a_limit_cut_short_claim_no_proof() {
    let mut model = Model::new();
    let xs = model.ints("x", 6, 0..=9);
    model.maximize(Expr::weighted((1..).zip(&xs)));
    model.branch(conche::Branching::new(&xs, conche::VarOrder::Input, conche::ValueOrder::Min));
    let found = model.diverse(&xs, 3, 4, Options::new().limits(Limits::new().solutions(1))).unwrap();
    assert_eq!((found.status, found.solutions.len()), (Status::LimitReached, 3));
    assert!(model.diverse(&xs, 3, 7, Options::new()).unwrap_err().to_string().contains("from 1 to 6"));
}

/// Whether the arcs are one cycle through all the `named` nodes that have no loop among them.
fn is_circuit(arcs: &[(usize, usize)], named: &BTreeSet<usize>) -> bool {
    let once = |node, end: fn(&(usize, usize)) -> usize| arcs.iter().filter(|arc| end(arc) == node).count() == 1;
    let proper: Vec<_> = arcs.iter().filter(|arc| arc.0 != arc.1).collect();
    let step = |arc: &(usize, usize)| proper.iter().find(|next| next.0 == arc.1).map(|&&next| next);
    let walked: BTreeSet<_> = std::iter::successors(proper.first().map(|&&arc| arc), step).take(arcs.len()).collect();
    named.iter().all(|&node| once(node, |arc| arc.0) && once(node, |arc| arc.1)) && walked.len() == proper.len()
}

#[test]
fn a_circuit_on_arcs_has_the_solutions_of_its_definition() {
    let (mut random, mut circuits) = (Xoshiro256PlusPlus::seed_from_u64(0), 0);
    for _ in 0..150 {
        let arcs: Vec<(usize, usize)> = (0..random.random_range(0..11))
            .map(|_| [0; 2].map(|_| [0, 1, 2, 4][random.random_range(0..4)]).into())
            .collect();
        let mut model = Model::new();
        let taken = model.bools("taken", arcs.len());
        model.circuit_on_arcs("next", arcs.iter().zip(&taken).map(|(arc, &b)| (arc.0, arc.1, !b)));
        let mask = |solution: conche::Solution| (0..).zip(&taken).map(|(bit, &b)| u32::from(!solution[b]) << bit).sum();
        let mut found: Vec<u32> = model.solver().unwrap().solutions().map(mask).collect();
        found.sort_unstable();

        let named = arcs.iter().flat_map(|arc| [arc.0, arc.1]).collect();
        let chosen =
            |mask: u32| -> Vec<_> { (0..).zip(&arcs).filter(|it| mask >> it.0 & 1 == 1).map(|it| *it.1).collect() };
        let expected: Vec<u32> = (0..1 << arcs.len()).filter(|&mask| is_circuit(&chosen(mask), &named)).collect();
        assert_eq!(found, expected, "{arcs:?}");
        circuits += found.len();
    }
    assert!(circuits > 50, "{circuits}");
}

#[test]
fn a_divided_objective_is_told_and_limited_in_units() {
    let mut model = Model::new();
    let x = model.int("x", 0..=40);
    model.optimize(Objective::maximize(25 * x).divided_by(100.try_into().unwrap()));
    model.branch(conche::Branching::new([x], conche::VarOrder::Input, conche::ValueOrder::Min));
    let mut solver = model.solver().unwrap();
    let best = solver.solve().solution.unwrap();
    assert_eq!((best.objective(), best.real_objective()), (Some(1000), Some(10.0)));
    assert_eq!(solver.real_objective_bound(), Some(10.0));

    let answer = model.solver_with(Options::new().limits(Limits::new().absolute_gap(10.0))).unwrap().solve();
    assert_eq!((answer.status, answer.solution.unwrap()[x]), (Status::Satisfied, 0));
}

#[test]
fn a_defined_real_outlives_its_scope_and_an_undefined_objective_is_refused() {
    let mut model = Model::new();
    let x = model.real("x", -2.0..=3.0);
    assert!(model.clone().flatten_real(x.sqrt()).unwrap_err().to_string().contains("may be undefined"));
    let mut solver = model.solver().unwrap();
    solver.push();
    let distance = solver.extend(|model| model.flatten_real((x * x + 9.0).sqrt())).unwrap().unwrap();
    solver.pop();
    solver.set_objective(Objective::minimize_real(distance)).unwrap();
    assert!((solver.solve().solution.unwrap().real_objective().unwrap() - 3.0).abs() < 1e-5);
}
