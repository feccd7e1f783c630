//! Exact rationals: their enclosures in floats, and exact solutions of equations that floats nearly solve.

use std::collections::BTreeMap;

use conche_domain::RealInterval;
pub(crate) use conche_structure::Rational;
use num_traits::{ToPrimitive, Zero};

/// The sum of each unknown times its coefficient.
pub(super) type Terms = Vec<(usize, Rational)>;

pub(crate) fn whole(value: i64) -> Rational {
    Rational::from_integer(value.into())
}

pub(super) fn nearest(value: &Rational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

/// An interval around `value`, which is a point if it is a float.
pub(super) fn enclose(value: &Rational) -> RealInterval {
    let float = nearest(value);
    match Rational::from_float(float) {
        Some(rounded) if rounded == *value => RealInterval::point(float),
        Some(_) => RealInterval::new(float.next_down(), float.next_up()),
        None => RealInterval::ENTIRE,
    }
}

pub(super) fn dot(terms: &[(usize, Rational)], values: &[Rational]) -> Rational {
    let used = terms.iter().filter(|(unknown, _)| !values[*unknown].is_zero());
    used.map(|(unknown, coefficient)| coefficient * &values[*unknown]).sum()
}

/// Values near `guess` that make each of `equations` exactly 0, by Gaussian elimination.
///
/// The unknowns that are no pivot keep their guess, and so do those whose guess is 0. The steps are taken from `work`,
/// and there is no answer if it runs out.
pub(super) fn solve_near(mut equations: Vec<Terms>, guess: &[f64], work: &mut u64) -> Option<Vec<Rational>> {
    // Short equations first, which keeps the fill-in small.
    equations.iter_mut().for_each(|terms| terms.retain(|(unknown, _)| guess[*unknown] != 0.0));
    equations.sort_by_key(Vec::len);
    // Each pivot equals a sum of unknowns that became pivots after it, or never.
    let mut pivots: Vec<(usize, Terms)> = Vec::new();
    let mut rank_of = vec![None; guess.len()];
    for terms in equations {
        let mut equation: BTreeMap<usize, Rational> = terms.into_iter().collect();
        while let Some(rank) = equation.keys().filter_map(|&unknown| rank_of[unknown]).min() {
            let (pivot, definition): &(usize, Terms) = &pivots[rank];
            let factor = equation.remove(pivot)?;
            *work = work.checked_sub(equation.len() as u64)?;
            for (unknown, coefficient) in definition {
                let sum = equation.entry(*unknown).or_default();
                *sum += &factor * coefficient;
                *work = work.checked_sub(cost_of(sum))?;
            }
        }
        equation.retain(|_, coefficient| !coefficient.is_zero());
        // The largest term has to move least.
        let size =
            |(&unknown, coefficient): (&usize, &Rational)| (unknown, (nearest(coefficient) * guess[unknown]).abs());
        let Some((pivot, _)) = equation.iter().map(size).max_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
        let divisor = -equation.remove(&pivot)?;
        rank_of[pivot] = Some(pivots.len());
        pivots.push((pivot, equation.into_iter().map(|(unknown, it)| (unknown, it / &divisor)).collect()));
    }
    let mut values: Vec<Rational> = guess.iter().map(|&value| Rational::from_float(value)).collect::<Option<_>>()?;
    for (pivot, definition) in pivots.iter().rev() {
        values[*pivot] = dot(definition, &values);
        *work = work.checked_sub(cost_of(&values[*pivot]) * (definition.len() as u64 + 1))?;
    }
    Some(values)
}

/// About the steps of an operation with this result. Reducing a fraction takes quadratic time.
pub(super) fn cost_of(value: &Rational) -> u64 {
    let bits = value.numer().bits() + value.denom().bits();
    200 + bits * (bits / 64 + 8)
}

/// The same sum, with one term for each unknown that is left in it, ascending.
pub(super) fn merged(terms: impl IntoIterator<Item = (usize, Rational)>) -> Terms {
    let mut sums: BTreeMap<usize, Rational> = BTreeMap::new();
    terms.into_iter().for_each(|(column, coefficient)| {
        _ = sums.entry(column).and_modify(|sum| *sum += &coefficient).or_insert(coefficient)
    });
    sums.into_iter().filter(|term| !term.1.is_zero()).collect()
}
