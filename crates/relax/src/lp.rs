//! The exact rows and columns, kept in step with the simplex that holds their floats.

use conche_engine::Store;
use conche_simplex::{BasisStatus, Simplex};

use crate::column::{Column, to_float};
use crate::row::Row;

/// Why a row is there, which decides whether it may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Core,
    Lazy,
    Cut,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) row: Row,
    pub(crate) role: Role,
    /// Whether the root's snapshot has a copy of it.
    pub(crate) is_in_snapshot: bool,
    /// The number of the solve in which it was last of use.
    pub(crate) last_used: u64,
}

impl Entry {
    pub(crate) fn new(row: Row, role: Role, last_used: u64) -> Self {
        Self { row, role, is_in_snapshot: false, last_used }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lp {
    pub(crate) columns: Vec<Column>,
    /// The rows of the simplex, in its order.
    pub(crate) entries: Vec<Entry>,
    pub(crate) simplex: Simplex,
}

impl Lp {
    pub(crate) fn new(columns: Vec<Column>) -> Self {
        let mut simplex = Simplex::new();
        for column in &columns {
            simplex.add_column(to_float(column.bounds.0), to_float(column.bounds.1), column.cost as f64);
        }
        Self { columns, entries: Vec::new(), simplex }
    }

    /// The number of terms and columns, which is about the work of a copy.
    pub(crate) fn size(&self) -> usize {
        self.entries.iter().map(|entry| entry.row.terms.len() + 4).sum::<usize>() + 4 * self.columns.len()
    }

    pub(crate) fn row(&self, place: usize) -> &Row {
        &self.entries[place].row
    }

    /// The value of each column.
    pub(crate) fn point(&self) -> &[f64] {
        self.simplex.values()
    }

    pub(crate) fn add(&mut self, entry: Entry) {
        let (lower, upper) = entry.row.sides();
        self.simplex.add_row(
            entry.row.terms.iter().map(|&(column, weight)| (column as usize, weight as f64)),
            lower,
            upper,
        );
        self.entries.push(entry);
    }

    /// Takes the bounds of the store. Those of the root may be tighter, if search has jumped above what found them.
    pub(crate) fn load_bounds(&mut self, store: &Store) {
        for (index, column) in self.columns.iter_mut().enumerate() {
            let ((min, max), (floor, ceiling)) = (column.origin.range(store), column.root);
            let bounds = (min.max(floor).min(ceiling), max.min(ceiling).max(floor));
            if bounds != column.bounds {
                column.bounds = bounds;
                self.simplex.set_column_bounds(index, to_float(bounds.0), to_float(bounds.1));
            }
        }
    }

    /// Notes that the rows with a dual value are of use.
    pub(crate) fn mark_used(&mut self, now: u64) {
        let used = self.entries.iter_mut().zip(self.simplex.duals()).filter(|(_, dual)| **dual != 0.0);
        used.for_each(|(entry, _)| entry.last_used = now);
    }

    /// Takes out the rows that have slack and were last of use before `since`. The core stays.
    pub(crate) fn take_idle(&mut self, since: u64) -> Vec<Entry> {
        let is_idle = |&place: &usize| {
            let entry = &self.entries[place];
            entry.role != Role::Core && entry.last_used < since && self.simplex.row_status(place) == BasisStatus::Basic
        };
        let idle: Vec<usize> = (0..self.entries.len()).filter(is_idle).collect();
        if idle.is_empty() || self.simplex.remove_rows(&idle).is_err() {
            return Vec::new();
        }
        let mut places = 0..;
        self.entries.extract_if(.., |_| places.next().is_some_and(|place| idle.binary_search(&place).is_ok())).collect()
    }
}
