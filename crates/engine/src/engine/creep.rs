//! Reasoning by cases on the whole network, for a search that creeps.

use crate::{Atom, Conflict, Engine, Inequalities, IntView};

/// The copy of the posted clauses ends at about this many atoms. Each case reads it all, so more would be of no use.
const MOST_COPIED: usize = 1 << 16;

impl Engine {
    /// Adds a clause of the model, at the root.
    pub(super) fn post_clause(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Result<(), Conflict> {
        let before = self.clause_count();
        self.add_clause(atoms)?;
        if self.clause_count() > before && self.posted.conditions.len() < MOST_COPIED {
            self.posted.push_nogood(self.atoms.iter().map(|&atom| !atom));
        }
        Ok(())
    }

    /// Raises the lower bound of `x`, or fails, as far as that follows from the posted clauses and the
    /// [cases](crate::Propagator::cases) of the propagators. Tells whether it changed anything.
    ///
    /// The effort follows the number of cases, and not the width of the domains. It settles for a weaker bound after
    /// `budget` [steps](crate::Counters::steps), and gives up after twice as many.
    pub fn raise_by_cases(&mut self, x: IntView, budget: u64) -> Result<bool, Conflict> {
        let size = (self.var_count() + self.network.propagator_count() + self.posted.conditions.len()) as u64;
        if !self.events.framework.skip_cycles || size > budget {
            return Ok(false);
        }
        self.network.store.steps += size;
        let clauses = self.open_clauses();
        self.changing(|engine| engine.network.raise_by_cases(x, engine.network.connected(), &clauses, budget))
    }

    /// The posted clauses that do not yet hold, and those that would tie each open slot to its atom.
    fn open_clauses(&self) -> Inequalities {
        let mut clauses = Inequalities::default();
        for (nogood, _) in self.posted.statements() {
            if !nogood.iter().any(|&atom| self.holds(!atom)) {
                clauses.push_nogood(nogood.iter().copied());
            }
        }
        for slot in self.vars().filter(|var| !self.is_fixed(var.view())) {
            if let Some(atom) = self.atom_behind(slot) {
                clauses.push_nogood([slot.view().ge(1), !atom]);
                clauses.push_nogood([slot.view().le(0), atom]);
            }
        }
        clauses
    }
}
