//! Choosing a fractional column to branch on, by pseudo-costs (Bénichou and others).
//!
//! A column's pseudo-cost is the mean rise of the objective for each unit that a branch has moved it. One that has not
//! been branched on gets the mean of all. Nothing here can prune, so floats will do.

use conche_engine::{Atom, Context, Store};
use conche_simplex::Status;

use super::Relaxation;
use crate::column::{Affine, Origin, to_float};
use crate::mean::Mean;

const INTEGRALITY: f64 = 1e-6;

/// A node at which a column was chosen.
#[derive(Clone, Copy, Debug)]
struct Choice {
    level: usize,
    column: usize,
    value: f64,
    objective: f64,
    /// Whether the branch down, and the branch up, have been observed.
    is_seen: [bool; 2],
}

#[derive(Debug, Default)]
pub(super) struct PseudoCosts {
    /// For each column, down and up.
    of_column: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    path: Vec<Choice>,
}

/// How far a branch down, and a branch up, move a column with this value.
fn distances(value: f64) -> [f64; 2] {
    [value - value.floor(), value.ceil() - value]
}

impl PseudoCosts {
    pub(super) fn new(columns: usize) -> Self {
        Self { of_column: vec![Default::default(); columns], ..Self::default() }
    }

    pub(super) fn renumber(&mut self, places: &[Affine]) {
        let mut is_kept = places.iter().map(|place| place.term.is_some());
        self.of_column.retain(|_| is_kept.next() == Some(true));
        self.path.clear();
    }

    fn record(&mut self, column: usize, value: f64, direction: usize, rise: f64) {
        let per_unit = rise.max(0.0) / distances(value)[direction].max(1e-3);
        if per_unit.is_finite() {
            self.of_column[column][direction].add(per_unit);
            self.overall[direction].add(per_unit);
        }
    }

    /// The expected rise of the objective, down and up.
    fn rises(&self, column: usize, value: f64) -> [f64; 2] {
        [0, 1].map(|side| distances(value)[side] * self.of_column[column][side].or(self.overall[side].or(1.0)))
    }
}

/// The product rule. Where the objective does not move, the most fractional column wins.
fn score(rises: [f64; 2], value: f64) -> f64 {
    let distances = distances(value);
    (rises[0] + 1e-6 * distances[0]) * (rises[1] + 1e-6 * distances[1])
}

impl Relaxation {
    /// Credits the rise of the objective at this node to the branch that led here.
    pub(super) fn observe_branch(&mut self, store: &Store, status: Status, greatest: f64) {
        let reached = if status == Status::Infeasible { greatest } else { self.value().min(greatest + 1.0) };
        let costs = &mut self.pseudo_costs;
        costs.path.truncate(costs.path.partition_point(|choice| choice.level <= store.level()));
        let Some(choice) = costs.path.last_mut().filter(|choice| choice.level + 1 >= store.level()) else { return };
        let (min, max) = self.lp.columns[choice.column].bounds;
        let Some(direction) = [to_float(max) < choice.value, to_float(min) > choice.value].iter().position(|&is| is)
        else {
            return;
        };
        if !std::mem::replace(&mut choice.is_seen[direction], true) {
            let Choice { column, value, objective, .. } = *choice;
            costs.record(column, value, direction, reached - objective);
        }
    }

    /// After an optimal solve: an open atom that cuts the point off, on the side to try first. There is none if the
    /// point is integral.
    pub fn branch(&mut self, cx: &mut Context<'_>) -> Option<Atom> {
        let fractional = self.lp.point().iter().zip(&self.lp.columns).enumerate().filter(|&(_, (&value, of))| {
            let is_inside = to_float(of.bounds.0) < value && value < to_float(of.bounds.1) && value.abs() < 1e15;
            is_inside && of.origin != Origin::Auxiliary && (value - value.round()).abs() > INTEGRALITY
        });
        let rate = |(column, (&value, _))| (score(self.pseudo_costs.rises(column, value), value), column, value);
        let (_, column, value) = fractional.map(rate).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let objective = self.value();
        cx.charge(self.lp.columns.len());
        let path = &mut self.pseudo_costs.path;
        path.truncate(path.partition_point(|choice| choice.level < cx.level()));
        path.push(Choice { level: cx.level(), column, value, objective, is_seen: [false; 2] });
        let up = self.lp.columns[column].origin.at_least(value.ceil() as i64);
        let [down_rise, up_rise] = self.pseudo_costs.rises(column, value);
        let goes_up = if self.objective.is_some() && down_rise != up_rise {
            up_rise < 2.0 * down_rise
        } else {
            value - value.floor() > 0.3
        };
        cx.truth(up).is_none().then_some(if goes_up { up } else { !up })
    }

    /// After an optimal solve: atoms that give each column the integer nearest to its value, those that raise a
    /// column first, since they imply most of the others.
    pub fn rounded_point(&self) -> Vec<Atom> {
        let (mut raising, mut lowering) = (Vec::new(), Vec::new());
        for (of, value) in self.lp.columns.iter().zip(self.lp.point()).filter(|(of, _)| of.bounds.0 < of.bounds.1) {
            let nearest = (value.round() as i64).clamp(of.bounds.0, of.bounds.1);
            raising.extend((nearest > of.bounds.0).then(|| of.origin.at_least(nearest)));
            lowering.extend((nearest < of.bounds.1).then(|| of.origin.at_most(nearest)));
        }
        raising.append(&mut lowering);
        raising
    }
}
