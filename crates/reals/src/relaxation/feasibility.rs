//! Whether a few linear inequalities, weak or strict, have a solution: a simplex in exact rationals.
//!
//! Each inequality names its slack. A strict one asks for a slack of at least δ, a number above 0 and below any other
//! (Dutertre and de Moura). Pivots follow Bland's rule, so they never cycle.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};

use super::rational::{Rational, cost_of, merged};
use super::row::Sense;

/// `terms + constant` is as `sense` says. Its unknowns may take any real value.
#[derive(Clone, Debug)]
pub(crate) struct Inequality {
    /// Each unknown with its coefficient.
    pub(crate) terms: Vec<(usize, Rational)>,
    /// What is added to them.
    pub(crate) constant: Rational,
    /// How that compares with 0.
    pub(crate) sense: Sense,
}

/// What a row of the tableau is a sum of. All but the first two are 0 at the current point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    One,
    Delta,
    Unknown(usize),
    /// What the inequality at this place has to spare.
    Slack(usize),
}

type Sum = BTreeMap<Symbol, Rational>;

/// The places of some of `inequalities` that cannot all hold. There are none if all can, or if `work` runs out.
pub(crate) fn refutation(inequalities: &[Inequality], work: &mut u64) -> Option<Vec<usize>> {
    let mut tableau: BTreeMap<usize, Sum> = inequalities.iter().map(slack_of).enumerate().collect();
    let is_equation = |place: usize| inequalities[place].sense == Sense::Zero;
    loop {
        *work = work.checked_sub(20 * tableau.len() as u64)?;
        let (place, is_too_low) = tableau.iter().find_map(|(&place, sum)| {
            let (_, value) = sum.first_key_value().filter(|(symbol, _)| **symbol <= Symbol::Delta)?;
            (value.is_negative() || is_equation(place)).then_some((place, value.is_negative()))
        })?;
        let mut sum = tableau.remove(&place)?;
        let entering = sum.iter().find(|&(symbol, coefficient)| match *symbol {
            Symbol::Unknown(_) => true,
            Symbol::Slack(other) => !is_equation(other) && coefficient.is_positive() == is_too_low,
            Symbol::One | Symbol::Delta => false,
        });
        let Some((&entering, _)) = entering else {
            let slack = |symbol| if let Symbol::Slack(other) = symbol { Some(other) } else { None };
            return Some(sum.into_keys().filter_map(slack).chain([place]).collect());
        };

        let divisor = -sum.remove(&entering)?;
        sum.insert(Symbol::Slack(place), -Rational::one());
        sum.values_mut().for_each(|coefficient| *coefficient /= &divisor);
        for other in tableau.values_mut() {
            substitute(other, entering, &sum, work)?;
        }
        // An unknown may take any value, so its own row asks for nothing.
        if let Symbol::Slack(other) = entering {
            tableau.insert(other, sum);
        }
    }
}

fn slack_of(inequality: &Inequality) -> Sum {
    let terms = merged(inequality.terms.iter().cloned()).into_iter();
    let mut sum: Sum = terms.map(|(unknown, coefficient)| (Symbol::Unknown(unknown), coefficient)).collect();
    if !inequality.constant.is_zero() {
        sum.insert(Symbol::One, inequality.constant.clone());
    }
    if inequality.sense == Sense::Positive {
        sum.insert(Symbol::Delta, -Rational::one());
    }
    sum
}

fn substitute(sum: &mut Sum, symbol: Symbol, definition: &Sum, work: &mut u64) -> Option<()> {
    let Some(factor) = sum.remove(&symbol) else { return Some(()) };
    for (&other, coefficient) in definition {
        let total = sum.entry(other).or_default();
        *total += &factor * coefficient;
        *work = work.checked_sub(cost_of(total))?;
    }
    sum.retain(|_, coefficient| !coefficient.is_zero());
    Some(())
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    const UNKNOWNS: usize = 3;
    /// The coefficients and then the constant of a sum that is at least 0, and whether it is above 0.
    type Row = ([i64; UNKNOWNS + 1], bool);

    fn has_solution_by_fourier_motzkin(system: &[([i64; UNKNOWNS + 1], Sense)]) -> bool {
        let mut rows: Vec<Row> = system.iter().map(|&(sum, sense)| (sum, sense == Sense::Positive)).collect();
        rows.extend(system.iter().filter(|row| row.1 == Sense::Zero).map(|row| (row.0.map(|it| -it), false)));
        for axis in 0..UNKNOWNS {
            let mut next: Vec<Row> = rows.iter().copied().filter(|row| row.0[axis] == 0).collect();
            for (up, is_up_strict) in rows.iter().filter(|row| row.0[axis] > 0) {
                for (down, is_down_strict) in rows.iter().filter(|row| row.0[axis] < 0) {
                    let sum = std::array::from_fn(|place| up[axis] * down[place] - down[axis] * up[place]);
                    next.push((sum, *is_up_strict || *is_down_strict));
                }
            }
            rows = next;
        }
        rows.iter().all(|(sum, is_strict)| sum[UNKNOWNS] >= i64::from(*is_strict))
    }

    #[test]
    fn it_refutes_exactly_the_systems_that_elimination_does() {
        let (mut random, mut refuted) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
        let whole = |value: i64| Rational::from_integer(value.into());
        for _ in 0..2000 {
            let senses = [Sense::Zero, Sense::NonNegative, Sense::NonNegative, Sense::Positive, Sense::Positive];
            let system: Vec<_> = (0..random.random_range(1..7))
                .map(|_| ([(); UNKNOWNS + 1].map(|()| random.random_range(-1..=1)), senses[random.random_range(0..5)]))
                .collect();
            let inequality = |(sum, sense): &([i64; UNKNOWNS + 1], Sense)| Inequality {
                terms: sum[..UNKNOWNS].iter().map(|&it| whole(it)).enumerate().collect(),
                constant: whole(sum[UNKNOWNS]),
                sense: *sense,
            };
            match refutation(&Vec::from_iter(system.iter().map(inequality)), &mut u64::MAX.clone()) {
                None => assert!(has_solution_by_fourier_motzkin(&system), "{system:?}"),
                Some(places) => {
                    let blamed: Vec<_> = places.into_iter().map(|place| system[place]).collect();
                    assert!(!has_solution_by_fourier_motzkin(&blamed), "{system:?}");
                    refuted += 1;
                }
            }
        }
        assert!(refuted > 300, "{refuted}");
    }
}
