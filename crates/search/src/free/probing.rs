//! Probing under a budget: a Boolean value, or an end of a domain, that fails by propagation alone is removed.

use conche_engine::{Atom, Halt};

use crate::State;

/// Probing may take this part of the work, and more for each success.
const SHARE: u64 = 50;
const REWARD: u64 = 20_000;

#[derive(Default)]
pub(super) struct Probing {
    /// The next variable and side to try.
    cursor: usize,
    /// How many values beyond its end to try at once. It doubles while they fail.
    reach: i64,
    spent: u64,
    /// The work before which no new pass begins, so that passes grow rarer.
    rest_until: u64,
}

impl Probing {
    /// Probes at a fixpoint under the goal's decisions, and tells whether the engine needs to propagate.
    pub(super) fn run(&mut self, state: &mut State) -> bool {
        if state.has_unbounded() || state.work() < self.rest_until.max(self.spent * SHARE + 1) {
            return false;
        }
        let technique = state.credit("probing");
        let has_pruned = self.probe(state);
        state.credit(technique);
        has_pruned
    }

    fn probe(&mut self, state: &mut State) -> bool {
        while self.spent * SHARE < state.work() {
            let Some(var) = state.vars().nth(self.cursor / 2) else {
                (self.cursor, self.rest_until) = (0, 4 * state.work());
                return false;
            };
            let x = if self.cursor.is_multiple_of(2) { var.view() } else { -var.view() };
            if !state.is_fixed(x) && !state.is_ordinal(var) {
                let low_end = x.le(state.min(x).saturating_add(self.reach).min(state.max(x) - 1));
                if self.try_to_refute(state, low_end) {
                    return true;
                }
            }
            (self.cursor, self.reach) = (self.cursor + 1, 0);
        }
        false
    }

    /// Refutes `atom` if propagation fails under it. Tells whether it did, or was interrupted.
    fn try_to_refute(&mut self, state: &mut State, atom: Atom) -> bool {
        let (start, level) = (state.work(), state.level());
        let engine = state.engine_mut();
        engine.decide(atom);
        let outcome = engine.propagate();
        engine.backtrack_to(level);
        self.spent += state.work() - start + 20;
        if outcome == Err(Halt::Conflict) {
            self.spent -= if self.reach == 0 { self.spent.min(REWARD) } else { 0 };
            self.reach = self.reach.saturating_mul(2).saturating_add(1);
            state.refute(!atom, None);
        }
        outcome.is_err()
    }
}
