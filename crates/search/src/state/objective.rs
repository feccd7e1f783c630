//! The objective: the best solution, the cut that follows it, and the bound that is proved.

use std::sync::Arc;

use conche_engine::{Atom, Conflict, FAR, IntView, Var};

use super::State;

/// A variable creeps once it has moved by 1 in the same direction in so many solutions, and can go this much further.
const CREEPING_STEPS: i8 = 4;
const CREEPING_ROOM: u64 = 8;

pub(crate) struct Objective {
    pub(crate) view: IntView,
    next_cut: Option<Arc<dyn Fn(i64) -> i64 + Send + Sync>>,
    /// The greatest value that is still accepted.
    pub(crate) cut: i64,
    best: Option<i64>,
    /// No accepted solution is below this.
    bound: i64,
    /// The value of each variable in the best solution.
    values: Vec<i64>,
    /// For each variable, how often it has risen by 1 since it last fell, or the reverse as a negative count.
    steps: Vec<i8>,
}

impl Objective {
    pub(crate) fn new(view: IntView, next_cut: Option<Arc<dyn Fn(i64) -> i64 + Send + Sync>>) -> Self {
        Self { view, next_cut, cut: i64::MAX, best: None, bound: i64::MIN, values: Vec::new(), steps: Vec::new() }
    }

    fn count_steps(&mut self, values: &[i64]) {
        self.steps.resize(self.values.len(), 0);
        for ((steps, old), new) in self.steps.iter_mut().zip(&self.values).zip(values).filter(|it| it.0.1 != it.1) {
            let direction = if new > old { 1 } else { -1 };
            let so_far = if steps.signum() == direction { *steps } else { 0 };
            *steps = match new.abs_diff(*old) {
                _ if so_far.abs() == CREEPING_STEPS => so_far,
                1 => so_far + direction,
                _ => 0,
            };
        }
    }
}

impl State {
    /// The view that the goal minimises.
    #[inline]
    pub fn objective(&self) -> Option<IntView> {
        self.objective.as_ref().map(|objective| objective.view)
    }

    /// Its value in the best solution so far.
    pub fn best(&self) -> Option<i64> {
        self.objective.as_ref()?.best
    }

    /// The value of `x` in that solution.
    #[inline]
    pub fn best_value(&self, x: IntView) -> Option<i64> {
        self.objective.as_ref()?.values.get(x.var().index()).map(|&value| x.apply(value))
    }

    /// If each solution has only moved `var` as far as the cut forced it, the view of it that has been falling.
    #[inline]
    pub(crate) fn creeping(&self, var: Var) -> Option<IntView> {
        let steps = *self.objective.as_ref()?.steps.get(var.index()).filter(|steps| steps.abs() == CREEPING_STEPS)?;
        let view = if steps < 0 { var.view() } else { -var.view() };
        // Halving towards the stand-in for an unbounded side would cost the proof.
        let is_bounded = self.min(view) > -FAR && self.max(view) < FAR;
        (is_bounded && self.max(view).abs_diff(self.min(view)) >= CREEPING_ROOM && !self.is_ordinal(var))
            .then_some(view)
    }

    /// A value that no solution goes below, as far as it is proved.
    pub fn bound(&self) -> Option<i64> {
        let objective = self.objective.as_ref()?;
        // The root may rest on the cut, and then says nothing of the values that the cut skips.
        let at_root = self.root_min(objective.view).min(objective.cut.saturating_add(1));
        Some(objective.bound.max(at_root).min(objective.best.unwrap_or(i64::MAX)).min(self.least_skipped))
    }

    /// Whether the goal has an objective with the default cut, which accepts any better solution and no other.
    pub fn wants_any_gain(&self) -> bool {
        self.objective.as_ref().is_some_and(|objective| objective.next_cut.is_none())
    }

    /// Whether a solution is ruled out by its values or by the cut, and never only by the decisions that led to it.
    pub fn rules_out_by_values(&self) -> bool {
        self.projection.is_some() || self.wants_any_gain()
    }

    /// Lets the goal end as exhausted although it has skipped leaves, for a move whose user has declared it complete.
    pub fn waive_skipped_leaves(&mut self) {
        self.least_skipped = i64::MAX;
    }

    /// Whether a leaf was skipped that may hold a solution which is still wanted.
    pub(crate) fn has_skipped_leaves(&self) -> bool {
        self.least_skipped < self.objective.as_ref().map_or(i64::MAX, |objective| objective.cut.saturating_add(1))
    }

    /// Whether what it has learnt may rest on something besides the model and the cut: a skipped leaf, which a clause
    /// rules out, or the stand-in for an unbounded side.
    pub fn has_unproved_facts(&self) -> bool {
        self.least_skipped < i64::MAX || self.met_invented_bound()
    }

    /// Notes a proof that no solution that the cut accepts is below `bound`.
    pub fn raise_bound(&mut self, bound: i64) {
        if let Some(objective) = &mut self.objective {
            objective.bound = objective.bound.max(bound);
        }
        self.note_bound();
    }

    /// Takes a solution for the best, if it is no worse. `values` has one for each of the first variables.
    ///
    /// The search calls this for its own solutions; call it for one that was found elsewhere.
    pub fn adopt_best(&mut self, value: i64, values: Vec<i64>) {
        let Some(objective) =
            self.objective.as_mut().filter(|objective| objective.best.is_none_or(|best| value <= best))
        else {
            return;
        };
        let cut = objective.next_cut.as_ref().map_or(value - 1, |next_cut| next_cut(value).min(value));
        objective.count_steps(&values);
        (objective.best, objective.cut, objective.values) = (Some(value), objective.cut.min(cut), values);
    }

    /// Makes the cut hold here. Backtracking undoes it, so this comes before each propagation.
    #[inline]
    pub(crate) fn apply_cut(&mut self) -> Result<(), Conflict> {
        let Some(objective) = &self.objective else { return Ok(()) };
        if self.engine.max(objective.view) <= objective.cut {
            return Ok(());
        }
        let (cut, selector) = (objective.view.le(objective.cut), self.selector.unwrap_or(Atom::TRUE));
        if self.engine.holds(selector) { self.engine.imply(cut, [selector]) } else { Ok(()) }
    }
}
