//! Zero-half cuts (Caprara and Fischetti): a sum of rows with even coefficients and an odd side, halved and rounded.
//!
//! Only the parity on the columns that are off their bounds matters. Gaussian elimination modulo 2 looks for sums of
//! tight rows in which those cancel, the columns furthest from their bounds first (Koster, Zymolka and Kutschka).

use fixedbitset::FixedBitSet;

use super::rounding::Equation;
use super::{Round, TOLERANCE};
use crate::column::to_float;

const MOST_ROWS: usize = 1000;
const MOST_CUTS: usize = 50;
/// A sum whose slacks and odd columns add up to 1 is not broken at all.
const LARGEST_SLACK: f64 = 0.8;

/// A sum of rows, modulo 2.
#[derive(Clone)]
struct Parity {
    rows: FixedBitSet,
    odd_columns: FixedBitSet,
    has_odd_side: bool,
    slack: f64,
}

pub(super) fn separate(round: &mut Round<'_>) {
    // Each column as its distance from its nearer bound, and whether that bound is odd.
    let shifted = round.columns.iter().zip(round.point).map(|(of, value)| {
        let (above, below) = (value - to_float(of.root.0), to_float(of.root.1) - value);
        if above <= below { (above, of.root.0 & 1 == 1) } else { (below, of.root.1 & 1 == 1) }
    });
    let shifted: Vec<(f64, bool)> = shifted.collect();
    let mut inside: Vec<usize> = (0..shifted.len()).filter(|&column| shifted[column].0 > TOLERANCE).collect();
    inside.sort_by(|&a, &b| shifted[b].0.total_cmp(&shifted[a].0));
    let mut rank = vec![None; shifted.len()];
    inside.iter().enumerate().for_each(|(place, &column)| rank[column] = Some(place));

    let mut sums = Vec::new();
    for (place, row) in round.rows.iter().enumerate() {
        let (slack, value) = (-row.violation(round.point), row.value(round.point));
        let side = [row.lower, row.upper]
            .into_iter()
            .flatten()
            .min_by(|a, b| (*a as f64 - value).abs().total_cmp(&(*b as f64 - value).abs()));
        let Some(side) = side.filter(|_| slack < LARGEST_SLACK && sums.len() < MOST_ROWS) else { continue };
        let (mut odd_columns, mut has_odd_side) = (FixedBitSet::with_capacity(inside.len()), side & 1 == 1);
        for &(column, _) in row.terms.iter().filter(|term| term.1 & 1 == 1) {
            has_odd_side ^= shifted[column as usize].1;
            odd_columns.extend(rank[column as usize]);
        }
        round.work += 3 * row.terms.len() as u64;
        if !odd_columns.is_clear() {
            let mut rows = FixedBitSet::with_capacity(round.rows.len());
            rows.insert(place);
            sums.push(Parity { rows, odd_columns, has_odd_side, slack: slack.max(0.0) });
        }
    }
    let start = round.work;
    eliminate(round, &mut sums, inside.len());
    round.end += round.work - start;

    let loss = |sum: &Parity| sum.slack + sum.odd_columns.ones().map(|place| shifted[inside[place]].0).sum::<f64>();
    sums.retain(|sum| sum.has_odd_side && loss(sum) < LARGEST_SLACK);
    sums.sort_by_key(|sum| sum.rows.count_ones(..));
    for sum in sums.iter().take(MOST_CUTS) {
        if !round.has_time() {
            return;
        }
        let multipliers: Vec<(usize, i128)> = sum.rows.ones().map(|place| (place, 1)).collect();
        let Some(mut equation) = Equation::of(round, &multipliers) else { continue };
        // The two signs give different cuts, which differ on the columns that are at their bounds.
        round.offer_rounded(&equation, 2);
        equation.negate();
        round.offer_rounded(&equation, 2);
    }
}

/// For each column in turn, adds the tightest and shortest sum that has it to the others that do.
fn eliminate(round: &mut Round<'_>, sums: &mut [Parity], columns: usize) {
    let mut is_pivot = vec![false; sums.len()];
    for column in 0..columns {
        if !round.has_time() {
            return;
        }
        let holders: Vec<usize> = (0..sums.len()).filter(|&place| sums[place].odd_columns.contains(column)).collect();
        round.work += (sums.len() + holders.len() * (columns + round.rows.len()) / 64) as u64;
        let tight = holders.iter().copied().filter(|&place| !is_pivot[place] && sums[place].slack < 100.0 * TOLERANCE);
        let Some(pivot) = tight.min_by_key(|&place| sums[place].odd_columns.count_ones(..)) else { continue };
        is_pivot[pivot] = true;
        let added = sums[pivot].clone();
        for &place in holders.iter().filter(|&&place| place != pivot) {
            sums[place].rows.symmetric_difference_with(&added.rows);
            sums[place].odd_columns.symmetric_difference_with(&added.odd_columns);
            sums[place].has_odd_side ^= added.has_odd_side;
        }
    }
}
