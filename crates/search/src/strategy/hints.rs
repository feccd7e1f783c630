//! Strategies that follow suggested values.

use conche_engine::IntView;
use conche_trail::Rev;

use super::Strategy;
use crate::{Decision, State};

/// Hints that have led to this many failures are given up.
const PATIENCE: u64 = 1000;

/// Tries suggested values first, until the goal has a solution or 1000 failures. They may be partial or infeasible:
/// a value that is ruled out is passed over.
#[derive(Debug)]
pub struct Hints {
    hints: Vec<(IntView, i64)>,
    /// The hints before this one are met or ruled out.
    first_open: Option<Rev<usize>>,
    patience: u64,
}

impl Hints {
    /// Suggests a value for each view, in this order.
    pub fn new(hints: impl IntoIterator<Item = (IntView, i64)>) -> Self {
        Self { hints: hints.into_iter().collect(), first_open: None, patience: PATIENCE }
    }

    /// For a move that decides itself when to give them up.
    pub(crate) fn patient(hints: impl IntoIterator<Item = (IntView, i64)>) -> Self {
        Self { patience: u64::MAX, ..Self::new(hints) }
    }
}

impl Strategy for Hints {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        if state.solutions() > state.before_goal.solutions
            || state.failures() - state.before_goal.failures >= self.patience
        {
            return None;
        }
        let cell = *self.first_open.get_or_insert_with(|| state.trail_mut().cell(0));
        let step = |place: usize| {
            let (x, value) = self.hints[place];
            (state.min(x)..=state.max(x)).contains(&value).then(|| Some((place, state.step_towards(x, value)?)))?
        };
        let next = (state.get(cell)..self.hints.len()).find_map(step);
        state.trail_mut().set(cell, next.map_or(self.hints.len(), |(place, _)| place));
        next.map(|(_, atom)| atom.into())
    }
}

/// Gives each variable the value that is nearest to its hint. It gallops, so the unit of the values is no matter.
#[derive(Debug)]
pub(crate) struct NearHints {
    hints: Vec<(IntView, i64)>,
    /// The variables before this one are fixed.
    first_open: Option<Rev<usize>>,
}

impl NearHints {
    pub(crate) fn new(hints: impl IntoIterator<Item = (IntView, i64)>) -> Self {
        Self { hints: hints.into_iter().collect(), first_open: None }
    }
}

impl Strategy for NearHints {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        let cell = *self.first_open.get_or_insert_with(|| state.trail_mut().cell(0));
        let is_open = |place: &usize| {
            let x = self.hints[*place].0;
            !state.is_fixed(x) && !state.is_ordinal(x.var())
        };
        let place = (state.get(cell)..self.hints.len()).find(is_open);
        state.trail_mut().set(cell, place.unwrap_or(self.hints.len()));
        let (x, value) = self.hints[place?];
        let (min, max) = (state.min(x), state.max(x));
        // The step doubles with the distance from the hint, so a side without a bound is never halved.
        let value = value.clamp(state.root_min(x), state.root_max(x));
        let step = |distance: u64| distance.min(max.abs_diff(min) / 2) as i64;
        let atom = if value <= min {
            x.le(min + step(min.abs_diff(value)))
        } else if value >= max {
            x.ge(max - step(max.abs_diff(value)))
        } else {
            x.ge(value)
        };
        Some(atom.into())
    }
}
