//! Adding rows up in exact rationals, which is the last resort.
//!
//! Only this can show a tie, as `x < y <= x` needs: the multipliers are moved until the residues are exactly 0, and
//! the sum is then `0 > 0`.

use std::collections::BTreeMap;

use conche_engine::Store;
use num_traits::{Signed, Zero};

use super::combination::{Combination, Term, is_wide};
use super::program::Program;
use super::rational::{Rational, Terms, enclose, nearest, solve_near};
use super::row::{Sense, magnitude};

/// The combination by multipliers near `multipliers`, whose own is `plain`, without its harmful residues.
pub(super) fn combine(
    program: &Program,
    store: &Store,
    multipliers: &[(usize, f64)],
    plain: &Combination,
    work: &mut u64,
) -> Option<Combination> {
    let is_harmful = |term: &&Term| plain.is_strict || is_wide(program.columns[term.column].range(store));
    let residues = plain.terms.iter().filter(|term| term.is_residue).filter(is_harmful);
    let mut equations: BTreeMap<usize, Terms> = residues.map(|term| (term.column, Vec::new())).collect();
    let rows: Vec<_> = multipliers.iter().map(|&(row, _)| (&program.rows[row], program.rows[row].exact())).collect();
    for (place, (_, numbers)) in rows.iter().enumerate() {
        for (column, coefficient) in &numbers.terms {
            equations.get_mut(column).into_iter().for_each(|terms| terms.push((place, coefficient.clone())));
        }
    }
    let guess: Vec<f64> = multipliers.iter().map(|multiplier| multiplier.1).collect();
    let exact = solve_near(equations.into_values().collect(), &guess, work)?;

    let mut sums: BTreeMap<usize, Rational> = BTreeMap::new();
    let (mut least, mut is_strict, mut guards) = (Rational::zero(), false, Vec::new());
    let mut error = 0.0;
    for ((row, numbers), y) in rows.iter().zip(&exact).filter(|(_, y)| !y.is_zero()) {
        if (y.is_negative() && row.sense != Sense::Zero) || !row.is_active(store) {
            return None;
        }
        *work = work.checked_sub(row.terms.len() as u64 * (500 + 20 * y.denom().bits()))?;
        numbers.terms.iter().for_each(|(column, coefficient)| *sums.entry(*column).or_default() += y * coefficient);
        least += y * &numbers.least;
        // The terms of wide columns are left out, since they must cancel for the sum to say anything.
        let terms = row.terms.iter().map(|&(column, it)| (it, program.columns[column].range(store)));
        let size: f64 = terms.filter(|term| !is_wide(term.1)).map(|(it, range)| magnitude(it * range)).sum();
        error += numbers.accuracy.error(nearest(y) * (size + magnitude(row.least)));
        is_strict |= row.sense == Sense::Positive;
        guards.extend(row.conditions());
    }
    // Within the error of rounded numbers the sides tie, which a weak inequality allows and a strict one does not.
    if !is_strict {
        least -= Rational::from_float(error)?;
    }
    sums.retain(|_, sum| !sum.is_zero());
    let greatest = |(&column, coefficient): (&usize, &Rational)| {
        let range = program.columns[column].range(store);
        Some(coefficient * Rational::from_float(if coefficient.is_positive() { range.upper() } else { range.lower() })?)
    };
    let greatest: Option<Rational> = sums.iter().map(greatest).sum();
    let is_known_broken = greatest.is_some_and(|greatest| greatest < least || (is_strict && greatest == least));
    let terms = sums.iter().map(|(&column, sum)| Term { column, coefficient: enclose(sum), is_residue: false });
    Some(Combination { terms: terms.collect(), least: enclose(&least).lower(), is_strict, guards, is_known_broken })
}
