//! Factorising a basis: singletons first, then Markowitz's rule on the rest.
//!
//! A column or row with one entry left is a pivot that needs no arithmetic and makes no fill. In the bases of linear
//! programs such pivots are most of the matrix, and only a small *nucleus* needs Gaussian elimination.

use super::Lu;
use super::markowitz::{Nucleus, SINGULAR_TOLERANCE};
use crate::lists::{Entry, Lists};

/// The rank of a row or position that has had no pivot.
const UNRANKED: usize = usize::MAX;

/// A position whose column depends on the others, and a row that no column covers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Defect {
    pub position: usize,
    pub row: usize,
}

/// Storage that one factorisation leaves to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Factoriser {
    columns: Lists<Entry>,
    rows: Lists<Entry>,
    /// The entries of each column or row that are still to be eliminated.
    counts: Vec<usize>,
    singletons: Vec<usize>,
    nucleus: Nucleus,
}

impl Lu {
    /// Factorises the matrix with these columns. If it is singular, the factors are of no use, and the error tells
    /// which columns to replace by which unit vectors.
    pub(crate) fn factorise(
        &mut self,
        columns: impl Iterator<Item = impl Iterator<Item = Entry>>,
    ) -> Result<(), Vec<Defect>> {
        let mut scratch = std::mem::take(&mut self.factoriser);
        scratch.columns.clear();
        columns.for_each(|column| scratch.columns.push_list(column));
        scratch.rows.transpose_from(&scratch.columns, &mut scratch.counts);
        let size = scratch.columns.len();
        self.clear(size);

        self.peel_column_singletons(&mut scratch);
        self.peel_row_singletons(&mut scratch);
        let nucleus_work = self.eliminate_nucleus(&mut scratch);
        let is_regular = self.row_of_rank.len() == size;
        if is_regular {
            self.finish_triangles(&mut scratch.counts);
        }
        self.entries = 1 + size + self.l.columns.footprint() + self.u_transposed.columns.footprint();
        self.factor_work = (500 + 8 * size + 4 * (scratch.columns.footprint() + self.entries)) as u64 + nucleus_work;
        self.work += self.factor_work;
        self.factoriser = scratch;
        if is_regular { Ok(()) } else { Err(self.defects()) }
    }

    fn clear(&mut self, size: usize) {
        for ranks in [&mut self.rank_of_row, &mut self.rank_of_position] {
            ranks.clear();
            ranks.resize(size, UNRANKED);
        }
        self.row_of_rank.clear();
        self.position_of_rank.clear();
        self.inverse_pivots.clear();
        self.l.columns.clear();
        self.u_transposed.columns.clear();
        self.workspace.reserve(size);
        (self.update_work, self.update_entries) = (0.0, 0);
    }

    /// The elimination has left `L` by columns and `UD` by rows, with entries named by row and by position.
    fn finish_triangles(&mut self, counts: &mut Vec<usize>) {
        for entry in self.l.columns.items_mut() {
            entry.index = self.rank_of_row[entry.index];
        }
        for entry in self.u_transposed.columns.items_mut() {
            entry.index = self.rank_of_position[entry.index];
            entry.value *= self.inverse_pivots[entry.index];
        }
        self.l_transposed.columns.transpose_from(&self.l.columns, counts);
        self.u.columns.transpose_from(&self.u_transposed.columns, counts);
        for triangle in [&mut self.l, &mut self.l_transposed, &mut self.u, &mut self.u_transposed] {
            triangle.find_columns_in_use();
        }
    }

    #[inline]
    fn rank_next(&mut self, row: usize, position: usize, pivot: f64) {
        self.rank_of_row[row] = self.row_of_rank.len();
        self.rank_of_position[position] = self.row_of_rank.len();
        self.row_of_rank.push(row);
        self.position_of_rank.push(position);
        self.inverse_pivots.push(1.0 / pivot);
    }

    fn peel_column_singletons(&mut self, Factoriser { columns, rows, counts, singletons, .. }: &mut Factoriser) {
        counts.clear();
        counts.extend((0..columns.len()).map(|position| columns[position].len()));
        singletons.clear();
        singletons.extend((0..columns.len()).filter(|&position| counts[position] == 1));
        let mut next = 0;
        while let Some(&position) = singletons.get(next) {
            next += 1;
            let pivot = columns[position].iter().find(|entry| self.rank_of_row[entry.index] == UNRANKED);
            let Some(pivot) = pivot.filter(|pivot| pivot.value.abs() > SINGULAR_TOLERANCE) else { continue };
            self.rank_next(pivot.index, position, pivot.value);
            self.l.columns.push_list([]);
            self.u_transposed
                .columns
                .push_list(rows[pivot.index].iter().copied().filter(|entry| entry.index != position));
            for entry in &rows[pivot.index] {
                counts[entry.index] -= 1;
                if counts[entry.index] == 1 {
                    singletons.push(entry.index);
                }
            }
        }
    }

    fn peel_row_singletons(&mut self, Factoriser { columns, rows, counts, singletons, .. }: &mut Factoriser) {
        // A row that is left has no entry in a column singleton, so all its entries count.
        counts.clear();
        counts.extend((0..rows.len()).map(|row| if self.rank_of_row[row] == UNRANKED { rows[row].len() } else { 0 }));
        singletons.clear();
        singletons.extend((0..rows.len()).filter(|&row| counts[row] == 1));
        while let Some(row) = singletons.pop() {
            let pivot = rows[row].iter().find(|entry| self.rank_of_position[entry.index] == UNRANKED);
            let Some(pivot) = pivot.filter(|pivot| pivot.value.abs() > SINGULAR_TOLERANCE) else { continue };
            self.rank_next(row, pivot.index, pivot.value);
            let below = columns[pivot.index].iter().filter(|entry| self.rank_of_row[entry.index] == UNRANKED);
            self.l.columns.push_list(below.clone().map(|entry| Entry { value: entry.value / pivot.value, ..*entry }));
            self.u_transposed.columns.push_list([]);
            for entry in below {
                counts[entry.index] -= 1;
                if counts[entry.index] == 1 {
                    singletons.push(entry.index);
                }
            }
        }
    }

    /// Returns the work done.
    fn eliminate_nucleus(&mut self, Factoriser { columns, counts, nucleus, .. }: &mut Factoriser) -> u64 {
        if self.row_of_rank.len() == columns.len() {
            return 0;
        }
        let remaining = (0..columns.len()).map(|position| {
            let column = if self.rank_of_position[position] == UNRANKED { &columns[position] } else { &[] };
            column.iter().copied().filter(|entry| self.rank_of_row[entry.index] == UNRANKED)
        });
        nucleus.load(remaining, counts);
        while self.row_of_rank.len() < columns.len()
            && let Some(pivot) = nucleus.find_pivot()
        {
            self.rank_next(pivot.row, pivot.column, pivot.value);
            nucleus.eliminate(pivot, &mut self.l.columns, &mut self.u_transposed.columns);
        }
        nucleus.work
    }

    fn defects(&self) -> Vec<Defect> {
        let all = 0..self.rank_of_row.len();
        let positions = all.clone().filter(|&position| self.rank_of_position[position] == UNRANKED);
        let rows = all.filter(|&row| self.rank_of_row[row] == UNRANKED);
        positions.zip(rows).map(|(position, row)| Defect { position, row }).collect()
    }
}
