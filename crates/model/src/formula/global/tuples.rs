//! The rows of a table constraint.

use std::sync::OnceLock;

/// Tuples of one length, in the order that they were given.
#[derive(derive_more::Debug)]
#[debug("{:?}", self.iter().collect::<Vec<_>>())]
pub struct Tuples {
    cells: Vec<i64>,
    arity: usize,
    count: usize,
    /// The rows in ascending order. It is made at the first look-up, so that checking a solution needs no scan.
    sorted: OnceLock<Vec<usize>>,
}

impl Tuples {
    /// The tuples `rows`, or else the length of the first that is not `arity` long.
    pub(crate) fn new(arity: usize, rows: impl IntoIterator<Item = impl AsRef<[i64]>>) -> Result<Self, usize> {
        let mut tuples = Self { cells: Vec::new(), arity, count: 0, sorted: OnceLock::new() };
        for row in rows {
            if row.as_ref().len() != arity {
                return Err(row.as_ref().len());
            }
            tuples.cells.extend(row.as_ref());
            tuples.count += 1;
        }
        Ok(tuples)
    }

    fn row(&self, index: usize) -> &[i64] {
        &self.cells[index * self.arity..][..self.arity]
    }

    /// Each tuple.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[i64]> + Clone {
        (0..self.count).map(|index| self.row(index))
    }

    /// Whether `tuple` is one of them.
    pub fn contains(&self, tuple: &[i64]) -> bool {
        let sorted = self.sorted.get_or_init(|| {
            let mut rows: Vec<usize> = (0..self.count).collect();
            rows.sort_unstable_by_key(|&index| self.row(index));
            rows
        });
        sorted.binary_search_by(|&index| self.row(index).cmp(tuple)).is_ok()
    }
}
