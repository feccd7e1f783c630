//! Branching towards the point of the simplex, on the fractional integer with the best pseudo-costs (Bénichou et al.).
//!
//! A pseudo-cost is the mean rise of the objective for each unit by which a branch has moved a column. Nothing here
//! prunes, so floats will do.

use conche_engine::{Atom, Context, Store};
use conche_relax::Mean;
use conche_trail::{Rev, Trail};

use super::lp::Lp;

/// A value this near to an integer counts as one.
const INTEGRALITY: f64 = 1e-6;
const NO_COLUMN: usize = usize::MAX;

#[derive(Debug, Default)]
pub(super) struct PseudoCosts {
    /// For each column, downwards and upwards.
    means: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    /// The last branching of this path, until its effect is seen: its column, and the bits of that column's value and
    /// of the objective.
    column: Rev<usize>,
    value: Rev<u64>,
    objective: Rev<u64>,
}

/// A fractional column.
#[derive(Clone, Copy)]
struct Choice {
    column: usize,
    value: f64,
    /// The expected rise of the objective, downwards and upwards.
    rises: [f64; 2],
}

/// How far a branch down, and a branch up, move a column with this value.
fn distances(value: f64) -> [f64; 2] {
    [value - value.floor(), value.ceil() - value]
}

impl Choice {
    /// The product rule. Where the objective does not move, the most fractional column wins.
    fn score(&self) -> f64 {
        let distances = distances(self.value);
        (self.rises[0] + INTEGRALITY * distances[0]) * (self.rises[1] + INTEGRALITY * distances[1])
    }
}

impl PseudoCosts {
    pub(super) fn new(column_count: usize, trail: &mut Trail) -> Self {
        let (column, value, objective) = (trail.cell(NO_COLUMN), trail.cell(0), trail.cell(0));
        Self { means: vec![Default::default(); column_count], column, value, objective, ..Self::default() }
    }

    fn record(&mut self, column: usize, value: f64, side: usize, rise: f64) {
        let cost = rise.max(0.0) / distances(value)[side].max(1e-3);
        if cost.is_finite() {
            self.means[column][side].add(cost);
            self.overall[side].add(cost);
        }
    }

    /// Learns from a solve that follows a branch. One that is infeasible has got at least as far as its objective.
    pub(super) fn observe(&mut self, lp: &Lp, cx: &mut Context<'_>) {
        let (place, value) = (cx.get(self.column), f64::from_bits(cx.get(self.value)));
        let Some(range) = lp.program.columns.get(place).map(|column| column.range(cx)) else { return };
        if !range.contains(value) {
            let rise = lp.simplex.objective().min(lp.cutoff(cx)) - f64::from_bits(cx.get(self.objective));
            self.record(place, value, usize::from(value < range.lower()), rise);
            cx.set(self.column, NO_COLUMN);
        }
    }

    /// The branch to take first at an optimal point, if that is fractional.
    pub(super) fn choose(&self, lp: &Lp, cx: &mut Context<'_>) -> Option<Atom> {
        let mut choices: Vec<Choice> = Vec::new();
        for (column, value) in open_integers(lp, cx) {
            let distances = distances(value);
            if distances[0].min(distances[1]) > INTEGRALITY && lp.program.columns[column].range(cx).contains(value) {
                let rise = |side: usize| distances[side] * self.means[column][side].or(self.overall[side].or(1.0));
                choices.push(Choice { column, value, rises: [0, 1].map(rise) });
            }
        }
        let Choice { column, value, rises: [down, up] } =
            choices.into_iter().min_by(|a, b| b.score().total_cmp(&a.score()))?;
        cx.set(self.column, column);
        cx.set(self.value, value.to_bits());
        cx.set(self.objective, lp.simplex.objective().to_bits());
        let goes_up = if down == up { value - value.floor() > 0.3 } else { up < 2.0 * down };
        let at_least = lp.program.columns[column].view.ge(value.ceil() as i64);
        Some(if goes_up { at_least } else { !at_least })
    }
}

/// The integer columns that are not fixed, with their values at the last point.
fn open_integers(lp: &Lp, store: &Store) -> impl Iterator<Item = (usize, f64)> {
    lp.simplex.values().iter().copied().enumerate().filter(move |&(place, value)| {
        let column = lp.program.columns[place];
        column.is_integer() && !store.is_fixed(column.view) && value.abs() < 1.0 / f64::EPSILON
    })
}

/// A branch that leads to an integral point. Raising a column comes first, since that implies most of the others.
pub(super) fn towards_point(lp: &Lp, store: &Store) -> Option<Atom> {
    let mut lowering = None;
    for (place, value) in open_integers(lp, store) {
        let x = lp.program.columns[place].view;
        let nearest = (value.round() as i64).clamp(store.min(x), store.max(x));
        if nearest > store.min(x) {
            return Some(x.ge(nearest));
        }
        lowering = lowering.or(Some(x.le(nearest)));
    }
    lowering
}
