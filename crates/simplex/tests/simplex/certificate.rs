//! Checks that an answer proves itself, from the problem's data alone.

use conche_simplex::{BasisStatus, Simplex, Status};

use crate::problem::Problem;
use crate::random::dot;

const TOLERANCE: f64 = 1e-6;

#[track_caller]
pub(crate) fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= TOLERANCE * (1.0 + expected.abs()), "{actual} is not {expected}");
}

/// Checks a solve that ran to the end.
pub(crate) fn check(problem: &Problem, lp: &Simplex, status: Status) {
    check_consistency(problem, lp);
    match status {
        Status::Optimal => {
            check_feasibility(problem, lp);
            assert_near(dual_bound(problem, lp.duals(), 1.0), lp.objective());
        }
        Status::Infeasible => assert!(dual_bound(problem, &dense(lp.farkas_ray(), problem.rows.len()), 0.0) > 1e-9),
        Status::Unbounded => {
            check_feasibility(problem, lp);
            check_ray(problem, &dense(lp.primal_ray(), problem.columns.len()));
        }
        _ => panic!("the solve ended in {status:?}"),
    }
}

/// What holds wherever a solve stops.
pub(crate) fn check_consistency(problem: &Problem, lp: &Simplex) {
    assert_eq!((lp.column_count(), lp.row_count()), (problem.columns.len(), problem.rows.len()));
    assert_near(lp.objective(), problem.columns.iter().zip(lp.values()).map(|(column, x)| column.cost * x).sum());
    let mut basics = 0;
    let mut check_status = |status, value, reduced_cost, lower, upper| match status {
        BasisStatus::Basic => {
            basics += 1;
            assert_near(reduced_cost, 0.0);
        }
        BasisStatus::AtLower => assert_eq!(value, lower),
        BasisStatus::AtUpper => assert_eq!(value, upper),
        BasisStatus::Free => assert!(f64::is_infinite(upper - lower)),
    };
    for (i, row) in problem.rows.iter().enumerate() {
        assert_near(lp.activity(i), dot(&row.terms, lp.values()));
        check_status(lp.row_status(i), lp.activity(i), lp.duals()[i], row.lower, row.upper);
    }
    for (j, (column, sum)) in problem.columns.iter().zip(combine(problem, lp.duals())).enumerate() {
        assert_near(lp.reduced_cost(j), column.cost - sum);
        check_status(lp.column_status(j), lp.values()[j], column.cost - sum, column.lower, column.upper);
    }
    assert_eq!(basics, problem.rows.len());
}

pub(crate) fn check_tableau(problem: &Problem, lp: &mut Simplex, column: usize) {
    let multipliers = lp.tableau_multipliers(column);
    assert_eq!(multipliers.is_some(), lp.column_status(column) == BasisStatus::Basic);
    let Some(multipliers) = multipliers else { return };
    assert!(multipliers.iter().all(|&(row, _)| lp.row_status(row) != BasisStatus::Basic));
    for (other, sum) in combine(problem, &dense(&multipliers, problem.rows.len())).into_iter().enumerate() {
        if lp.column_status(other) == BasisStatus::Basic {
            assert_near(sum, f64::from(other == column));
        }
    }
}

/// The lower bound that any multipliers give on the objective times `cost_weight`.
pub(crate) fn dual_bound(problem: &Problem, multipliers: &[f64], cost_weight: f64) -> f64 {
    let least = |factor: f64, lower: f64, upper: f64| {
        let bound = if factor > 0.0 { lower } else { upper };
        if bound.is_infinite() && factor.abs() < 1e-8 { 0.0 } else { factor * bound }
    };
    let rows = problem.rows.iter().zip(multipliers).map(|(row, &y)| least(y, row.lower, row.upper));
    let columns = problem.columns.iter().zip(combine(problem, multipliers));
    rows.chain(columns.map(|(column, sum)| least(cost_weight * column.cost - sum, column.lower, column.upper))).sum()
}

fn check_feasibility(problem: &Problem, lp: &Simplex) {
    for (column, &value) in problem.columns.iter().zip(lp.values()) {
        assert_near(value, value.clamp(column.lower, column.upper));
    }
    for row in &problem.rows {
        let activity = dot(&row.terms, lp.values());
        assert_near(activity, activity.clamp(row.lower, row.upper));
    }
}

fn check_ray(problem: &Problem, ray: &[f64]) {
    let is_endless =
        |rate: f64, lower: f64, upper: f64| rate.abs() < 1e-8 || if rate > 0.0 { upper } else { lower }.is_infinite();
    assert!(problem.columns.iter().zip(ray).all(|(column, &rate)| is_endless(rate, column.lower, column.upper)));
    assert!(problem.rows.iter().all(|row| is_endless(dot(&row.terms, ray), row.lower, row.upper)));
    assert!(problem.columns.iter().zip(ray).map(|(column, rate)| column.cost * rate).sum::<f64>() < -1e-8);
}

/// `Aᵀy`.
fn combine(problem: &Problem, multipliers: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; problem.columns.len()];
    for (row, multiplier) in problem.rows.iter().zip(multipliers) {
        row.terms.iter().for_each(|&(column, value)| sums[column] += multiplier * value);
    }
    sums
}

fn dense(sparse: &[(usize, f64)], len: usize) -> Vec<f64> {
    let mut dense = vec![0.0; len];
    sparse.iter().for_each(|&(index, value)| dense[index] += value);
    dense
}
