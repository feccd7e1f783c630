//! Target phases (Biere and Fleury): until there is a solution, decisions follow the longest assignment so far.
//!
//! Phase saving follows the last assignment, and so drifts away from one that had nearly succeeded.

use conche_engine::Atom;

use super::State;

/// An assignment replaces the target if it is longer by this part, so that few are copied.
const LEAST_GROWTH: usize = 32;

#[derive(Debug, Default)]
pub(crate) struct Target {
    /// Whether a move asks for it.
    is_wanted: bool,
    /// The number of changes that an assignment needs to replace it.
    record: usize,
    /// The bounds of each variable.
    bounds: Vec<(i64, i64)>,
}

impl State {
    /// Makes conflict-driven decisions follow the longest assignment so far, until this goal has a solution.
    pub fn follow_target_phases(&mut self) {
        self.target.is_wanted = true;
    }

    fn follows_target(&self) -> bool {
        self.target.is_wanted && !self.has_solution()
    }

    /// At a failure, takes the current bounds for the target if they are the furthest that the search has come.
    pub(crate) fn update_target(&mut self) {
        let length = self.now().index();
        if self.follows_target() && length > self.target.record {
            self.target.record = length + length / LEAST_GROWTH;
            self.target.bounds = self.vars().map(|var| (self.min(var.view()), self.max(var.view()))).collect();
            self.charge(self.target.bounds.len() as u64);
        }
    }

    /// Lets any assignment become the [target](Self::follow_target_phases), so that the search is not tied to one that leads nowhere.
    pub fn rephase(&mut self) {
        self.target.record = 0;
    }

    /// The truth of `atom` in the target, if that settles it.
    pub(crate) fn target_phase(&self, atom: Atom) -> Option<bool> {
        let &(min, max) = self.target.bounds.get(atom.var().index()).filter(|_| self.follows_target())?;
        let is_settled = if atom.is_bound() { atom.accepts(min) == atom.accepts(max) } else { min == max };
        is_settled.then(|| atom.accepts(min))
    }
}
