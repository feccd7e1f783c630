//! Data that is no number, huge or contradictory gives a status, and does no lasting harm.

use conche_simplex::{Limits, Simplex, Status};
use rand::Rng as _;

use crate::certificate::check;
use crate::problem::INF;
use crate::random;

#[test]
fn bad_data_is_reported_until_it_is_mended() {
    for seed in 0..400 {
        let rng = &mut random::seeded(seed);
        let (problem, _) = random::problem(rng, 12);
        let Some(&column) = problem.columns.first() else { continue };
        let mut lp = problem.load();
        if rng.random() {
            lp.solve(Limits::NONE);
        }
        let bad = [f64::NAN, INF, f64::MAX, 1e31][rng.random_range(0..4)];
        match seed % 4 {
            0 => lp.set_column_bounds(0, bad, INF),
            1 => lp.set_column_bounds(0, -INF, -bad),
            2 => lp.set_cost(0, bad),
            _ => drop(lp.add_row([(0, bad)], 0.0, 1.0)),
        }
        assert_eq!([lp.solve(Limits::NONE), lp.solve(Limits::NONE)], [Status::NumericalTrouble; 2]);
        lp.set_column_bounds(0, column.lower, column.upper);
        lp.set_cost(0, column.cost);
        lp.remove_rows(&Vec::from_iter(problem.rows.len()..lp.row_count())).unwrap();
        let status = lp.solve(Limits::NONE);
        check(&problem, &lp, status);
    }
}

#[test]
fn crossed_bounds_are_infeasible() {
    let mut lp = Simplex::new();
    let x = lp.add_column(1.0, 0.0, 1.0);
    assert_eq!((lp.solve(Limits::NONE), lp.farkas_ray()), (Status::Infeasible, &[][..]));
    lp.set_column_bounds(x, 1.0, f64::MAX);
    let row = lp.add_row([(x, 1.0)], 3.0, 2.0);
    assert_eq!(lp.solve(Limits::NONE), Status::Infeasible);
    lp.set_row_bounds(row, 2.0, 3.0);
    assert_eq!((lp.solve(Limits::NONE), lp.objective()), (Status::Optimal, 2.0));
}

#[test]
fn a_huge_bound_leaves_no_error_behind() {
    for seed in 0..500 {
        let (problem, _) = random::problem(&mut random::seeded(seed), 15);
        let mut lp = problem.load();
        (0..lp.column_count()).for_each(|j| lp.set_column_bounds(j, -4e18, 4e18));
        lp.solve(Limits::NONE);
        problem.columns.iter().enumerate().for_each(|(j, column)| lp.set_column_bounds(j, column.lower, column.upper));
        let status = lp.solve(Limits::NONE);
        check(&problem, &lp, status);
    }
}

#[test]
fn wild_magnitudes_end_with_finite_numbers() {
    for seed in 0..3000 {
        let rng = &mut random::seeded(seed);
        let (mut problem, _) = random::problem(rng, 15);
        let least = [-320, -25, -8][seed as usize % 3];
        let mut wild =
            || if rng.random_bool(0.3) { 10.0_f64.powi(rng.random_range(least..28.min(-least))) } else { 1.0 };
        problem.rows.iter_mut().flat_map(|row| &mut row.terms).for_each(|term| term.1 *= wild());
        problem.columns.iter_mut().for_each(|column| column.cost *= wild());
        let mut lp = problem.load();
        for _ in 0..2 {
            assert_ne!(lp.solve(Limits::NONE), Status::Limit);
            assert!(lp.values().iter().chain(lp.duals()).all(|value| value.is_finite()), "seed {seed}");
        }
    }
}
