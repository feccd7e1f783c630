//! Choosing sums of rows to round (Marchand and Wolsey).
//!
//! Start from a tight row, and add tight rows one by one, each of which cancels the real that is furthest from its
//! bounds. On a row of flows, rounding then gives lifted flow covers.

use conche_domain::RealInterval;

use super::rounding::{best_cut, sum_of};
use super::{Multipliers, Round, TOLERANCE};
use crate::relaxation::row::{Draft, magnitude, middle};

const MOST_AGGREGATED: usize = 8;
const LONGEST_ROW: usize = 1000;

/// `seed` varies the first row, and the choices among equals.
pub(super) fn separate(round: &mut Round<'_>, budget: u64, seed: u64) {
    let mut starts: Vec<usize> = round.starts.iter().copied().filter(|&place| is_tight(round, place)).collect();
    let first = scramble(seed) as usize % starts.len().max(1);
    starts.rotate_left(first);
    let end = round.work + budget;
    for start in starts {
        let (mut multipliers, mut best) = (vec![(start, 1.0)], None::<(f64, Draft)>);
        while round.work < end {
            if let Some(cut) = best_cut(round, &multipliers)
                && best.as_ref().is_none_or(|best| cut.0 > best.0)
            {
                best = Some(cut);
            }
            if multipliers.len() == MOST_AGGREGATED || aggregate(round, &mut multipliers, seed).is_none() {
                break;
            }
        }
        if let Some((_, draft)) = best {
            round.offer(draft);
        }
    }
}

fn is_tight(round: &Round<'_>, place: usize) -> bool {
    let row = &round.rows[place];
    row.terms.len() <= LONGEST_ROW && round.slacks[place].is_some_and(|slack| slack <= 1e3 * TOLERANCE * row.scale)
}

fn scramble(seed: u64) -> u64 {
    seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32
}

fn aggregate(round: &mut Round<'_>, multipliers: &mut Multipliers, seed: u64) -> Option<()> {
    let sum = sum_of(round, multipliers);
    let largest = sum.iter().map(|term| magnitude(term.1)).fold(0.0, f64::max);
    let mut best: Option<(f64, usize, f64)> = None;
    let is_left = |term: &&(usize, RealInterval)| magnitude(term.1) > 1e-9 * largest;
    for &(column, own) in sum.iter().filter(is_left) {
        let depth = round.variable_bound(column).map_or(round.depth(column), |bound| bound.0).min(1e9);
        if round.columns[column].is_integer() || depth <= TOLERANCE {
            continue;
        }
        for &place in &round.rows_of[column] {
            if !is_tight(round, place) || multipliers.iter().any(|used| used.0 == place) {
                continue;
            }
            let noise = 1.0 + (scramble(seed ^ (place as u64) << 16) % 64) as f64 / 64.0;
            let score = depth * noise / round.rows[place].terms.len() as f64;
            if best.is_none_or(|best| score > best.0) {
                best = Some((score, place, -middle(own) / middle(round.rows[place].coefficient(column)?)));
            }
        }
    }
    let (_, place, multiplier) = best?;
    multipliers.push((place, multiplier));
    Some(())
}
