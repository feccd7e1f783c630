//! Cutting planes for mixed rows.
//!
//! The point only guides the search for a cut. Each is derived in outward-rounded intervals, from rows that always hold
//! and from the bounds of the root (Cook, Dash, Fukasawa and Goycoolea). So it holds in the whole search.

mod aggregation;
mod implied_bounds;
mod paths;
mod rounding;
#[cfg(test)]
mod tests;

use conche_domain::RealInterval;
use conche_engine::Store;
use conche_relax::CutKinds;

use super::lp::Lp;
use super::program::Column;
use super::row::{Draft, Row, Sense, magnitude, middle};

/// A cut is kept if the point is at least this far from it, and if its coefficients are within this factor.
const LEAST_EFFICACY: f64 = 1e-5;
const WIDEST_RATIO: f64 = 1e7;
/// No two cuts of a round have a greater cosine.
const MOST_PARALLEL: f64 = 0.95;
const MOST_CUTS: usize = 500;
/// The most rows of the tableau in a round, and the least fraction of their columns.
const MOST_TABLEAU_ROWS: usize = 100;
const LEAST_FRACTION: f64 = 0.01;
/// The work that a kind of cut may take in one round: for each term of the simplex, at least, and at most.
const WORK_PER_TERM: u64 = 200;
const LEAST_WORK: u64 = 2_000_000;
const MOST_WORK: u64 = 50_000_000;
/// A value this close to a bound or to an integer counts as being there.
const TOLERANCE: f64 = 1e-6;

/// The rows at these places, each times its multiplier.
type Multipliers = Vec<(usize, f64)>;

/// One round of separation: what it reads, and what it has found.
struct Round<'a> {
    store: &'a Store,
    columns: &'a [Column],
    /// The range of each column at the root, and its value.
    ranges: Vec<RealInterval>,
    point: &'a [f64],
    rows: &'a [Row],
    /// For each row that always holds, its slack at the point.
    slacks: Vec<Option<f64>>,
    /// For each real, the rows in which it has only an integer beside it, and the other rows of the model.
    variable_bounds: Vec<Vec<usize>>,
    rows_of: Vec<Vec<usize>>,
    /// The rows of the model that cuts may start from.
    starts: Vec<usize>,
    cuts: Vec<(f64, Row)>,
    work: u64,
}

impl Lp {
    /// Cuts of these kinds that the optimum of the last solve breaks.
    pub(super) fn cuts(&mut self, store: &Store, kinds: CutKinds) -> Vec<Row> {
        let tableau = if kinds.contains(CutKinds::GOMORY) { self.tableau_rows() } else { Vec::new() };
        let budget = (WORK_PER_TERM * self.size()).clamp(LEAST_WORK, MOST_WORK);
        let mut round = Round::new(self, store);
        if kinds.contains(CutKinds::COVER) {
            implied_bounds::separate(&mut round);
            paths::separate(&mut round, budget);
        }
        if kinds.contains(CutKinds::MIR) {
            aggregation::separate(&mut round, budget, self.solves);
        }
        let end = round.work + budget;
        for multipliers in tableau {
            if round.work < end
                && let Some((_, draft)) = rounding::best_cut(&mut round, &multipliers)
            {
                round.offer(draft);
            }
        }
        let (work, cuts) = (round.work, round.select());
        self.work += work + self.size();
        cuts
    }

    /// The multipliers that give the tableau's rows of the most fractional integers, the sparsest first.
    fn tableau_rows(&mut self) -> Vec<Multipliers> {
        let mut fractional = Vec::new();
        for (place, (column, value)) in self.program.columns.iter().zip(self.simplex.values()).enumerate() {
            if column.is_integer() && fraction(*value) > LEAST_FRACTION {
                fractional.push((fraction(*value), place));
            }
        }
        fractional.sort_by(|a, b| b.0.total_cmp(&a.0));
        let chosen = fractional.into_iter().take(MOST_TABLEAU_ROWS);
        let mut rows: Vec<_> = chosen.filter_map(|(_, column)| self.simplex.tableau_multipliers(column)).collect();
        rows.sort_by_key(Vec::len);
        rows
    }
}

/// The distance to the nearest integer.
fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}

impl<'a> Round<'a> {
    fn new(lp: &'a Lp, store: &'a Store) -> Self {
        let (columns, rows, point) = (&lp.program.columns[..], &lp.program.rows[..], lp.simplex.values());
        let mut round = Self {
            store,
            columns,
            ranges: columns.iter().map(|column| column.root_range(store)).collect(),
            point,
            rows,
            slacks: rows.iter().map(|row| row.is_global(store).then(|| row.slack(point).max(0.0))).collect(),
            variable_bounds: vec![Vec::new(); columns.len()],
            rows_of: vec![Vec::new(); columns.len()],
            starts: Vec::new(),
            cuts: Vec::new(),
            work: 0,
        };
        for (place, row) in rows.iter().enumerate() {
            if round.slacks[place].is_none() || lp.definition.is_some_and(|(definition, _)| definition == place) {
                continue;
            }
            let mut reals = row.terms.iter().map(|term| term.0).filter(|&column| !columns[column].is_integer());
            if row.terms.len() == 2 && reals.clone().count() == 1 {
                reals.for_each(|real| round.variable_bounds[real].push(place));
            } else if place < lp.model_rows {
                reals.by_ref().for_each(|real| round.rows_of[real].push(place));
                round.starts.push(place);
            }
        }
        round
    }

    /// Keeps a cut if the point breaks it, unless it would slow the simplex or harm its accuracy.
    fn offer(&mut self, draft: Draft) {
        self.work += 30 * draft.terms.len() as u64;
        let Some(row) = draft.into_row(self.columns, self.store) else { return };
        let efficacy = -row.slack(self.point) / norm(&row);
        let is_well_scaled = row.terms.iter().all(|term| magnitude(term.1) * WIDEST_RATIO >= row.scale);
        if efficacy > LEAST_EFFICACY && is_well_scaled && row.terms.len() <= 100 + self.columns.len() / 10 {
            self.cuts.push((efficacy, row));
        }
    }

    /// The most effective cuts that are not nearly parallel.
    fn select(mut self) -> Vec<Row> {
        self.cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut chosen: Vec<Row> = Vec::new();
        // For each column, its part in each chosen cut, as a unit vector.
        let mut parts: Vec<Vec<(usize, f64)>> = vec![Vec::new(); self.columns.len()];
        for (_, row) in self.cuts {
            if chosen.len() == MOST_CUTS {
                break;
            }
            let (norm, mut cosines) = (norm(&row), vec![0.0; chosen.len()]);
            for &(column, it) in &row.terms {
                parts[column].iter().for_each(|&(other, part)| cosines[other] += part * middle(it) / norm);
            }
            if cosines.iter().all(|&cosine| cosine <= MOST_PARALLEL) {
                row.terms.iter().for_each(|&(column, it)| parts[column].push((chosen.len(), middle(it) / norm)));
                chosen.push(row);
            }
        }
        chosen
    }

    fn is_boolean(&self, column: usize) -> bool {
        self.columns[column].is_integer() && self.ranges[column] == RealInterval::new(0.0, 1.0)
    }

    /// How far the value of a column lies from its bounds.
    fn depth(&self, column: usize) -> f64 {
        (self.point[column] - self.ranges[column].lower()).min(self.ranges[column].upper() - self.point[column])
    }

    /// The variable bound that is nearest to the value of a real, with its distance, unless a plain bound is nearer.
    fn variable_bound(&self, column: usize) -> Option<(f64, usize)> {
        let distance = |&place: &usize| {
            let row = &self.rows[place];
            let slack = if row.sense == Sense::Zero { 0.0 } else { self.slacks[place]? };
            Some((slack / magnitude(row.coefficient(column)?), place))
        };
        let nearest = self.variable_bounds[column].iter().filter_map(distance).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.filter(|nearest| nearest.0 <= self.depth(column) + TOLERANCE)
    }
}

fn norm(row: &Row) -> f64 {
    row.terms.iter().map(|term| middle(term.1).powi(2)).sum::<f64>().sqrt()
}
