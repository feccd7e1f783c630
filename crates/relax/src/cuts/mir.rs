//! Mixed-integer rounding cuts by aggregation (Marchand and Wolsey).
//!
//! Start from a tight row. Round it by the coefficient of a column that is off its bounds. If that gives no cut, add
//! another tight row that cancels the wide column furthest from its bounds, and try again.

use num_integer::gcd;

use super::rounding::Equation;
use super::{Round, TOLERANCE};
use crate::column::to_float;
use crate::row::Draft;

const MOST_AGGREGATED: usize = 6;
const MOST_DIVISORS: usize = 8;
const MOST_STARTS: usize = 400;
const LONGEST_ROW: usize = 1000;

pub(super) fn separate(round: &mut Round<'_>) {
    let is_tight = |&place: &usize| {
        let row = round.rows[place];
        row.terms.len() <= LONGEST_ROW && row.violation(round.point) > -1e3 * TOLERANCE * row.largest as f64
    };
    let tight: Vec<usize> = (0..round.rows.len()).filter(is_tight).collect();
    let mut rows_of = vec![Vec::new(); round.columns.len()];
    for &place in &tight {
        let wide = round.rows[place].terms.iter().filter(|term| depth(round, term.0) > 0.0);
        wide.for_each(|&(column, weight)| rows_of[column as usize].push((place, weight)));
    }
    round.work += 2 * round.rows.iter().map(|row| row.terms.len() as u64).sum::<u64>();
    let is_start = |&&place: &&usize| {
        let row = round.rows[place];
        row.terms.iter().any(|term| depth(round, term.0) > 0.0 || (row.largest > 1 && round.is_fractional(term.0)))
    };
    let mut starts: Vec<usize> = tight.iter().filter(is_start).copied().collect();
    let first = (round.seed as usize).wrapping_mul(MOST_STARTS) % starts.len().max(1);
    starts.rotate_left(first);
    for &start in starts.iter().take(MOST_STARTS) {
        let mut multipliers = vec![(start, 1)];
        while round.has_time() && !round_best(round, &multipliers) && multipliers.len() < MOST_AGGREGATED {
            if aggregate(round, &mut multipliers, &rows_of).is_none() {
                break;
            }
        }
    }
}

/// How far a column that is not binary lies from its bounds.
fn depth(round: &Round<'_>, column: u32) -> f64 {
    let (of, value) = (&round.columns[column as usize], round.point[column as usize]);
    let depth = (value - to_float(of.root.0)).min(to_float(of.root.1) - value);
    if of.is_binary() || depth < 1e3 * TOLERANCE { 0.0 } else { depth }
}

/// Adds a row that cancels a wide column of the sum. Short rows are preferred, such as a variable's big-M bound.
fn aggregate(round: &mut Round<'_>, multipliers: &mut Vec<(usize, i128)>, rows_of: &[Vec<(usize, i64)>]) -> Option<()> {
    let mut sum = Draft::default();
    multipliers.iter().for_each(|&(place, multiplier)| sum.add_row(multiplier, round.rows[place]));
    sum.merge().then_some(())?;
    round.work += 10 * sum.terms.len() as u64;
    let options =
        sum.terms.iter().flat_map(|&(column, own)| rows_of[column as usize].iter().map(move |&row| (column, own, row)));
    let cost = |&(column, _, (place, _)): &(u32, i128, (usize, i64))| {
        let noise =
            (round.seed ^ (place as u64) << 20 ^ multipliers[0].0 as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
        (round.rows[place].terms.len() as f64).powi(4) * (64 + noise) as f64 / depth(round, column).min(1e3).sqrt()
    };
    let unused = options.filter(|&(_, _, (place, _))| multipliers.iter().all(|used| used.0 != place));
    let (_, own, (place, other)) = unused.min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
    let common = gcd(own, other.into());
    let (ours, theirs) = (i128::from(other) / common, -own / common);
    multipliers.iter_mut().for_each(|entry| entry.1 *= ours);
    multipliers.push((place, theirs));
    multipliers.iter().all(|entry| entry.1.abs() < 1 << 40).then_some(())
}

/// Offers the best cut of the sum, by either sign and any likely divisor. Tells whether there was one.
fn round_best(round: &mut Round<'_>, multipliers: &[(usize, i128)]) -> bool {
    let Some(mut equation) = Equation::of(round, multipliers) else { return false };
    let mut inside: Vec<_> = equation.terms.iter().filter(|term| term.value > 100.0 * TOLERANCE).collect();
    inside.sort_by(|a, b| (a.value - a.value.round()).abs().total_cmp(&(b.value - b.value.round()).abs()).reverse());
    let mut divisors: Vec<i128> =
        inside.iter().map(|term| term.weight.abs()).filter(|&weight| weight > 1).take(MOST_DIVISORS).collect();
    divisors.sort_unstable();
    divisors.dedup();
    round.work += 6 * ((divisors.len() + 2) * equation.terms.len()) as u64;
    let mut has_cut = false;
    for _ in 0..2 {
        let best_of = |divisors: &[i128]| {
            divisors
                .iter()
                .filter_map(|&divisor| Some((equation.promise(divisor)?, divisor)))
                .max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let best =
            best_of(&divisors).and_then(|(_, divisor)| best_of(&[1, 2, 4, 8].map(|part| (divisor / part).max(1))));
        has_cut |= best.is_some_and(|(_, divisor)| round.offer_rounded(&equation, divisor));
        equation.negate();
    }
    has_cut
}
