//! The linear inequalities that propagators state, so that the engine can add them up along a cycle.

use std::ops::Range;

use crate::var::Side;
use crate::{Atom, IntView};

/// `weight * side`, with a positive weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) weight: i128,
    pub(crate) side: Side,
}

/// If all the conditions hold, the terms add up to at most the limit.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) conditions: Range<usize>,
    pub(crate) terms: Range<usize>,
    pub(crate) limit: i128,
}

/// Conditional linear inequalities. See [`Propagator::inequalities`](crate::Propagator::inequalities).
#[derive(Clone, Debug, Default)]
pub struct Inequalities {
    pub(crate) rows: Vec<Row>,
    pub(crate) conditions: Vec<Atom>,
    pub(crate) terms: Vec<Term>,
    /// One more condition for each row that is added.
    pub(crate) guard: Option<Atom>,
}

impl Inequalities {
    /// Adds that if all of `conditions` hold, the sum of each weight times its view is at most `limit`.
    pub fn push(
        &mut self,
        conditions: impl IntoIterator<Item = Atom>,
        terms: impl IntoIterator<Item = (i64, IntView)>,
        limit: i128,
    ) {
        let (first_condition, first_term, mut limit) = (self.conditions.len(), self.terms.len(), Some(limit));
        self.conditions.extend(conditions.into_iter().chain(self.guard));
        for (weight, x) in terms.into_iter().filter(|term| term.0 != 0) {
            let weight = i128::from(weight);
            limit = limit.and_then(|limit| limit.checked_sub(weight * i128::from(x.offset)));
            self.terms.push(Term { weight: weight.abs(), side: if weight < 0 { x.side.opposite() } else { x.side } });
        }
        let (conditions, terms) = (first_condition..self.conditions.len(), first_term..self.terms.len());
        self.rows.extend(limit.map(|limit| Row { conditions, terms, limit }));
    }

    /// Adds that if all of `conditions` hold, `x <= y`.
    pub fn push_at_most(&mut self, conditions: impl IntoIterator<Item = Atom>, x: IntView, y: IntView) {
        self.push(conditions, [(1, x), (-1, y)], 0);
    }

    /// Whether all are true when each variable has the value at its index.
    ///
    /// # Panics
    /// If a variable has no value.
    #[doc(hidden)]
    pub fn admit(&self, values: &[i64]) -> bool {
        let value = |term: &Term| term.weight * i128::from(term.side.signed(values[term.side.var().index()]));
        self.rows.iter().all(|row| {
            self.conditions[row.conditions.clone()].iter().any(|atom| !atom.accepts(values[atom.var().index()]))
                || self.terms[row.terms.clone()].iter().map(value).fold(0, i128::saturating_add) <= row.limit
        })
    }
}
