//! The rows of an index into a matrix, `width * row + column = index`.
//!
//! The equation alone lets the point mix cells that have nothing to do with the row and the column. These rows say that
//! a row is chosen exactly when one of its cells is, and likewise a column.

use std::collections::BTreeMap;

use conche_model::Expr;
use conche_relax::{Sum, Tier};

use super::Rows;

/// A larger matrix gets no such rows.
const MOST_CELLS: usize = 4096;

impl Rows<'_> {
    /// Writes them if `sum = 0` has three variables, of which one settles the other two.
    pub(super) fn matrix_index(&mut self, sum: &Expr) -> Option<()> {
        let terms: [_; 3] = sum.terms().try_into().ok()?;
        let mut terms = terms.map(|(weight, var)| (i128::from(weight), self.cases(&self.arg(&var.into()))));
        terms.sort_by_key(|term| term.1.as_ref().map(Vec::len));
        let [(a, Some(rows)), (b, Some(columns)), (c @ (1 | -1), Some(cells))] = terms else { return None };
        if rows.len() <= 1 || rows.len() * columns.len() > MOST_CELLS {
            return None;
        }

        let constant = i128::from(sum.constant()?);
        let mut cells: BTreeMap<_, _> =
            cells.into_iter().map(|(value, atom)| (i128::from(value), Some(atom))).collect();
        let (mut of_row, mut of_column) = (vec![Sum::default(); rows.len()], vec![Sum::default(); columns.len()]);
        for (&(row, _), in_row) in rows.iter().zip(&mut of_row) {
            for (&(column, _), in_column) in columns.iter().zip(&mut of_column) {
                let index = -c * (a * i128::from(row) + b * i128::from(column) + constant);
                // A cell that two pairs reach settles neither.
                let Some(is_chosen) = cells.get_mut(&index).map(Option::take) else { continue };
                for line in [&mut *in_row, in_column] {
                    *line = std::mem::take(line) + is_chosen?;
                }
            }
        }
        let lines = rows.iter().zip(of_row).chain(columns.iter().zip(of_column));
        lines.for_each(|(&(_, is_chosen), cells)| self.equal(cells, is_chosen, Tier::Core));
        Some(())
    }
}
