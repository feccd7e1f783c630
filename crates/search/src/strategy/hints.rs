//! A warm start.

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
}

impl Hints {
    /// Suggests a value for each view, in this order.
    pub fn new(hints: impl IntoIterator<Item = (IntView, i64)>) -> Self {
        Self { hints: hints.into_iter().collect(), first_open: None }
    }
}

impl Strategy for Hints {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        if state.solutions() > state.before_goal.solutions || state.failures() >= state.before_goal.failures + PATIENCE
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
