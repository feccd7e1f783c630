//! Gaussian elimination of the nucleus, with Markowitz's rule and threshold pivoting.
//!
//! A pivot with `r` entries in its row and `c` in its column makes at most `(r - 1)(c - 1)` new ones. The search takes
//! the least such product among a few of the sparsest lines, and for stability only entries that are large in their
//! column.

use super::DROP_TOLERANCE;
use super::buckets::Buckets;
use crate::lists::{Entry, Lists};

/// A column with nothing larger left depends on the others.
pub(super) const SINGULAR_TOLERANCE: f64 = 1e-11;
/// The least share of its column's largest entry that a pivot must have.
const THRESHOLD: f64 = 0.1;
const LINES_SEARCHED: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pivot {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

/// The part of the matrix that is still to be eliminated: its values by columns, and its pattern by rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Nucleus {
    columns: Lists<Entry>,
    rows: Lists<usize>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    /// By row, the multipliers that the column being updated has yet to use.
    multipliers: Vec<f64>,
    pub work: u64,
}

/// The best pivot that a search has met.
struct Search {
    best: Option<Pivot>,
    fill: usize,
    lines: usize,
}

impl Search {
    fn offer(&mut self, pivot: Pivot, largest: f64, fill: usize) {
        let size = pivot.value.abs();
        let is_better =
            fill < self.fill || (fill == self.fill && self.best.is_some_and(|best| size > best.value.abs()));
        if is_better && size >= THRESHOLD * largest && size > SINGULAR_TOLERANCE {
            (self.best, self.fill) = (Some(pivot), fill);
        }
    }

    /// Counts a line of `count` entries as searched, and tells whether that was enough.
    fn ends_after_line(&mut self, count: usize) -> bool {
        self.lines += 1;
        self.best.is_some() && (self.lines >= LINES_SEARCHED || self.fill <= (count - 1) * (count - 1))
    }
}

fn largest(column: &[Entry]) -> f64 {
    column.iter().fold(0.0, |largest, entry| if entry.value.abs() > largest { entry.value.abs() } else { largest })
}

impl Nucleus {
    pub(super) fn load(&mut self, columns: impl Iterator<Item = impl Iterator<Item = Entry>>, row_counts: &[usize]) {
        let size = row_counts.len();
        self.columns.clear();
        self.rows.reset(row_counts.iter().map(|count| 2 * count));
        self.column_buckets.reset(size);
        self.row_buckets.reset(size);
        self.multipliers.resize(size, 0.0);
        for (column, entries) in columns.enumerate() {
            self.columns.push_list(entries);
            self.column_buckets.set_count(column, self.columns[column].len());
            for entry in &self.columns[column] {
                self.rows.push(entry.index, column);
            }
        }
        for row in 0..size {
            self.row_buckets.set_count(row, self.rows[row].len());
        }
        self.work = (size + self.columns.footprint()) as u64;
    }

    pub(super) fn find_pivot(&mut self) -> Option<Pivot> {
        let mut search = Search { best: None, fill: usize::MAX, lines: 0 };
        for count in 1..=self.columns.len() {
            for column in self.column_buckets.with_count(count) {
                let largest = largest(&self.columns[column]);
                for &Entry { index: row, value } in &self.columns[column] {
                    search.offer(Pivot { row, column, value }, largest, (count - 1) * (self.rows[row].len() - 1));
                }
                self.work += 2 * count as u64;
                if search.ends_after_line(count) {
                    return search.best;
                }
            }
            for row in self.row_buckets.with_count(count) {
                for &column in &self.rows[row] {
                    let entries = &self.columns[column];
                    let fill = (count - 1) * (entries.len() - 1);
                    if fill < search.fill
                        && let Some(entry) = entries.iter().find(|entry| entry.index == row)
                    {
                        search.offer(Pivot { row, column, value: entry.value }, largest(entries), fill);
                        self.work += 2 * entries.len() as u64;
                    }
                }
                if search.ends_after_line(count) {
                    return search.best;
                }
            }
        }
        search.best
    }

    /// Eliminates with `pivot`, which gives `L` a column and `U` a row.
    pub(super) fn eliminate(&mut self, pivot: Pivot, l_columns: &mut Lists<Entry>, u_rows: &mut Lists<Entry>) {
        self.column_buckets.set_count(pivot.column, 0);
        self.row_buckets.set_count(pivot.row, 0);
        for entry in &self.columns[pivot.column] {
            self.rows.take(entry.index, |&column| column == pivot.column);
        }
        let below = self.columns[pivot.column].iter().filter(|entry| entry.index != pivot.row);
        l_columns.push_list(below.map(|entry| Entry { value: entry.value / pivot.value, ..*entry }));
        u_rows.push_list(self.rows[pivot.row].iter().filter_map(|&column| {
            let entry = self.columns.take(column, |entry| entry.index == pivot.row)?;
            Some(Entry { index: column, value: entry.value })
        }));

        let (l_column, u_row) = (&l_columns[l_columns.len() - 1], &u_rows[u_rows.len() - 1]);
        for entry in u_row {
            self.subtract(entry.index, entry.value, l_column);
            self.column_buckets.set_count(entry.index, self.columns[entry.index].len());
        }
        for entry in l_column {
            self.row_buckets.set_count(entry.index, self.rows[entry.index].len());
        }
    }

    /// Takes `factor` times `l_column` from a column.
    fn subtract(&mut self, column: usize, factor: f64, l_column: &[Entry]) {
        for entry in l_column {
            self.multipliers[entry.index] = entry.value;
        }
        let mut cancels = false;
        for entry in &mut self.columns[column] {
            entry.value -= factor * std::mem::take(&mut self.multipliers[entry.index]);
            cancels |= entry.value.abs() <= DROP_TOLERANCE;
        }
        while cancels && let Some(zero) = self.columns.take(column, |entry| entry.value.abs() <= DROP_TOLERANCE) {
            self.rows.take(zero.index, |&other| other == column);
            self.row_buckets.set_count(zero.index, self.rows[zero.index].len());
        }
        for entry in l_column {
            let fill = -factor * std::mem::take(&mut self.multipliers[entry.index]);
            if fill.abs() > DROP_TOLERANCE {
                self.columns.push(column, Entry { index: entry.index, value: fill });
                self.rows.push(entry.index, column);
            }
        }
        self.work += 2 * (self.columns[column].len() + l_column.len()) as u64;
    }
}
