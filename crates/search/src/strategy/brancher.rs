//! A strategy made of a variable selector, a value selector and an operator.

use conche_engine::{Atom, FAR, IntView, Store, Var};
use conche_trail::Rev;

use super::places::Places;
use super::{Strategy, ValueSelector, VarSelector};
use crate::{Decision, State};

/// What is tried first with a variable and a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `x = v`
    #[default]
    Assign,
    /// `x != v`
    Exclude,
    /// `x <= v`
    Split,
    /// `x > v`
    ReverseSplit,
    /// `x <= v` or `x > v`, with equal chances.
    RandomSplit,
}

impl Operator {
    /// The open atom that comes nearest to this operator on `x`, which is not fixed, and `value`.
    ///
    /// A variable that is bounds-only is split. One that is unbounded is first confined to a range near 0, which
    /// doubles each time that it fails.
    #[inline]
    pub fn atom(self, x: IntView, value: i64, state: &mut State) -> Atom {
        let (min, max) = (state.min(x), state.max(x));
        if (min <= -FAR || max >= FAR)
            && let Some(atom) = confine(state, x, value)
        {
            return atom;
        }
        let (value, lower_half) = (value.clamp(min, max), x.le(value.clamp(min, max - 1)));
        let assignment = |state: &State| match nearest(state, x, value) {
            value if !state.is_bounds_only(x) => x.eq(value),
            value if value == max => !lower_half,
            _ => lower_half,
        };
        match self {
            Self::Assign => assignment(state),
            Self::Exclude => !assignment(state),
            Self::Split => lower_half,
            Self::ReverseSplit => !lower_half,
            Self::RandomSplit if state.random_below(2) == 0 => lower_half,
            Self::RandomSplit => !lower_half,
        }
    }
}

#[inline]
fn nearest(store: &Store, x: IntView, value: i64) -> i64 {
    if store.contains(x, value) {
        return value;
    }
    let neighbours = store.previous(x, value).into_iter().chain(store.next(x, value));
    neighbours.min_by_key(|other| other.abs_diff(value)).expect("a value between the bounds has neighbours")
}

/// A bound for an unbounded side of `x`, unless `value` is its other bound.
#[cold]
fn confine(store: &Store, x: IntView, value: i64) -> Option<Atom> {
    let is_near_end = value.abs() < FAR / 2 && (value == store.min(x) || value == store.max(x));
    let open = [x, -x].into_iter().find(|&side| store.min(side) <= -FAR && store.max(side) > 1 - FAR / 2)?;
    (!is_near_end && !store.is_ordinal(x.var())).then(|| open.ge((store.max(open).min(1) - 1) * 2 - 1))
}

/// Branches on integer views: a selector picks the variable, another the value, and an [`Operator`] the atom.
#[derive(Debug)]
pub struct Brancher<V, W> {
    views: Vec<IntView>,
    variables: V,
    values: W,
    operator: Operator,
    /// The views before this one are fixed.
    first_open: Option<Rev<usize>>,
    places: Places,
}

impl<V: VarSelector, W: ValueSelector> Brancher<V, W> {
    /// Assigns the chosen value to the chosen one of `views`.
    pub fn new(views: impl IntoIterator<Item = IntView>, variables: V, values: W) -> Self {
        Self {
            views: views.into_iter().collect(),
            variables,
            values,
            operator: Operator::Assign,
            first_open: None,
            places: Places::default(),
        }
    }

    /// Uses another operator than assignment.
    pub fn operator(self, operator: Operator) -> Self {
        Self { operator, ..self }
    }
}

impl<V: VarSelector, W: ValueSelector> Strategy for Brancher<V, W> {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        let cell = *self.first_open.get_or_insert_with(|| state.trail_mut().cell(0));
        let mut first = state.get(cell);
        let fixed = self.views[first..].iter().take_while(|&&x| state.is_fixed(x)).count();
        if fixed > 0 {
            first += fixed;
            state.trail_mut().set(cell, first);
        }
        let fallback = *self.views.get(first)?;
        let x = Some(self.variables.select(&self.views[first..], state))
            .filter(|&x| !state.is_fixed(x))
            .unwrap_or(fallback);
        let value = self.values.select(x, state);
        Some(self.operator.atom(x, value, state).into())
    }

    fn decide_on(&mut self, var: Var, state: &mut State) -> Option<Decision> {
        let x = self.views[self.places.of_open(var, &self.views, state)?];
        let value = self.values.select(x, state);
        Some(self.operator.atom(x, value, state).into())
    }
}
