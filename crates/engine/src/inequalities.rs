//! The linear inequalities that propagators state, so that the engine can add them up when bounds creep.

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

/// If all the conditions hold, so does one of the alternatives.
#[derive(Clone, Debug)]
struct Choice {
    conditions: Range<usize>,
    alternatives: Range<usize>,
}

/// Conditional linear inequalities, and choices among them. See
/// [`Propagator::inequalities`](crate::Propagator::inequalities) and [`Propagator::cases`](crate::Propagator::cases).
#[derive(Clone, Debug, Default)]
pub struct Inequalities {
    pub(crate) rows: Vec<Row>,
    choices: Vec<Choice>,
    /// These have no conditions of their own.
    alternatives: Vec<Row>,
    pub(crate) conditions: Vec<Atom>,
    pub(crate) terms: Vec<Term>,
    /// One more condition for each row or choice that is added.
    pub(crate) guard: Option<Atom>,
    /// What the propagators have charged for finding them.
    pub(crate) steps: usize,
}

impl Inequalities {
    /// Adds that if all of `conditions` hold, the sum of each weight times its view is at most `limit`.
    pub fn push(
        &mut self,
        conditions: impl IntoIterator<Item = Atom>,
        terms: impl IntoIterator<Item = (i64, IntView)>,
        limit: i128,
    ) {
        let conditions = self.push_conditions(conditions);
        if let Some(row) = self.push_terms(terms, limit) {
            self.rows.push(Row { conditions, ..row });
        }
    }

    /// Adds that if all of `conditions` hold, `x <= y`.
    pub fn push_at_most(&mut self, conditions: impl IntoIterator<Item = Atom>, x: IntView, y: IntView) {
        self.push(conditions, [(1, x), (-1, y)], 0);
    }

    /// Adds that if all of `conditions` hold, at least one of `sums` adds up to at most 0.
    pub fn push_any<S: IntoIterator<Item = IntView>>(
        &mut self,
        conditions: impl IntoIterator<Item = Atom>,
        sums: impl IntoIterator<Item = S>,
    ) {
        let conditions = self.push_conditions(conditions);
        let first = self.alternatives.len();
        for sum in sums {
            let row = self.push_terms(sum.into_iter().map(|x| (1, x)), 0).expect("unit terms cannot overflow");
            self.alternatives.push(row);
        }
        self.choices.push(Choice { conditions, alternatives: first..self.alternatives.len() });
    }

    /// Adds that `atoms` do not all hold.
    pub fn push_nogood(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        let conditions = self.push_conditions(atoms);
        self.choices.push(Choice { conditions, alternatives: 0..0 });
    }

    /// Tells of the work of finding them, if that is far more than their size, as
    /// [`Context::charge`](crate::Context::charge) does.
    pub fn charge(&mut self, steps: usize) {
        self.steps += steps;
    }

    fn push_conditions(&mut self, conditions: impl IntoIterator<Item = Atom>) -> Range<usize> {
        let first = self.conditions.len();
        self.conditions.extend(conditions.into_iter().chain(self.guard));
        first..self.conditions.len()
    }

    /// The row of these terms without conditions, unless its limit overflows.
    fn push_terms(&mut self, terms: impl IntoIterator<Item = (i64, IntView)>, mut limit: i128) -> Option<Row> {
        let first = self.terms.len();
        for (weight, x) in terms.into_iter().filter(|term| term.0 != 0) {
            let weight = i128::from(weight);
            limit = limit.checked_sub(weight * i128::from(x.offset))?;
            self.terms.push(Term { weight: weight.abs(), side: if weight < 0 { x.side.opposite() } else { x.side } });
        }
        Some(Row { conditions: 0..0, terms: first..self.terms.len(), limit })
    }

    /// Each row and each choice, as its conditions and the rows of which one must then hold.
    pub(crate) fn statements(&self) -> impl Iterator<Item = (&[Atom], &[Row])> {
        let rows = self.rows.iter().map(|row| (&self.conditions[row.conditions.clone()], std::slice::from_ref(row)));
        rows.chain(self.choices.iter().map(|choice| {
            (&self.conditions[choice.conditions.clone()], &self.alternatives[choice.alternatives.clone()])
        }))
    }

    pub(crate) fn clear(&mut self) {
        self.rows.clear();
        self.choices.clear();
        self.alternatives.clear();
        self.conditions.clear();
        self.terms.clear();
        self.steps = 0;
    }

    /// Whether all are true when each variable has the value at its index.
    ///
    /// # Panics
    /// If a variable has no value.
    pub fn admit(&self, values: &[i64]) -> bool {
        let value = |term: &Term| term.weight * i128::from(term.side.signed(values[term.side.var().index()]));
        let holds =
            |row: &Row| self.terms[row.terms.clone()].iter().map(value).fold(0, i128::saturating_add) <= row.limit;
        self.statements().all(|(conditions, rows)| {
            conditions.iter().any(|atom| !atom.accepts(values[atom.var().index()])) || rows.iter().any(holds)
        })
    }
}

/// A value between the bounds of each variable, which may well break constraints. See
/// [`Propagator::cases`](crate::Propagator::cases).
#[derive(Clone, Copy, Debug)]
pub struct Point<'a>(pub(crate) &'a [i64]);

impl Point<'_> {
    /// The value of `x`.
    #[inline]
    pub fn value(self, x: IntView) -> i64 {
        x.apply(self.0[x.var().index()])
    }

    /// Whether `atom` is true of these values.
    #[inline]
    pub fn holds(self, atom: impl Into<Atom>) -> bool {
        let atom = atom.into();
        atom.accepts(self.0[atom.var().index()])
    }
}
