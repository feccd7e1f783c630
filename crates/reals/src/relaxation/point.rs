//! The point of the simplex, as a candidate for a solution. It proves nothing until it has been checked.

use conche_domain::RealInterval;
use conche_engine::{Atom, Store, Var};
use conche_simplex::Status;

use super::lp::{Lp, Margin};
use super::row::{Sense, ZERO, middle};

/// The simplex does this many times the work of the local method.
const LOCAL_SHARE: u64 = 2;

/// Values for the reals of a relaxation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub(crate) struct Point {
    /// Each real with its value.
    pub(crate) values: Vec<(Var, f64)>,
    /// Whether the relaxation has an optimum. If not, its points get better without end.
    pub(crate) is_bounded: bool,
    /// Whether the margin played a part. If not, another margin of its kind gives the same point.
    pub(crate) has_margin: bool,
}

/// Where the local method starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    Optimum,
    LastPoint,
}

impl Lp {
    pub(super) fn point(&mut self, store: &Store, margin: Margin) -> Option<Point> {
        let status = self.solve(store, margin);
        if !matches!(status, Status::Optimal | Status::Unbounded) {
            return None;
        }
        let values = self.clamped(store, self.simplex.values())?;
        Some(self.point_at(store, values, status == Status::Optimal))
    }

    /// A point near `start`, at which the nonlinear terms should hold too.
    pub(super) fn local_point(&mut self, store: &Store, start: Start) -> Option<Point> {
        // A new solution is always worth following up. Any other start must leave most of the work to the proof.
        let is_due = start == Start::LastPoint || LOCAL_SHARE * self.local_work <= self.simplex.work();
        if self.program.nonlinear.is_empty() || !is_due || self.solve(store, Margin::WIDE) != Status::Optimal {
            return None;
        }
        let start = match start {
            Start::LastPoint if !self.last_point.is_empty() => self.last_point.clone(),
            _ => self.simplex.values().to_vec(),
        };
        let before = self.work;
        let values = self.follow_tangents(store, &start);
        self.local_work += self.work - before;
        Some(self.point_at(store, values?, true))
    }

    fn point_at(&mut self, store: &Store, mut values: Vec<f64>, is_bounded: bool) -> Point {
        self.polish(store, &mut values);
        self.last_point.clone_from(&values);
        let reals = self.program.columns.iter().zip(values).filter(|(column, _)| !column.is_integer());
        let values = reals.map(|(column, value)| (column.view.var(), value)).collect();
        Point { values, is_bounded, has_margin: self.has_margin }
    }

    /// Solves each guarded row that rounding has broken for one of its columns, since the truth value of a reified
    /// comparison gets no tolerance. A column that an earlier such row has read stays as it is.
    fn polish(&self, store: &Store, values: &mut [f64]) {
        let mut is_pinned = vec![false; values.len()];
        for row in self.program.rows.iter().filter(|row| row.guard != Atom::TRUE && store.holds(row.guard)) {
            let term = |&(column, it): &(usize, RealInterval)| it * RealInterval::point(values[column]);
            let excess = row.terms.iter().map(term).fold(ZERO, |sum, it| sum + it) - row.least;
            if row.sense != Sense::Zero && excess.lower() > 0.0 {
                continue;
            }
            let moved = |&(column, coefficient): &(usize, RealInterval)| {
                let value = values[column] - middle(excess) / middle(coefficient);
                let can_move = !is_pinned[column] && self.program.columns[column].range(store).contains(value);
                can_move.then_some((column, value))
            };
            if !excess.contains(0.0)
                && let Some((column, value)) = row.terms.iter().find_map(moved)
            {
                values[column] = value;
            }
            row.terms.iter().for_each(|term| is_pinned[term.0] = true);
        }
    }
}
