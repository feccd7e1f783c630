//! Solves from the slack basis.

use std::collections::HashMap;

use conche_simplex::{BasisStatus, Limits, Status};
use microlp::{ComparisonOp, OptimizationDirection};

use crate::certificate::{assert_near, check, check_consistency, dual_bound};
use crate::problem::{Column, INF, Problem, Row};
use crate::{exact, random};

/// The status and, if it is optimal, the objective. The answer must prove itself.
pub(crate) fn certified(problem: &Problem) -> (Status, f64) {
    let mut lp = problem.load();
    let status = lp.solve(Limits::NONE);
    check(problem, &lp, status);
    (status, if status == Status::Optimal { lp.objective() } else { 0.0 })
}

#[track_caller]
fn assert_same((status, objective): (Status, f64), (true_status, true_objective): (Status, f64), seed: u64) {
    assert_eq!(status, true_status, "seed {seed}");
    if status == Status::Optimal {
        assert_near(objective, true_objective);
    }
}

fn microlp(problem: &Problem) -> (Status, f64) {
    let mut peer = microlp::Problem::new(OptimizationDirection::Minimize);
    let vars: Vec<_> = problem.columns.iter().map(|c| peer.add_var(c.cost, (c.lower, c.upper))).collect();
    for row in &problem.rows {
        let terms: Vec<_> = row.terms.iter().map(|&(column, value)| (vars[column], value)).collect();
        peer.add_constraint(&terms[..], ComparisonOp::Ge, row.lower);
        peer.add_constraint(&terms[..], ComparisonOp::Le, row.upper);
    }
    match peer.solve() {
        Ok(outcome) => (Status::Optimal, outcome.into_solution().unwrap().objective()),
        Err(microlp::Error::Infeasible) => (Status::Infeasible, 0.0),
        Err(microlp::Error::Unbounded) => (Status::Unbounded, 0.0),
        Err(error) => panic!("microlp failed: {error}"),
    }
}

#[test]
fn small_problems_agree_with_exact_arithmetic() {
    let mut counts = HashMap::new();
    for seed in 0..1500 {
        let (problem, _) = random::problem(&mut random::seeded(seed), 6);
        let truth = exact::solve(&problem);
        assert_same(certified(&problem), truth, seed);
        *counts.entry(truth.0).or_insert(0) += 1;
    }
    assert!(counts.len() == 3 && counts.values().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn larger_problems_agree_with_microlp() {
    for seed in 0..150 {
        let (problem, _) = random::problem(&mut random::seeded(seed), 100);
        assert_same(certified(&problem), microlp(&problem), seed);
    }
}

#[test]
fn large_problems_prove_their_answers() {
    let answers: Vec<_> = (0..40).map(|seed| certified(&random::problem(&mut random::seeded(seed), 700).0)).collect();
    assert!(answers.iter().filter(|answer| answer.0 == Status::Optimal).count() > 10);
}

#[test]
fn bad_scaling_changes_no_answer() {
    for seed in 0..2000 {
        let rng = &mut random::seeded(seed);
        let (problem, _) = random::problem(rng, 30);
        let mut lp = random::badly_scaled(rng, &problem, 4).load();
        assert_same((lp.solve(Limits::NONE), lp.objective()), certified(&problem), seed);
    }
}

#[test]
fn costs_that_differ_by_less_than_the_perturbation_are_told_apart() {
    for seed in 0..300 {
        let rng = &mut random::seeded(seed);
        let columns = (0..20).map(|_| Column { lower: 0.0, upper: INF, cost: 1e7 + random::int(rng, 0, 5) }).collect();
        let row = Row { terms: (0..20).map(|column| (column, 1.0)).collect(), lower: 1.0, upper: INF };
        let problem = Problem { columns, rows: vec![row] };
        assert_eq!(certified(&problem).1, problem.columns.iter().map(|column| column.cost).fold(INF, f64::min));
    }
}

#[test]
fn an_assignment_without_costs_does_not_stall() {
    let size = 60;
    let line = |start: usize, step: usize| {
        let terms = (0..size).map(|offset| (start + offset * step, 1.0)).collect();
        Row { terms, lower: 1.0, upper: 1.0 }
    };
    let rows = (0..size).flat_map(|i| [line(i * size, 1), line(i, size)]).collect();
    let problem = Problem { columns: vec![Column { lower: 0.0, upper: 1.0, cost: 0.0 }; size * size], rows };
    let mut lp = problem.load();
    let status = lp.solve(Limits::NONE.pivots(1000));
    check(&problem, &lp, status);
}

#[test]
fn an_optimum_far_outside_the_artificial_box_is_found() {
    let free = |cost| Column { lower: -INF, upper: INF, cost };
    let at_most = |terms: &[(usize, f64)], upper| Row { terms: terms.to_vec(), lower: -INF, upper };
    let rows = vec![at_most(&[(0, 1.0), (1, -1000.0)], 0.0), at_most(&[(1, 1.0)], 1e12)];
    let problem = Problem { columns: vec![free(-1.0), free(0.0), free(0.0)], rows };
    assert_eq!(certified(&problem), (Status::Optimal, -1e15));
    let mut lp = problem.load();
    lp.solve(Limits::NONE);
    assert_eq!((lp.column_status(2), lp.values()[2]), (BasisStatus::Free, 0.0));
}

#[test]
fn a_stopped_solve_resumes() {
    for seed in 0..300 {
        let (problem, _) = random::problem(&mut random::seeded(seed), 40);
        let mut lp = problem.load();
        let limits = if seed % 2 == 0 { Limits::NONE.pivots(1) } else { Limits::NONE.work(50) };
        let status = loop {
            let pivots = lp.pivots();
            let status = lp.solve(limits);
            assert!(lp.pivots() <= pivots + if seed % 2 == 0 { 1 } else { 25 });
            check_consistency(&problem, &lp);
            if status != Status::Limit {
                break status;
            }
        };
        assert_same((status, lp.objective()), certified(&problem), seed);
    }
}

#[test]
fn a_cutoff_stops_only_with_a_proof() {
    for seed in 0..500 {
        let (problem, _) = random::problem(&mut random::seeded(seed), 40);
        let (status, optimum) = certified(&problem);
        if status != Status::Infeasible {
            assert_eq!(problem.load().solve(Limits::NONE.cutoff(optimum + 1e-4)), status);
        }
        if status == Status::Optimal {
            let mut lp = problem.load();
            assert_eq!(lp.solve(Limits::NONE.cutoff(optimum - 2.0)), Status::Cutoff);
            assert!(dual_bound(&problem, lp.duals(), 1.0) > optimum - 2.0 - 1e-6);
        }
    }
}

#[test]
fn two_runs_are_identical() {
    let run = |seed| {
        let mut lp = random::problem(&mut random::seeded(seed), 150).0.load();
        (lp.solve(Limits::NONE), lp.values().to_vec(), lp.duals().to_vec(), lp.pivots(), lp.work())
    };
    (0..10).for_each(|seed| assert_eq!(run(seed), run(seed)));
}
