//! Sums in a normal form.

use conche_model::{Expr, IntVar, Model};
use smallvec::SmallVec;

/// Whether a number is within ±2^40. No sum of such numbers comes near the range of the integers, and no sum of their
/// products overflows 128 bits. Readers leave larger ones alone.
pub fn is_small(value: i64) -> bool {
    value.unsigned_abs() <= 1 << 40
}

/// A weighted sum of variables that are not fixed, each once and ascending, and a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    /// Each weight, which is not 0, with its variable.
    pub terms: SmallVec<[(i64, IntVar); 2]>,
    /// What is added to them.
    pub constant: i64,
}

impl Sum {
    /// The normal form of `expr`, unless that overflows.
    pub fn of(model: &Model, expr: &Expr) -> Option<Self> {
        Self::new(expr.terms().iter().copied(), expr.constant()?, |var| model.variables()[var.index()].bounds)
    }

    pub(crate) fn new(
        terms: impl IntoIterator<Item = (i64, IntVar)>,
        constant: i64,
        bounds: impl Fn(IntVar) -> (i64, i64),
    ) -> Option<Self> {
        let mut terms: SmallVec<[_; 4]> = terms.into_iter().collect();
        terms.sort_unstable_by_key(|term| term.1.index());
        let mut sum = Self { terms: SmallVec::new(), constant };
        for alike in terms.chunk_by(|a, b| a.1 == b.1) {
            let weight = alike.iter().try_fold(0_i64, |total, term| total.checked_add(term.0))?;
            let (min, max) = bounds(alike[0].1);
            if min == max {
                sum.constant = sum.constant.checked_add(weight.checked_mul(min)?)?;
            } else if weight != 0 {
                sum.terms.push((weight, alike[0].1));
            }
        }
        Some(sum)
    }

    /// The weight of `var`, which is 0 if it has no term.
    pub fn weight(&self, var: IntVar) -> i64 {
        self.terms.binary_search_by_key(&var.index(), |term| term.1.index()).map_or(0, |place| self.terms[place].0)
    }

    /// Its least value by the bounds of its variables, if that is [small](is_small).
    pub fn least(&self, model: &Model) -> Option<i64> {
        let mut least = self.constant;
        for &(weight, var) in &self.terms {
            let (min, max) = model.variables()[var.index()].bounds;
            let bound = if weight < 0 { max } else { min };
            if bound == i64::MIN || bound == i64::MAX {
                return None;
            }
            least = least.checked_add(weight.checked_mul(bound)?)?;
        }
        is_small(least).then_some(least)
    }
}

impl From<&Sum> for Expr {
    fn from(sum: &Sum) -> Self {
        Self::weighted(sum.terms.iter().copied()) + sum.constant
    }
}
