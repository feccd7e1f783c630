//! A search that uses the simplex as branch and bound does: fix a column, solve, and now and then jump back.

use conche_simplex::{Limits, Simplex, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::problem::Problem;

const MAX_DEPTH: usize = 60;
/// The columns that each decision fixes at their present values, as propagation would.
const IMPLIED: usize = 4;
/// The columns among which a decision looks for one that is off its bounds. Reading all would cost more than the solve.
const SAMPLE: usize = 30;

/// Makes `solves` calls, starting from the root's optimum.
pub(crate) fn dive(problem: &Problem, lp: &mut Simplex, solves: usize) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let limits = Limits::NONE.cutoff(lp.objective() + 0.1 * lp.objective().abs());
    let (mut fixed, mut status) = (Vec::<usize>::new(), Status::Optimal);
    for _ in 0..solves {
        let depth = fixed.len() / (1 + IMPLIED);
        if depth > 0 && (status != Status::Optimal || depth == MAX_DEPTH) {
            let level = depth - rng.random_range(1..=depth.min(8));
            for column in fixed.drain(level * (1 + IMPLIED)..) {
                lp.set_column_bounds(column, problem.columns[column].lower, problem.columns[column].upper);
            }
        } else {
            let start = rng.random_range(0..lp.column_count());
            let mut sample = (start..start + SAMPLE).map(|column| column % lp.column_count());
            let decided = sample.find(|&column| lp.values()[column] > 1e-6).unwrap_or(start);
            let (value, upper) = (lp.values()[decided], problem.columns[decided].upper);
            let target = if value > 1e-6 { (value - 1e-6).floor() } else { upper.min(1.0) };
            lp.set_column_bounds(decided, target, target);
            fixed.push(decided);
            for _ in 0..IMPLIED {
                let column = rng.random_range(0..lp.column_count());
                let value = lp.values()[column].round();
                lp.set_column_bounds(column, value, value);
                fixed.push(column);
            }
        }
        status = lp.solve(limits);
        assert_ne!(status, Status::NumericalTrouble);
    }
}
