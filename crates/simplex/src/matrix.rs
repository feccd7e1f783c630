//! The scaled constraint matrix `[A -I]`, stored both by columns and by rows.
//!
//! Only a variable that is nonbasic and not fixed can enter the basis, and deep in a search tree those are few. They
//! are *priced*, and each row keeps them in front, so that forming a pivot row never reads the others. The two copies
//! of a coefficient point at each other, so a variable changes sides in constant time for each of its coefficients.

use crate::lists::{Entry, Lists};

/// A coefficient in a row or in a column.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coefficient {
    index: u32,
    /// The offset of the other copy in its own list.
    twin: u32,
    pub value: f64,
}

impl Coefficient {
    /// The row of a coefficient in a column, or the variable of one in a row.
    #[inline]
    pub(crate) fn index(&self) -> usize {
        self.index as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    columns: Lists<Coefficient>,
    rows: Lists<Coefficient>,
    is_priced: Vec<bool>,
    priced_in_row: Vec<u32>,
    nonzeros: usize,
}

impl Matrix {
    pub(crate) fn nonzeros(&self) -> usize {
        self.nonzeros
    }

    #[inline]
    pub(crate) fn column(&self, var: usize) -> &[Coefficient] {
        &self.columns[var]
    }

    /// The column of `var`, times `factor`.
    #[inline]
    pub(crate) fn column_times(&self, var: usize, factor: f64) -> impl Iterator<Item = Entry> {
        self.columns[var].iter().map(move |a| Entry { index: a.index(), value: a.value * factor })
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[Coefficient] {
        &self.rows[row]
    }

    #[inline]
    pub(crate) fn priced_row(&self, row: usize) -> &[Coefficient] {
        &self.rows[row][..self.priced_in_row[row] as usize]
    }

    #[inline]
    pub(crate) fn is_priced(&self, var: usize) -> bool {
        self.is_priced[var]
    }

    /// Adds an empty column, which is not priced.
    pub(crate) fn push_column(&mut self) {
        self.columns.push_list([]);
        self.is_priced.push(false);
    }

    /// Adds a row, in which no variable may come twice.
    pub(crate) fn push_row(&mut self, terms: &[Entry]) {
        let row = self.rows.len();
        let priced = terms.iter().filter(|term| self.is_priced[term.index]);
        let others = terms.iter().filter(|term| !self.is_priced[term.index]);
        self.priced_in_row.push(priced.clone().count() as u32);
        self.rows.push_list(priced.chain(others).enumerate().map(|(offset, &Entry { index, value })| {
            let twin = self.columns[index].len() as u32;
            self.columns.push(index, Coefficient { index: row as u32, twin: offset as u32, value });
            Coefficient { index: index as u32, twin, value }
        }));
        self.nonzeros += terms.len();
    }

    pub(crate) fn retain_rows(&mut self, keeps: impl Fn(usize) -> bool) {
        let rows = std::mem::take(&mut self.rows);
        let rooms: Vec<usize> = (0..self.columns.len()).map(|var| self.columns[var].len()).collect();
        self.columns.reset(rooms);
        self.priced_in_row.clear();
        self.nonzeros = 0;
        let mut terms = Vec::new();
        for row in (0..rows.len()).filter(|&row| keeps(row)) {
            terms.clear();
            terms.extend(rows[row].iter().map(|a| Entry { index: a.index(), value: a.value }));
            self.push_row(&terms);
        }
    }

    pub(crate) fn set_priced(&mut self, var: usize, priced: bool) {
        if std::mem::replace(&mut self.is_priced[var], priced) == priced {
            return;
        }
        for offset in 0..self.columns[var].len() {
            let own = self.columns[var][offset];
            let count = &mut self.priced_in_row[own.index()];
            let border = if priced { *count } else { *count - 1 };
            *count = if priced { border + 1 } else { border };
            let row = &mut self.rows[own.index()];
            let displaced = row[border as usize];
            row.swap(own.twin as usize, border as usize);
            self.columns[displaced.index()][displaced.twin as usize].twin = own.twin;
            self.columns[var][offset].twin = border;
        }
    }

    /// Multiplies each coefficient by `factor(row, var)`.
    pub(crate) fn scale(&mut self, factor: impl Fn(usize, usize) -> f64) {
        for row in 0..self.rows.len() {
            for a in &mut self.rows[row] {
                a.value *= factor(row, a.index());
                self.columns[a.index()][a.twin as usize].value = a.value;
            }
        }
    }
}
