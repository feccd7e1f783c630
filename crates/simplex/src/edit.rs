//! Building and changing the problem. A change is only recorded, and the next solve deals with all of them at once.

use crate::Simplex;
use crate::lists::Entry;
use crate::scaling::row_scale;
use crate::variable::{Dual, HUGE, Place, Price, Variable};

/// The error of [`Simplex::remove_rows`]: the slack of this row is not basic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("row {0} cannot be removed, since its slack is not basic")]
pub struct NonbasicRow(pub usize);

impl Simplex {
    /// Adds a column, and returns its number. Only rows that are added later can use it.
    ///
    /// Here and elsewhere, a lower bound of -1e30 or less and an upper bound of 1e30 or more are infinite. While the
    /// problem holds any other number of that size, or a NaN, a solve gives
    /// [`NumericalTrouble`](crate::Status::NumericalTrouble).
    pub fn add_column(&mut self, lower: f64, upper: f64, cost: f64) -> usize {
        let (column, var) = (self.columns.len(), self.new_variable());
        self.columns.push(var);
        self.values.push(0.0);
        self.vars[var].output = column as u32 + 1;
        self.set_bounds(var, lower, upper);
        self.set_cost(column, cost);
        column
    }

    /// Adds the row `lower <= Σ coefficient * column <= upper` with its slack basic, and returns its number.
    ///
    /// Terms on the same column are summed. The next solve factorises the basis again, so add rows in batches.
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, lower: f64, upper: f64) -> usize {
        let mut row = std::mem::take(&mut self.scratch);
        row.clear();
        row.extend(terms.into_iter().map(|(column, value)| Entry { index: self.columns[column], value }));
        sum_duplicates(&mut row);
        let is_corrupt = !row.iter().all(|term| term.value.abs() < HUGE);
        row.retain(|term| term.value != 0.0 && !is_corrupt);

        row.iter_mut().for_each(|term| term.value *= self.vars[term.index].scale);
        let scale = row_scale(row.iter().map(|term| term.value));
        row.iter_mut().for_each(|term| term.value /= scale);
        let value = row.iter().map(|term| term.value * self.vars[term.index].value).sum();

        let (number, slack) = (self.slacks.len(), self.spare_vars.pop().unwrap_or_else(|| self.new_variable()));
        let var = &mut self.vars[slack];
        var.set_scale(scale);
        (var.value, var.place, var.position, var.is_corrupt) = (value, Place::Basic, number as u32, is_corrupt);
        row.push(Entry { index: slack, value: -1.0 });
        self.matrix.push_row(&row);
        self.work += row.len() as u64;
        self.scratch = row;

        self.slacks.push(slack);
        self.basis.push(slack);
        self.leaving.push_position();
        self.row_duals.push(Dual::default());
        self.duals.push(0.0);
        self.stale.factors = true;
        self.set_bounds(slack, lower, upper);
        number
    }

    /// Sets the bounds of a column, in constant time. If they cross, the problem is infeasible.
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.set_bounds(self.columns[column], lower, upper);
    }

    /// Sets the bounds of a row's activity, in constant time. If they cross, the problem is infeasible.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.set_bounds(self.slacks[row], lower, upper);
    }

    /// Sets the cost of a column. The next solve then begins with a pass over the whole problem.
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        let index = self.columns[column];
        let var = &mut self.vars[index];
        var.is_corrupt = cost.is_nan() || cost.abs() >= HUGE;
        let scaled = if var.is_corrupt { 0.0 } else { cost * var.scale * self.cost_scale };
        self.stale.costs |= var.cost != scaled;
        var.cost = scaled;
        self.note_change(index);
    }

    /// Removes rows, given in any order, in one pass over the matrix. An optimal basis stays optimal.
    ///
    /// The other rows keep their order, as with [`Vec::retain`]: a row's number falls by the count of removed rows
    /// before it.
    ///
    /// # Errors
    ///
    /// If the slack of one of the rows is not [basic](Self::row_status). Nothing is removed then.
    pub fn remove_rows(&mut self, rows: &[usize]) -> Result<(), NonbasicRow> {
        if let Some(&row) = rows.iter().find(|&&row| self.vars[self.slacks[row]].place != Place::Basic) {
            return Err(NonbasicRow(row));
        }
        if rows.is_empty() {
            return Ok(());
        }
        let (mut keeps_row, mut keeps_position) = (vec![true; self.slacks.len()], vec![true; self.slacks.len()]);
        for &row in rows {
            if std::mem::take(&mut keeps_row[row]) {
                self.absorb_working_dual(row);
                let var = &mut self.vars[self.slacks[row]];
                keeps_position[var.position as usize] = false;
                *var = Variable { scale: 1.0, is_changed: var.is_changed, ..Variable::default() };
                self.spare_vars.push(self.slacks[row]);
            }
        }
        self.matrix.retain_rows(|row| keeps_row[row]);
        retain_marked(&mut self.slacks, &keeps_row);
        retain_marked(&mut self.row_duals, &keeps_row);
        retain_marked(&mut self.duals, &keeps_row);
        retain_marked(&mut self.basis, &keeps_position);
        // No other row of the inverse involves a row whose slack is basic, so the weights stay exact.
        retain_marked(&mut self.leaving.weights, &keeps_position);
        self.leaving.forget_violations();
        for (position, &var) in self.basis.iter().enumerate() {
            self.vars[var].position = position as u32;
            self.leaving.set_violation(position, self.vars[var].violation());
        }
        self.farkas_ray.clear();
        self.stale.factors = true;
        self.work += self.size();
        Ok(())
    }

    fn new_variable(&mut self) -> usize {
        let mut var = Variable { scale: 1.0, ..Variable::default() };
        var.set_scale(1.0);
        self.vars.push(var);
        self.prices.push(Price::default());
        self.perturbation.shifts.push(0.0);
        self.matrix.push_column();
        self.vars.len() - 1
    }

    fn set_bounds(&mut self, index: usize, lower: f64, upper: f64) {
        let var = &mut self.vars[index];
        var.lower = if lower <= -HUGE { f64::NEG_INFINITY } else { lower / var.scale };
        var.upper = if upper >= HUGE { f64::INFINITY } else { upper / var.scale };
        self.note_change(index);
    }

    fn note_change(&mut self, index: usize) {
        let var = &mut self.vars[index];
        if !std::mem::replace(&mut var.is_changed, true) {
            self.changed.push(index);
        }
        if var.is_invalid() || var.has_crossed_bounds() {
            self.faulty.push(index);
        }
    }
}

fn sum_duplicates(terms: &mut Vec<Entry>) {
    terms.sort_by_key(|term| term.index);
    terms.dedup_by(|later, first| {
        let is_duplicate = later.index == first.index;
        if is_duplicate {
            first.value += later.value;
        }
        is_duplicate
    });
}

fn retain_marked<T>(items: &mut Vec<T>, keeps: &[bool]) {
    let mut keeps = keeps.iter();
    items.retain(|_| keeps.next() == Some(&true));
}
