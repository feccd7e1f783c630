//! The solver's state. Each of the other modules implements one step of the method on it.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use smart_default::SmartDefault;

use crate::leaving::Leaving;
use crate::lists::Entry;
use crate::lu::Lu;
use crate::matrix::Matrix;
use crate::pivot_row::PivotRow;
use crate::ratio_test::RatioTest;
use crate::variable::{Dual, Price, Variable};

/// The first size of the artificial box, which stands in for infinite bounds.
pub(crate) const INITIAL_BOX: f64 = 1024.0;

/// What has been spent on the problem as it now stands, over all calls. Bounds on these make every solve end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    pub pivots: u64,
    pub rounds: u64,
    /// The rounds that only corrected a weight.
    pub void_choices: u64,
    /// The times that the perturbation had to be removed.
    pub cleanups: u32,
}

/// The shifts of the costs that break ties.
#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct Perturbation {
    /// By variable, the working cost less the true one.
    pub shifts: Vec<f64>,
    /// The pivots without progress since the shifts were last drawn or removed.
    pub degenerate_pivots: u64,
    #[default(Xoshiro256PlusPlus::seed_from_u64(0))]
    pub rng: Xoshiro256PlusPlus,
}

/// A linear program to minimise, with the state of its last solve.
///
/// Columns and rows are numbered from zero in the order of their addition. A method that is given a number that does
/// not exist panics. Values, duals and statuses describe the last solve, and follow later changes only at the next.
#[derive(Clone, Debug, SmartDefault)]
pub struct Simplex {
    pub(crate) matrix: Matrix,
    pub(crate) vars: Vec<Variable>,
    /// The variable of each column.
    pub(crate) columns: Vec<usize>,
    /// The variable of each row.
    pub(crate) slacks: Vec<usize>,
    /// The slacks of removed rows, for new rows to use.
    pub(crate) spare_vars: Vec<usize>,
    /// The scaled objective over the user's. It is a power of two.
    #[default(1.0)]
    pub(crate) cost_scale: f64,
    /// The size of the matrix when the scales were chosen.
    pub(crate) nonzeros_when_scaled: usize,

    /// The variable at each position.
    pub(crate) basis: Vec<usize>,
    pub(crate) lu: Lu,
    pub(crate) leaving: Leaving,
    /// The scaled `c·x`.
    pub(crate) objective: f64,
    /// By variable.
    pub(crate) prices: Vec<Price>,
    /// By row.
    pub(crate) row_duals: Vec<Dual>,
    /// All variables that are at an artificial bound or dual infeasible under the true costs, and maybe others.
    pub(crate) suspects: Vec<usize>,
    pub(crate) perturbation: Perturbation,
    /// How far out the artificial bounds are.
    #[default(INITIAL_BOX)]
    pub(crate) box_size: f64,

    /// The variables whose data has changed since the last solve.
    pub(crate) changed: Vec<usize>,
    /// The changed variables whose data may be invalid or contradictory.
    pub(crate) faulty: Vec<usize>,
    #[default(Stale { factors: true, ..Stale::default() })]
    pub(crate) stale: Stale,
    pub(crate) progress: Progress,

    /// The unscaled values of the columns, after one slot to which all slacks write, to save them a branch.
    #[default(vec![0.0])]
    pub(crate) values: Vec<f64>,
    /// The unscaled duals under the true costs.
    pub(crate) duals: Vec<f64>,
    pub(crate) farkas_ray: Vec<(usize, f64)>,
    pub(crate) primal_ray: Vec<(usize, f64)>,
    pub(crate) pivots: u64,
    /// The work outside the factors.
    pub(crate) work: u64,
    pub(crate) work_when_recomputed: u64,

    /// `ρ`, the leaving position's row of `B⁻¹`.
    pub(crate) inverse_row: Vec<Entry>,
    pub(crate) pivot_row: PivotRow,
    pub(crate) ratio_test: RatioTest,
    /// `α`, the entering column times `B⁻¹`.
    pub(crate) pivot_column: Vec<Entry>,
    /// By row, the effect of the nonbasic moves that the basic variables have yet to follow.
    pub(crate) moves: Vec<Entry>,
    pub(crate) scratch: Vec<Entry>,
}

/// What must be computed again before it is used.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stale {
    /// The basis has changed in a way that the factors have not followed.
    pub factors: bool,
    /// The primal and dual values do not belong to the basis.
    pub solution: bool,
    /// A cost has changed.
    pub costs: bool,
    /// A huge value or a small pivot may have left an error that matters.
    pub accuracy: bool,
}

impl Simplex {
    /// A problem with no columns and no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// The work of one pass over the whole problem.
    pub(crate) fn size(&self) -> u64 {
        (self.matrix.nonzeros() + self.vars.len()) as u64
    }
}
