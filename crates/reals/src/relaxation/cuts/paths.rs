//! Path inequalities for fixed charges (Van Roy and Wolsey), which include the simple flow covers.
//!
//! Follow the flow that leaves a row into the next one, and add them up. Without its negative terms, each sum along the
//! way says that some inflows cover a demand `d`. An inflow whose switch is off is 0. So take some inflows as they are,
//! and for each of the others its switch, times the greatest demand less the greatest of those before it joined the
//! sum. That total covers the greatest demand: up to the first switch that is on, the plain inflows cover it alone.
//!
//! No big M enters the cut, so unlike rounding it is as strong however large that is.

use conche_domain::RealInterval;
use rustc_hash::FxHashMap;

use super::rounding::sum_of;
use super::{Round, TOLERANCE};
use crate::relaxation::row::{Draft, Sense, ZERO, magnitude, middle};

const LONGEST_PATH: usize = 16;
const LONGEST_ROW: usize = 100;

/// A Boolean column, which leaves a variable at its lower bound while it is off.
#[derive(Clone, Copy)]
struct Switch {
    column: usize,
    is_on_at_one: bool,
}

/// A column less its lower bound, or else its upper bound less the column.
#[derive(Clone, Copy)]
struct Inflow {
    column: usize,
    sign: f64,
    bound: f64,
    /// Its greatest weight in any sum, and the greatest demand before the first sum in which that is positive.
    weight: f64,
    covered: f64,
    switch: Option<Switch>,
}

#[derive(Default)]
struct Path {
    inflows: Vec<Inflow>,
    places: FxHashMap<usize, usize>,
    demand: f64,
}

pub(super) fn separate(round: &mut Round<'_>, budget: u64) {
    let switches: Vec<Option<Switch>> = (0..round.columns.len()).map(|column| switch_of(round, column)).collect();
    let end = round.work + budget;
    for start in round.starts.clone() {
        let row = &round.rows[start];
        let has_switch = row.terms.iter().any(|term| !round.columns[term.0].is_integer() && switches[term.0].is_some());
        let signs: &[f64] = if row.sense == Sense::Zero { &[1.0, -1.0] } else { &[1.0] };
        if has_switch && row.terms.len() <= LONGEST_ROW && round.work < end {
            signs.iter().for_each(|&sign| follow(round, (start, sign), &switches));
        }
    }
}

fn switch_of(round: &Round<'_>, column: usize) -> Option<Switch> {
    if round.is_boolean(column) {
        return Some(Switch { column, is_on_at_one: true });
    }
    let from_row = |&place: &usize| {
        let row = &round.rows[place];
        let &(other, weight) = row.terms.iter().find(|term| term.0 != column)?;
        let own = row.coefficient(column).filter(|own| own.upper() < 0.0)?;
        let is_on_at_one = middle(weight) > 0.0;
        let when_off = (if is_on_at_one { ZERO } else { weight } - row.least) / -own;
        let switches = round.is_boolean(other) && when_off.upper() <= round.ranges[column].lower();
        switches.then_some(Switch { column: other, is_on_at_one })
    };
    round.variable_bounds[column].iter().find_map(from_row)
}

/// Offers the most violated cut along the path from one row.
fn follow(round: &mut Round<'_>, start: (usize, f64), switches: &[Option<Switch>]) {
    let (mut multipliers, mut path, mut best) = (vec![start], Path::default(), None::<(f64, Draft)>);
    while multipliers.len() <= LONGEST_PATH {
        let terms = sum_of(round, &multipliers);
        let least =
            multipliers.iter().fold(ZERO, |sum, &(row, it)| sum + RealInterval::point(it) * round.rows[row].least);
        if path.extend(round, &terms, least, switches).is_none() {
            break;
        }
        let violation = path.violation(round);
        if violation > best.as_ref().map_or(TOLERANCE, |best| best.0) {
            best = Some((violation, path.cut(round)));
        }
        let Some(next) = next_row(round, &terms, &multipliers) else { break };
        multipliers.push(next);
    }
    if let Some((_, draft)) = best {
        round.offer(draft);
    }
}

/// The row that the greatest outflow goes on into, with the multiplier that cancels it.
fn next_row(round: &Round<'_>, terms: &[(usize, RealInterval)], used: &[(usize, f64)]) -> Option<(usize, f64)> {
    let onward = |&(column, own): &(usize, RealInterval)| {
        let amount = -middle(own) * round.depth(column).min(1e9);
        if amount <= TOLERANCE {
            return None;
        }
        round.rows_of[column].iter().find_map(|&place| {
            let row = &round.rows[place];
            let multiplier = -middle(own) / middle(row.coefficient(column)?);
            let is_new = used.iter().all(|it| it.0 != place) && row.terms.len() <= LONGEST_ROW;
            let is_allowed = multiplier.is_finite() && (multiplier > 0.0 || row.sense == Sense::Zero);
            (is_new && is_allowed).then_some((amount, (place, multiplier)))
        })
    };
    terms.iter().filter_map(onward).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, next)| next)
}

impl Path {
    /// Takes in the sum `Σ terms >= least`, unless a column lacks the bound that it needs.
    fn extend(
        &mut self,
        round: &Round<'_>,
        terms: &[(usize, RealInterval)],
        mut least: RealInterval,
        switches: &[Option<Switch>],
    ) -> Option<()> {
        for &(column, weight) in terms.iter().filter(|term| term.1 != ZERO) {
            let (range, value) = (round.ranges[column], round.point[column]);
            let is_at_top = range.upper() - value <= TOLERANCE || range.lower() == f64::NEG_INFINITY;
            let (sign, bound) = if is_at_top { (-1.0, range.upper()) } else { (1.0, range.lower()) };
            if !bound.is_finite() || !magnitude(weight).is_finite() {
                return None;
            }
            least = least - weight * RealInterval::point(bound);
            let weight = if is_at_top { -weight.lower() } else { weight.upper() };
            if weight > 0.0 {
                let place = *self.places.entry(column).or_insert(self.inflows.len());
                if place == self.inflows.len() {
                    let switch = switches[column].filter(|_| !is_at_top);
                    self.inflows.push(Inflow { column, sign, bound, weight, covered: self.demand, switch });
                }
                self.inflows[place].weight = self.inflows[place].weight.max(weight);
            }
        }
        self.demand = self.demand.max(least.lower());
        self.demand.is_finite().then_some(())
    }

    /// What an inflow adds to the cut at the point, and its switch if that adds less.
    fn cheaper(&self, inflow: &Inflow, round: &Round<'_>) -> (f64, Option<Switch>) {
        let plain = inflow.weight * inflow.sign * (round.point[inflow.column] - inflow.bound);
        let Some(switch) = inflow.switch else { return (plain, None) };
        let on = if switch.is_on_at_one { round.point[switch.column] } else { 1.0 - round.point[switch.column] };
        let switched = (self.demand - inflow.covered) * on;
        if switched <= plain { (switched, Some(switch)) } else { (plain, None) }
    }

    fn violation(&self, round: &Round<'_>) -> f64 {
        self.demand - self.inflows.iter().map(|inflow| self.cheaper(inflow, round).0).sum::<f64>()
    }

    fn cut(&self, round: &Round<'_>) -> Draft {
        let mut draft = Draft::new([], RealInterval::point(self.demand));
        for inflow in &self.inflows {
            let rest = RealInterval::point(self.demand) - RealInterval::point(inflow.covered);
            let (column, weight, bound) = match self.cheaper(inflow, round).1 {
                Some(Switch { column, is_on_at_one: true }) => (column, rest, 0.0),
                Some(Switch { column, is_on_at_one: false }) => (column, -rest, 1.0),
                None => (inflow.column, RealInterval::point(inflow.sign * inflow.weight), inflow.bound),
            };
            draft.terms.push((column, weight));
            draft.least = draft.least + weight * RealInterval::point(bound);
        }
        draft
    }
}
