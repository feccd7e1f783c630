//! Trying decisions out, without the path, the monitors or the learner hearing of them.

use conche_engine::{Atom, IntView};

use super::State;

impl State {
    /// Runs `explore` at a fixpoint, and takes back all that it has [tried](Self::try_out).
    pub(crate) fn look_ahead<T>(&mut self, explore: impl FnOnce(&mut Self) -> T) -> T {
        let level = self.level();
        let outcome = explore(self);
        self.engine.backtrack_to(level);
        outcome
    }

    /// Within a look-ahead, opens a level with `atom` and tells whether a fixpoint follows. If not, it must end.
    pub(crate) fn try_out(&mut self, atom: Atom) -> bool {
        if self.holds(!atom) {
            return false;
        }
        self.engine.decide(atom);
        self.engine.propagate().is_ok()
    }

    /// The next open atom on the way to `x = value`, if that is still open. A bounds-only variable takes two.
    pub(crate) fn step_towards(&self, x: IntView, value: i64) -> Option<Atom> {
        if self.is_fixed(x) || !self.contains(x, value) {
            return None;
        }
        Some(match self.is_bounds_only(x) {
            false => x.eq(value),
            true if self.min(x) < value => x.ge(value),
            true => x.le(value),
        })
    }
}
