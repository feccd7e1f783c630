//! The factors of the basis, `B = LUD`, kept up to date by the method of Forrest and Tomlin (1972).
//!
//! The rows of `B` are the problem's rows, and its columns are the *positions* of the basis. The factors are indexed by
//! *rank*, the order of the pivots, in which `L` and `U` are plain triangular matrices with ones on the diagonal. The
//! diagonal matrix `D` holds the pivots.
//!
//! An update retires the rank of the position that changes, and gives it a new last rank. The new column of `U` is the
//! *spike*, the entering column after the solve with `L`. The retired row of `U` is cleared by a combination of rows,
//! the *row eta*, and that becomes a new row of `L`. So an updated solve is still two substitutions, and as sparse as
//! its vector. The entries of `U` that lead to a retired rank stay, and what they give is dropped.

mod buckets;
mod factor;
mod markowitz;
mod pattern;
mod solve;
mod triangle;

use crate::lists::Entry;
use factor::Factoriser;
pub(crate) use solve::Solve;
use solve::Workspace;
use triangle::Triangle;

/// Anything smaller is taken for the rounding error of a zero.
const DROP_TOLERANCE: f64 = 1e-14;
/// Bounds the error that updates accumulate.
const MAX_UPDATES: usize = 5000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Lu {
    rank_of_row: Vec<usize>,
    row_of_rank: Vec<usize>,
    rank_of_position: Vec<usize>,
    position_of_rank: Vec<usize>,
    l: Triangle,
    l_transposed: Triangle,
    u: Triangle,
    u_transposed: Triangle,
    /// The diagonal of `D⁻¹`, and zero at a retired rank.
    inverse_pivots: Vec<f64>,
    /// Left by the last [`Solve::Column`], for the update.
    spike: Vec<Entry>,
    /// A row of `(UD)⁻¹`, left by the last [`Solve::Row`] for the update.
    inverse_row: Vec<Entry>,
    workspace: Workspace,
    factoriser: Factoriser,
    /// The entries that the last factorisation made, and its work.
    entries: usize,
    factor_work: u64,
    /// The entries that updates have added since, and their share of the work of the solves.
    update_entries: usize,
    update_work: f64,
    pub work: u64,
}

impl Lu {
    pub(crate) fn updates(&self) -> usize {
        self.position_of_rank.len() - self.row_of_rank.len()
    }

    /// Whether to factorise again. The mean cost of a pivot is least when the updates have cost as much as that does.
    pub(crate) fn is_worn(&self) -> bool {
        self.updates() >= MAX_UPDATES || self.update_work > self.factor_work as f64
    }

    /// Replaces the column at `position`. The last [`Solve::Row`] must have been for that position, and the last
    /// [`Solve::Column`] for the new column, with `pivot` as its result there.
    pub(crate) fn update(&mut self, position: usize, pivot: f64) {
        let (retired, rank) = (self.rank_of_position[position], self.inverse_pivots.len());
        let old_pivot = 1.0 / std::mem::take(&mut self.inverse_pivots[retired]);
        let inverse_pivot = 1.0 / (old_pivot * pivot);

        let eta = self.inverse_row.iter().map(|entry| Entry { value: -entry.value * old_pivot, ..*entry });
        self.l_transposed.push_column(&mut self.l, eta);
        let spike = self.spike.iter().filter(|entry| entry.index != retired);
        let spike = spike.map(|entry| Entry { value: entry.value * inverse_pivot, ..*entry });
        self.u.push_column(&mut self.u_transposed, spike);
        self.u.retire(retired);
        self.u_transposed.retire(retired);

        self.inverse_pivots.push(inverse_pivot);
        self.rank_of_position[position] = rank;
        self.position_of_rank.push(position);
        self.workspace.reserve(rank + 1);
        let added = self.spike.len() + self.inverse_row.len();
        self.update_entries += added;
        self.work += 2 * added as u64;
    }
}
