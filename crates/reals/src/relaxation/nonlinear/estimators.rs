//! The outer approximation: rows that lie below or above a nonlinear term all over the current box.
//!
//! A curve has a tangent on its convex side, a secant on its concave side, and otherwise a row by the mean value
//! theorem. A product has McCormick's rows. The error of each is quadratic in the width of the box. The point only
//! chooses a row: its numbers are enclosed in intervals, and the bounds that it rests on are its premises.

use conche_domain::RealInterval;
use conche_engine::{Atom, Store};

use super::{Curve, Function, Nonlinear};
use crate::relaxation::lp::Lp;
use crate::relaxation::program::{Column, Program};
use crate::relaxation::row::{Draft, Row, ZERO, magnitude, middle};

/// A row that the point breaks by less than this part of its largest coefficient would not move the simplex.
const LEAST_VIOLATION: f64 = 1e-9;
/// A tangent that would be vertical is taken this part of the width further in.
const NUDGE: f64 = 1e-4;
const WORK_PER_TERM: usize = 50;

impl Lp {
    /// Adds the estimators that the last point breaks, and tells whether there were any.
    pub(crate) fn add_estimators(&mut self, store: &Store) -> bool {
        if self.program.nonlinear.is_empty() {
            return false;
        }
        let Some(point) = self.clamped(store, self.simplex.values()) else { return false };
        let rows = self.program.estimators(store, &point);
        self.work += (WORK_PER_TERM * (self.program.nonlinear.len() + 4 * rows.len())) as u64;
        let has_rows = !rows.is_empty();
        rows.into_iter().for_each(|row| self.add(row));
        has_rows
    }
}

impl Program {
    /// Rows that hold in the current box and that `point` breaks.
    pub(in crate::relaxation) fn estimators(&self, store: &Store, point: &[f64]) -> Vec<Row> {
        let mut rows = Vec::new();
        for term in self.nonlinear.iter().filter(|term| store.holds(term.guard)) {
            let shortfall = term.shortfall(point);
            if shortfall.is_nan() || shortfall.abs() <= LEAST_VIOLATION {
                continue;
            }
            for mut draft in term.drafts(shortfall.signum(), &self.columns, store, point) {
                if term.guard != Atom::TRUE {
                    draft.premises.push(term.guard);
                }
                let row = draft.into_row(&self.columns, store);
                rows.extend(row.filter(|row| row.slack(point) < -LEAST_VIOLATION * row.scale));
            }
        }
        rows
    }
}

impl Nonlinear {
    /// Lower bounds of `sign * result`.
    fn drafts(&self, sign: f64, columns: &[Column], store: &Store, point: &[f64]) -> Vec<Draft> {
        match self.function {
            Function::Product => self.mccormick(sign, columns, store),
            Function::Curve(curve) => Vec::from_iter(self.line(curve, sign, columns, store, point)),
        }
    }

    fn line(&self, curve: Curve, sign: f64, columns: &[Column], store: &Store, point: &[f64]) -> Option<Draft> {
        let (x, sign) = (self.arguments[0], RealInterval::point(sign));
        let range = columns[x].range(store);
        if !curve.is_total(range) {
            return None;
        }
        let is_convex = |range| curve.is_total(range) && (sign * curve.bend(range)).lower() >= 0.0;
        // What is left of `sign * curve` at `at`, once a line with this slope is taken away.
        let rest = |slope: RealInterval, at: RealInterval| sign * curve.value(at) - slope * at;
        let at = inside(curve, range, point[x]);
        let (slope, least) = if is_convex(range) {
            let slope = sign * curve.slope(at);
            (slope, rest(slope, at))
        } else if !magnitude(range).is_finite() {
            return None;
        } else if (sign * curve.bend(range)).upper() <= 0.0 {
            let [first, last] = [range.lower(), range.upper()].map(RealInterval::point);
            let slope = finite_or_zero(middle(rest(ZERO, last) - rest(ZERO, first)) / middle(last - first));
            (slope, rest(slope, first).min(rest(slope, last)))
        } else {
            let slopes = sign * curve.slope(range);
            let slope = finite_or_zero(middle(slopes));
            (slope, rest(slope, at) + (slopes - slope) * (range - at))
        };
        let mut draft = Draft::new([(self.result, sign), (x, -slope)], least);
        if !is_convex(columns[x].root_range(store)) {
            draft.premises = both_bounds(columns[x], store);
        }
        Some(draft)
    }

    /// At a corner `(a, b)` of the box, `(x - a)(y - b)` has a known sign.
    fn mccormick(&self, sign: f64, columns: &[Column], store: &Store) -> Vec<Draft> {
        let ([x, y], factor) = (self.arguments, RealInterval::point(sign));
        for (fixed, other) in [(x, y), (y, x)] {
            let value = columns[fixed].range(store);
            if value.lower() == value.upper() {
                let draft = Draft::new([(self.result, factor), (other, -factor * value)], ZERO);
                return vec![Draft { premises: both_bounds(columns[fixed], store), ..draft }];
            }
        }
        let end = |column: usize, is_upper: bool| {
            let range = columns[column].range(store);
            let end = if is_upper { range.upper() } else { range.lower() };
            end.is_finite().then(|| RealInterval::point(end))
        };
        let at_corner = |is_x_upper: bool| {
            let is_y_upper = is_x_upper == (sign > 0.0);
            let (a, b) = (end(x, is_x_upper)?, end(y, is_y_upper)?);
            let mut draft = Draft::new([(self.result, factor), (x, -factor * b), (y, -factor * a)], -factor * a * b);
            draft.premises.extend(columns[x].bound(is_x_upper, store));
            draft.premises.extend(columns[y].bound(is_y_upper, store));
            Some(draft)
        };
        [false, true].into_iter().filter_map(at_corner).collect()
    }
}

/// A member of `range` near `value`, at which the curve has a slope if any near it does.
pub(super) fn inside(curve: Curve, range: RealInterval, value: f64) -> RealInterval {
    let value = value.clamp(range.lower(), range.upper());
    if magnitude(curve.slope(RealInterval::point(value))).is_finite() {
        return RealInterval::point(value);
    }
    let near = range.intersection(RealInterval::new(value - 1.0, value + 1.0));
    RealInterval::point((value + NUDGE * (middle(near) - value)).clamp(range.lower(), range.upper()))
}

fn finite_or_zero(value: f64) -> RealInterval {
    if value.is_finite() { RealInterval::point(value) } else { ZERO }
}

fn both_bounds(column: Column, store: &Store) -> Vec<Atom> {
    [false, true].into_iter().filter_map(|is_upper| column.bound(is_upper, store)).collect()
}
