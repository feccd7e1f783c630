//! The factors of the basis, `B = LU`, kept up to date by the method of Forrest and Tomlin (1972).
//!
//! The rows of `B` are the problem's rows, and its columns are the *positions* of the basis. The factors are indexed by
//! *rank*, the order of the pivots, in which they are plain triangular matrices.
//!
//! An update retires the rank of the position that changes, and gives it a new last rank. The new column of `U` is the
//! *spike*, the entering column after `L` and the earlier updates. The retired row is cleared by a combination of rows,
//! a *row eta*, which every later solve repeats. Entries that lead to a retired rank stay, and what they give is dropped.

mod buckets;
mod factor;
mod markowitz;
mod pattern;
mod solve;

use crate::lists::{Entry, Lists};
use factor::Factoriser;
pub(crate) use solve::Solve;
use solve::Workspace;

/// Anything smaller is taken for the rounding error of a zero.
const DROP_TOLERANCE: f64 = 1e-14;
/// Bounds the error that updates accumulate.
const MAX_UPDATES: usize = 1000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Lu {
    rank_of_row: Vec<usize>,
    row_of_rank: Vec<usize>,
    rank_of_position: Vec<usize>,
    position_of_rank: Vec<usize>,
    /// `L` without its diagonal of ones.
    l_columns: Lists<Entry>,
    l_rows: Lists<Entry>,
    /// `U` without its diagonal.
    u_columns: Lists<Entry>,
    u_rows: Lists<Entry>,
    /// The reciprocals of the diagonal of `U`, and zero at a retired rank.
    inverse_pivots: Vec<f64>,
    /// For each update, the combination of ranks that makes its new rank.
    etas: Lists<Entry>,
    /// Left by the last [`Solve::Column`], for the update.
    spike: Vec<Entry>,
    /// A row of `U⁻¹`, left by the last [`Solve::Row`] for the update.
    inverse_row: Vec<Entry>,
    workspace: Workspace,
    factoriser: Factoriser,
    /// The work of the last factorisation.
    factor_work: u64,
    /// An estimate of the work that the solves since then would have saved with fresh factors.
    update_work: u64,
    /// The entries that updates have added to `U`.
    spike_entries: usize,
    pub work: u64,
}

impl Lu {
    pub(crate) fn updates(&self) -> usize {
        self.etas.len()
    }

    /// Whether to factorise again. The mean cost of a pivot is least when the updates have cost as much as that does.
    pub(crate) fn is_worn(&self) -> bool {
        self.updates() >= MAX_UPDATES || self.update_work > self.factor_work
    }

    /// Replaces the column at `position`. The last [`Solve::Row`] must have been for that position, and the last
    /// [`Solve::Column`] for the new column, with `pivot` as its result there.
    pub(crate) fn update(&mut self, position: usize, pivot: f64) {
        let (retired, rank) = (self.rank_of_position[position], self.inverse_pivots.len());
        let old_pivot = 1.0 / std::mem::take(&mut self.inverse_pivots[retired]);
        self.etas.push_list(self.inverse_row.iter().map(|entry| Entry { value: entry.value * old_pivot, ..*entry }));
        self.inverse_pivots.push(1.0 / (old_pivot * pivot));
        self.u_columns.push_list(self.spike.iter().copied().filter(|entry| entry.index != retired));
        self.u_rows.push_list([]);
        for entry in &self.u_columns[rank] {
            self.u_rows.push(entry.index, Entry { index: rank, value: entry.value });
        }
        self.rank_of_position[position] = rank;
        self.position_of_rank.push(position);
        self.workspace.reserve(rank + 1);
        self.spike_entries += self.spike.len();
        self.work += (self.spike.len() + self.inverse_row.len()) as u64;
    }
}
