//! The point of the simplex, as a candidate for a solution. It proves nothing until it has been checked.

use conche_domain::RealInterval;
use conche_engine::{Atom, Store, Var};
use conche_simplex::Status;

use super::combination::ZERO;
use super::lp::{Lp, Margin};
use super::program::{Sense, middle};

/// Values for the reals of a relaxation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub(crate) struct Point {
    /// Each real with its value.
    pub(crate) values: Vec<(Var, f64)>,
    /// Whether no point of the relaxation is better. If not, they get better without end.
    pub(crate) is_optimal: bool,
    /// Whether the margin played a part. If not, another margin of its kind gives the same point.
    pub(crate) has_margin: bool,
}

impl Lp {
    pub(super) fn point(&mut self, store: &Store, margin: Margin) -> Option<Point> {
        let status = self.solve(store, margin);
        let mut values = self.simplex.values().to_vec();
        if !matches!(status, Status::Optimal | Status::Unbounded) || !values.iter().all(|value| value.is_finite()) {
            return None;
        }
        for (value, column) in values.iter_mut().zip(&self.program.columns) {
            let range = column.range(store);
            *value = value.clamp(range.lower(), range.upper());
        }
        self.polish(store, &mut values);
        let reals = self.program.columns.iter().zip(values).filter(|(column, _)| !column.is_integer());
        let values = reals.map(|(column, value)| (column.view.var(), value)).collect();
        Some(Point { values, is_optimal: status == Status::Optimal, has_margin: self.has_margin })
    }

    /// Solves each guarded row that rounding has broken for one of its columns, since the truth value of a reified
    /// comparison gets no tolerance. A column that an earlier such row has read stays as it is.
    fn polish(&self, store: &Store, values: &mut [f64]) {
        let mut is_pinned = vec![false; values.len()];
        for row in self.program.rows.iter().filter(|row| row.guard != Atom::TRUE && store.holds(row.guard)) {
            let term = |&(column, it): &(usize, RealInterval)| it * RealInterval::point(values[column]);
            let excess = row.enclosed_terms.iter().map(term).fold(ZERO, |sum, it| sum + it) - row.enclosed_least;
            if row.sense != Sense::Zero && excess.lower() > 0.0 {
                continue;
            }
            let moved = |&(column, coefficient): &(usize, RealInterval)| {
                let value = values[column] - middle(excess) / middle(coefficient);
                let can_move = !is_pinned[column] && self.program.columns[column].range(store).contains(value);
                can_move.then_some((column, value))
            };
            if !excess.contains(0.0)
                && let Some((column, value)) = row.enclosed_terms.iter().find_map(moved)
            {
                values[column] = value;
            }
            row.enclosed_terms.iter().for_each(|term| is_pinned[term.0] = true);
        }
    }
}
