//! Spatial branching: splitting an argument of the term that the point of the relaxation breaks most.
//!
//! A term's error is weighed by the duals of its result, since one that no dual rests on cannot raise the bound. An
//! absolute value is split at 0, after which its rows are exact.

use conche_constraints::real::RealView;
use conche_engine::{Atom, Store};

use super::Nonlinear;
use crate::relaxation::lp::Lp;
use crate::relaxation::program::Column;
use crate::relaxation::row::magnitude;

/// A term that is off by less than this is as good as the simplex can make it.
const LEAST_ERROR: f64 = 1e-9;
/// The weight of a term without duals.
const LEAST_WEIGHT: f64 = 1e-9;
/// No argument is split once it is narrower than this part of its value or of 1, or further out than this.
const NARROWEST: f64 = 1e-9;
const FURTHEST: f64 = 1e9;
/// A split leaves at least this part of the width on each side.
const LEAST_PART: f64 = 0.2;

impl Lp {
    /// After an optimal solve: the side to try first of a split that cuts the point off. It looks only at the terms
    /// that `is_wanted` accepts.
    pub(crate) fn split(&self, store: &Store, is_wanted: impl Fn(&Nonlinear) -> bool) -> Option<Atom> {
        let point = self.clamped(store, self.simplex.values())?;
        let mut weights = vec![LEAST_WEIGHT; point.len()];
        for (row, dual) in self.program.rows.iter().zip(self.simplex.duals()).filter(|(_, dual)| **dual != 0.0) {
            row.terms.iter().for_each(|&(column, it)| weights[column] += dual.abs() * magnitude(it));
        }
        let rated = |term: &Nonlinear| {
            // A point at which the term is undefined is as bad as can be.
            let error = Some(term.shortfall(&point).abs()).filter(|error| !error.is_nan()).unwrap_or(f64::MAX);
            let weight = weights[term.result] + self.simplex.reduced_cost(term.result).abs();
            Some((error * weight, self.split_term(term, store, &point).filter(|_| error > LEAST_ERROR)?))
        };
        let terms = self.program.nonlinear.iter().filter(|term| is_wanted(term) && store.holds(term.guard));
        terms.filter_map(rated).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, atom)| atom)
    }

    /// The sign of an absolute value's argument that is still open. Without those, the relaxation may be unbounded
    /// although the model is not.
    pub(crate) fn open_sign(&self, store: &Store) -> Option<Atom> {
        let pieces = self.program.nonlinear.iter().filter(|term| term.is_piecewise_linear());
        pieces.into_iter().find_map(|term| sign(self.program.columns[term.arguments[0]], 0.0, store))
    }

    fn split_term(&self, term: &Nonlinear, store: &Store, point: &[f64]) -> Option<Atom> {
        let columns = &self.program.columns;
        if term.is_piecewise_linear() {
            return sign(columns[term.arguments[0]], point[term.arguments[0]], store);
        }
        let option = |column: usize| {
            let [here, root] = [columns[column].range(store), columns[column].root_range(store)];
            let part = (here.upper() - here.lower()).min(FURTHEST) / (root.upper() - root.lower()).min(FURTHEST);
            Some((part, near(columns[column], point[column], store)?))
        };
        term.arguments.into_iter().filter_map(option).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, atom)| atom)
    }
}

/// The sign that `value` has, if the column may have either.
fn sign(column: Column, value: f64, store: &Store) -> Option<Atom> {
    let is_open = store.min(column.view) < 0 && store.max(column.view) > 0;
    is_open.then(|| if value >= 0.0 { column.view.ge(0) } else { column.view.le(0) })
}

/// The side that holds `value`, of a split of a real near it.
fn near(column: Column, value: f64, store: &Store) -> Option<Atom> {
    let range = column.range(store);
    let (width, size) = (range.upper() - range.lower(), value.abs().max(1.0));
    if column.is_integer() || width <= NARROWEST * size || size > FURTHEST {
        return None;
    }
    let margin = if width.is_finite() { LEAST_PART * width } else { size };
    let place = value.max(range.lower() + margin).min(range.upper() - margin);
    let code = RealView::code(place);
    let side = if value <= place { column.view.le(code) } else { column.view.ge(code) };
    Some(side).filter(|&side| store.truth(side).is_none())
}
