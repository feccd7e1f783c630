//! Inequalities in a normal form, so that two on the same sum share a column of the tableau.

use num_integer::gcd;

use crate::Var;
use crate::inequalities::Term;
use crate::var::Side;

/// Weights on distinct variables, which ascend. They have no common divisor, and the first is positive.
pub(super) type Weights = Vec<(Var, i128)>;

/// The sum, or with `is_negated` its opposite, is at least `least`.
#[derive(Clone, Debug)]
pub(super) struct Inequality {
    pub(super) weights: Weights,
    pub(super) is_negated: bool,
    pub(super) least: i128,
}

impl Inequality {
    /// `side >= least`
    pub(super) fn bound(side: Side, least: i64) -> Self {
        Self { weights: vec![(side.var(), 1)], is_negated: side.is_upper(), least: least.into() }
    }

    /// `terms <= limit`, rounded to the integers. Nothing if a number grows too large.
    pub(super) fn at_most(terms: &[Term], limit: i128) -> Option<Self> {
        let mut signed: Weights =
            terms.iter().map(|term| (term.side.var(), term.weight * i128::from(term.side.signed(1)))).collect();
        signed.sort_unstable();
        let mut weights = Weights::new();
        for like in signed.chunk_by(|a, b| a.0 == b.0).filter(|like| like[0].0 != Var::ZERO) {
            let weight: i128 = like.iter().map(|term| term.1).sum();
            if weight != 0 {
                weights.push((like[0].0, weight));
            }
        }
        if weights.is_empty() {
            weights.push((Var::ZERO, 1));
        }
        let divisor = weights.iter().fold(0, |divisor, term| gcd(divisor, term.1.abs()));
        let sign = weights[0].1.signum();
        weights.iter_mut().for_each(|term| term.1 /= sign * divisor);
        Some(Self { weights, is_negated: sign > 0, least: limit.div_euclid(divisor).checked_neg()? })
    }

    /// What holds of the integers that break it.
    pub(super) fn negated(self) -> Self {
        Self { weights: self.weights, is_negated: !self.is_negated, least: -(self.least - 1) }
    }
}
