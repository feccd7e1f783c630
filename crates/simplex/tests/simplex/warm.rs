//! Solves after changes, against solves from cold.

use conche_simplex::{BasisStatus, Limits, NonbasicRow, Simplex, Status};
use rand::Rng as _;

use crate::certificate::{assert_near, check, check_consistency, check_tableau};
use crate::cold::certified;
use crate::problem::{INF, Problem};
use crate::random::{self, Rng};

/// Makes one random change to both the problem and the solver.
fn change(rng: &mut Rng, problem: &mut Problem, point: &mut Vec<f64>, lp: &mut Simplex) {
    let (j, i) = (rng.random_range(0..point.len().max(1)), rng.random_range(0..problem.rows.len().max(1)));
    match rng.random_range(0..14) {
        0..=6 if j < point.len() => {
            let column = &mut problem.columns[j];
            let centre = point[j] + f64::from(rng.random_bool(0.05));
            (column.lower, column.upper) = random::bounds(rng, centre, 0.1);
            lp.set_column_bounds(j, column.lower, column.upper);
        }
        7 if j < point.len() => {
            problem.columns[j].cost = random::int(rng, -5, 5);
            lp.set_cost(j, problem.columns[j].cost);
        }
        8 if i < problem.rows.len() => {
            let row = &mut problem.rows[i];
            (row.lower, row.upper) = random::bounds(rng, random::dot(&row.terms, point), 0.3);
            lp.set_row_bounds(i, row.lower, row.upper);
        }
        9 => {
            let is_basic = |&row: &usize| lp.row_status(row) == BasisStatus::Basic;
            let rows: Vec<usize> =
                (0..lp.row_count()).rev().filter(is_basic).filter(|_| rng.random_bool(0.2)).collect();
            lp.remove_rows(&rows).unwrap();
            rows.iter().for_each(|&row| drop(problem.rows.remove(row)));
        }
        10 => {
            let column = random::column(rng, 1.0, 0.1);
            assert_eq!(lp.add_column(column.lower, column.upper, column.cost), point.len());
            point.push(1.0);
            problem.columns.push(column);
        }
        _ => {
            let row = random::row(rng, point, 0.02);
            assert_eq!(lp.add_row(row.terms.iter().copied(), row.lower, row.upper), problem.rows.len());
            problem.rows.push(row);
        }
    }
}

#[test]
fn any_changes_give_the_answer_of_a_cold_solve() {
    for seed in 0..150 {
        let rng = &mut random::seeded(seed);
        let (mut problem, mut point) = random::problem(rng, [3, 15, 60][seed as usize % 3]);
        let mut lp = problem.load();
        for _ in 0..80 {
            (0..rng.random_range(0..4)).for_each(|_| change(rng, &mut problem, &mut point, &mut lp));
            if !point.is_empty() {
                check_tableau(&problem, &mut lp, rng.random_range(0..point.len()));
            }
            let status = lp.solve(if rng.random_bool(0.2) { Limits::NONE.pivots(1) } else { Limits::NONE });
            if status == Status::Limit {
                check_consistency(&problem, &lp);
                continue;
            }
            check(&problem, &lp, status);
            let (cold_status, cold_objective) = certified(&problem);
            assert_eq!(status, cold_status, "seed {seed}");
            if status == Status::Optimal {
                assert_near(lp.objective(), cold_objective);
            }
        }
    }
}

#[test]
fn a_long_search_does_not_drift() {
    for seed in 0..6 {
        let rng = &mut random::seeded(seed);
        let point: Vec<f64> = (0..80).map(|_| random::int(rng, -3, 3)).collect();
        let columns = point.iter().map(|&centre| random::column(rng, centre, 0.0)).collect();
        let mut problem = Problem { columns, rows: (0..60).map(|_| random::row(rng, &point, 0.0)).collect() };
        let mut lp = problem.load();
        for _ in 0..5000 {
            let j = rng.random_range(0..point.len());
            let column = &mut problem.columns[j];
            (column.lower, column.upper) = random::bounds(rng, point[j], 0.0);
            lp.set_column_bounds(j, column.lower, column.upper);
            assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
            check(&problem, &lp, Status::Optimal);
        }
    }
}

#[test]
fn the_work_of_a_warm_solve_does_not_grow_with_the_problem() {
    let work = |blocks: usize| {
        let mut lp = Simplex::new();
        for _ in 0..blocks {
            let terms = [1.0, 2.0, 3.0].map(|cost| (lp.add_column(0.0, 1.0, cost), 1.0));
            lp.add_row(terms, 1.0, INF);
        }
        assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
        // A new row makes the factors fresh, so that both sizes start alike.
        lp.add_row([], 0.0, 0.0);
        lp.solve(Limits::NONE);
        let before = lp.work();
        for block in 0..10 {
            lp.set_column_bounds(3 * block, 0.0, 0.0);
            assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
        }
        assert_near(lp.objective(), blocks as f64 + 10.0);
        lp.work() - before
    };
    assert!(work(20_000) <= 2 * work(200));
}

#[test]
fn a_tight_row_is_not_removed() {
    let mut lp = Simplex::new();
    let x = lp.add_column(0.0, 9.0, 1.0);
    lp.add_row([(x, 1.0)], 1.0, INF);
    lp.add_row([(x, 0.5), (x, 0.5)], 2.0, INF);
    assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
    assert_eq!((lp.remove_rows(&[0, 1]), lp.row_count()), (Err(NonbasicRow(1)), 2));
    assert_eq!((lp.remove_rows(&[0, 0]), lp.duals(), lp.activity(0)), (Ok(()), &[1.0][..], 2.0));
}

#[test]
fn coefficients_of_mixed_magnitudes_never_refute_a_feasible_problem() {
    for seed in 0..200 {
        let rng = &mut random::seeded(seed);
        let point: Vec<f64> = (0..30).map(|_| random::int(rng, -3, 3)).collect();
        let columns = point.iter().map(|&centre| random::column(rng, centre, 0.0)).collect();
        let mut problem = Problem { columns, rows: (0..30).map(|_| random::row(rng, &point, 0.0)).collect() };
        for row in &mut problem.rows {
            row.terms.iter_mut().for_each(|term| term.1 *= 10.0_f64.powi(rng.random_range(-20..=8).max(0)));
            (row.lower, row.upper) = random::bounds(rng, random::dot(&row.terms, &point), 0.4);
        }
        let mut lp = problem.load();
        for (j, &centre) in point.iter().enumerate() {
            assert_eq!(lp.solve(Limits::NONE), Status::Optimal, "seed {seed}");
            let (lower, upper) = random::bounds(rng, centre, 0.0);
            lp.set_column_bounds(j, lower, upper);
        }
    }
}

#[test]
fn a_freed_column_without_a_reduced_cost_keeps_its_value() {
    let mut lp = Simplex::new();
    let costly = lp.add_column(0.0, 1.0, 1.0);
    let tied = lp.add_column(1.0, 1.0, 0.0);
    lp.add_row([(costly, 1.0), (tied, 1.0)], 0.0, 2.0);
    assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
    lp.set_column_bounds(tied, 0.0, 1.0);
    assert_eq!((lp.solve(Limits::NONE), lp.values()), (Status::Optimal, &[0.0, 1.0][..]));
}
