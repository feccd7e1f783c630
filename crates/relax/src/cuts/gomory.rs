//! Gomory cuts: rounding the row of the tableau that belongs to a fractional basic column.

use super::Round;
use super::rounding::Equation;
use crate::lp::Lp;

/// The most rows of the tableau in one round.
const MOST_ROWS: usize = 40;
const LEAST_FRACTION: f64 = 0.02;
/// The multipliers are scaled to integers by this, which is then the divisor.
const SCALE: i128 = 1 << 44;

/// The multipliers of the tableau rows of the most fractional columns.
pub(super) fn tableau_rows(lp: &mut Lp) -> Vec<Vec<(usize, f64)>> {
    let fraction = |value: &f64| (value - value.round()).abs();
    let mut columns: Vec<(f64, usize)> =
        lp.point().iter().map(fraction).zip(0..).filter(|it| it.0 > LEAST_FRACTION).collect();
    columns.sort_by(|a, b| b.0.total_cmp(&a.0));
    columns.iter().take(MOST_ROWS).filter_map(|&(_, column)| lp.simplex.tableau_multipliers(column)).collect()
}

pub(super) fn separate(round: &mut Round<'_>, tableau: &[Vec<(usize, f64)>]) {
    // A row of few multipliers gives a sparse cut, and gives it cheaply.
    let mut rows: Vec<&[(usize, f64)]> = tableau.iter().map(Vec::as_slice).collect();
    rows.sort_by_key(|multipliers| multipliers.len());
    for multipliers in rows {
        if round.has_time() {
            round_row(round, multipliers);
        }
    }
}

fn round_row(round: &mut Round<'_>, multipliers: &[(usize, f64)]) {
    let scaled =
        |&(place, multiplier): &(usize, f64)| (place, (multiplier.clamp(-1e9, 1e9) * SCALE as f64).round() as i128);
    let multipliers: Vec<(usize, i128)> =
        multipliers.iter().map(scaled).filter(|it| it.1.abs() > SCALE >> 36).collect();
    if let Some(mut equation) = Equation::of(round, &multipliers) {
        equation.round_off_noise(SCALE);
        if equation.promise(SCALE).is_some() {
            round.offer_rounded(&equation, SCALE);
        }
    }
}
