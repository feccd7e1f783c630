//! The truth about a small problem, by Terlaky's criss-cross method on a dense tableau of rationals.

use conche_simplex::Status;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::problem::Problem;

/// The status, and the objective if it is optimal.
pub(crate) fn solve(problem: &Problem) -> (Status, f64) {
    // Without costs the method cannot stop at a dual infeasibility, and so decides feasibility.
    match criss_cross(tableau(problem, 0.0)) {
        (Status::Optimal, _) => criss_cross(tableau(problem, 1.0)),
        infeasible => infeasible,
    }
}

/// Row 0 is the objective and column 0 the constant. Each other row is an expression that must not be negative, and
/// each column of the problem is the difference of two variables that are not negative.
fn tableau(problem: &Problem, cost_weight: f64) -> Vec<Vec<BigRational>> {
    let expression = |terms: &[(usize, f64)], sign: f64, constant: f64| {
        let mut dense = vec![0.0; 1 + 2 * problem.columns.len()];
        dense[0] = constant;
        for &(column, value) in terms {
            dense[1 + 2 * column] += sign * value;
            dense[2 + 2 * column] -= sign * value;
        }
        dense.into_iter().map(|value| BigRational::from_float(value).unwrap()).collect()
    };
    let costs: Vec<_> = problem.columns.iter().map(|column| column.cost).enumerate().collect();
    let mut tableau = vec![expression(&costs, cost_weight, 0.0)];
    let bounds = problem.columns.iter().enumerate().map(|(j, column)| (vec![(j, 1.0)], column.lower, column.upper));
    for (terms, lower, upper) in bounds.chain(problem.rows.iter().map(|row| (row.terms.clone(), row.lower, row.upper)))
    {
        tableau.extend(lower.is_finite().then(|| expression(&terms, 1.0, -lower)));
        tableau.extend(upper.is_finite().then(|| expression(&terms, -1.0, upper)));
    }
    tableau
}

fn criss_cross(mut tableau: Vec<Vec<BigRational>>) -> (Status, f64) {
    let (height, width) = (tableau.len(), tableau[0].len());
    let mut nonbasic: Vec<usize> = (0..width).collect();
    let mut basic: Vec<usize> = (width..width + height).collect();
    loop {
        let least_row = |holds: &dyn Fn(usize) -> bool| (1..height).filter(|&i| holds(i)).min_by_key(|&i| basic[i]);
        let least_column =
            |holds: &dyn Fn(usize) -> bool| (1..width).filter(|&j| holds(j)).min_by_key(|&j| nonbasic[j]);
        let row = least_row(&|i| tableau[i][0].is_negative());
        let column = least_column(&|j| tableau[0][j].is_negative());
        let (row, column) = match (row, column) {
            (Some(i), _) if column.is_none_or(|j| basic[i] < nonbasic[j]) => {
                let Some(j) = least_column(&|j| tableau[i][j].is_positive()) else { return (Status::Infeasible, 0.0) };
                (i, j)
            }
            (_, Some(j)) => {
                let Some(i) = least_row(&|i| tableau[i][j].is_negative()) else { return (Status::Unbounded, 0.0) };
                (i, j)
            }
            _ => return (Status::Optimal, tableau[0][0].to_f64().unwrap()),
        };
        pivot(&mut tableau, row, column);
        std::mem::swap(&mut basic[row], &mut nonbasic[column]);
    }
}

fn pivot(tableau: &mut [Vec<BigRational>], row: usize, column: usize) {
    let inverse = tableau[row][column].recip();
    let mut solved: Vec<BigRational> = tableau[row].iter().map(|value| -value * &inverse).collect();
    solved[column] = inverse;
    for other in tableau.iter_mut().filter(|other| !other[column].is_zero()) {
        let factor = std::mem::take(&mut other[column]);
        other.iter_mut().zip(&solved).for_each(|(value, term)| *value += &factor * term);
    }
    tableau[row] = solved;
}
