//! Branching towards the point of the simplex, on the fractional integer with the best pseudo-costs (Bénichou et al.).
//!
//! A pseudo-cost is the mean rise of the objective for each unit by which a branch has moved a column.

use conche_engine::{Atom, Context};
use conche_trail::{Rev, Trail};

use super::lp::Lp;
use conche_relax::Mean;

/// A value this near to an integer counts as one.
const INTEGRALITY: f64 = 1e-6;
const NO_COLUMN: usize = usize::MAX;

#[derive(Debug, Default)]
pub(super) struct PseudoCosts {
    /// For each column, downwards and upwards.
    means: Vec<[Mean; 2]>,
    overall: Mean,
    /// The last branching of this path, until its effect is seen: its column, and the bits of that column's value and
    /// of the objective.
    column: Rev<usize>,
    value: Rev<u64>,
    objective: Rev<u64>,
}

impl PseudoCosts {
    pub(super) fn new(column_count: usize, trail: &mut Trail) -> Self {
        let (column, value, objective) = (trail.cell(NO_COLUMN), trail.cell(0), trail.cell(0));
        Self { means: vec![Default::default(); column_count], overall: Mean::default(), column, value, objective }
    }

    /// Learns from a solve that follows a branch. One that is infeasible has got at least as far as its objective.
    pub(super) fn observe(&mut self, lp: &Lp, cx: &mut Context<'_>) {
        let (place, value) = (cx.get(self.column), f64::from_bits(cx.get(self.value)));
        let Some(range) = lp.program.columns.get(place).map(|column| column.range(cx)) else { return };
        let rise = lp.simplex.objective() - f64::from_bits(cx.get(self.objective));
        if !range.contains(value) && rise.is_finite() {
            let is_up = value < range.lower();
            let cost = rise.max(0.0) / if is_up { range.lower() - value } else { value - range.upper() };
            self.means[place][usize::from(is_up)].add(cost);
            self.overall.add(cost);
            cx.set(self.column, NO_COLUMN);
        }
    }

    /// The branch to take first at an optimal point. If that is integral, the branches lead to it.
    pub(super) fn choose(&self, lp: &Lp, cx: &mut Context<'_>) -> Option<Atom> {
        let columns = lp.program.columns.iter().zip(lp.simplex.values()).enumerate();
        let open = columns.filter(|(_, (column, value))| {
            column.is_integer() && !cx.is_fixed(column.view) && value.abs() < 1.0 / f64::EPSILON
        });
        let score = |place: usize, value: f64| {
            let (fraction, usual) = (value - value.floor(), self.overall.or(1.0).max(INTEGRALITY));
            let [down, up] = self.means[place].map(|mean| mean.or(usual).max(INTEGRALITY * usual));
            if fraction.min(1.0 - fraction) > INTEGRALITY { down * fraction * up * (1.0 - fraction) } else { 0.0 }
        };
        let scored = open.map(|(place, (column, &value))| (score(place, value), place, column.view, value));
        let (score, place, x, value) = scored.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
        let nearest = (value.round() as i64).clamp(cx.min(x), cx.max(x));
        let goes_up = if score > 0.0 { nearest as f64 > value } else { nearest > cx.min(x) };
        if score > 0.0 {
            cx.set(self.column, place);
            cx.set(self.value, value.to_bits());
            cx.set(self.objective, lp.simplex.objective().to_bits());
        }
        Some(if goes_up { x.ge(nearest) } else { x.le(nearest) }).filter(|&atom| cx.truth(atom).is_none())
    }
}
