//! A triangular matrix with ones on its diagonal, and the substitution that solves with it.
//!
//! Substitution goes by columns, so a zero in the result costs nothing but the look at it. Most columns of a factor
//! are empty, and those are not looked at. A *hypersparse* solve also follows the vector's [`Pattern`], and so looks
//! at no zero either.

use super::DROP_TOLERANCE;
use super::pattern::{Cursor, Pattern};
use crate::lists::{Entry, Lists};

#[derive(Clone, Debug, Default)]
pub(super) struct Triangle {
    /// Without the diagonal.
    pub columns: Lists<Entry>,
    /// One bit for each column that has entries and is not retired.
    in_use: Vec<u64>,
}

impl Triangle {
    /// Must follow any direct change of the columns.
    pub(super) fn find_columns_in_use(&mut self) {
        self.in_use.clear();
        self.in_use.resize(self.columns.len().div_ceil(64), 0);
        for rank in 0..self.columns.len() {
            self.in_use[rank / 64] |= u64::from(!self.columns[rank].is_empty()) << (rank % 64);
        }
    }

    /// Adds a last column to this matrix, and the same as a last row to its `transpose`.
    pub(super) fn push_column(&mut self, transpose: &mut Self, entries: impl Iterator<Item = Entry>) {
        let rank = self.columns.len();
        self.columns.push_list(entries);
        transpose.columns.push_list([]);
        self.in_use.resize(rank / 64 + 1, 0);
        transpose.in_use.resize(rank / 64 + 1, 0);
        self.in_use[rank / 64] |= 1 << (rank % 64);
        for entry in &self.columns[rank] {
            transpose.columns.push(entry.index, Entry { index: rank, value: entry.value });
            transpose.in_use[entry.index / 64] |= 1 << (entry.index % 64);
        }
    }

    pub(super) fn retire(&mut self, rank: usize) {
        self.in_use[rank / 64] &= !(1 << (rank % 64));
    }

    /// Solves in place, and returns the work done. `FORWARD` is for a lower triangle. Only a `SPARSE` solve reads the
    /// pattern and keeps it up to date.
    pub(super) fn solve<const SPARSE: bool, const FORWARD: bool>(
        &self,
        values: &mut [f64],
        pattern: &mut Pattern,
    ) -> u64 {
        let in_order = |count: usize| (0..count).map(move |index| if FORWARD { index } else { count - 1 - index });
        let mut work = 0;
        if SPARSE {
            for block in in_order(pattern.summary.len()) {
                let mut cursor = Cursor::<FORWARD>::START;
                while let Some(bit) = cursor.advance(pattern.summary[block]) {
                    work += self.solve_word::<SPARSE, FORWARD>(64 * block + bit, values, pattern);
                }
            }
        } else {
            for word in in_order(self.in_use.len()) {
                work += self.solve_word::<SPARSE, FORWARD>(word, values, pattern);
            }
        }
        work as u64
    }

    /// Substitutes the 64 ranks of one word.
    #[inline]
    fn solve_word<const SPARSE: bool, const FORWARD: bool>(
        &self,
        word: usize,
        values: &mut [f64],
        pattern: &mut Pattern,
    ) -> usize {
        let (mut cursor, in_use, mut work) = (Cursor::<FORWARD>::START, self.in_use[word], 0);
        while let Some(bit) = cursor.advance(if SPARSE { in_use & pattern.words[word] } else { in_use }) {
            let (rank, value) = (64 * word + bit, values[64 * word + bit]);
            work += 1;
            if value.abs() > DROP_TOLERANCE {
                let column = &self.columns[rank];
                for entry in column {
                    values[entry.index] -= entry.value * value;
                    if SPARSE {
                        pattern.insert(entry.index);
                    }
                }
                work += column.len();
            }
        }
        work
    }
}
