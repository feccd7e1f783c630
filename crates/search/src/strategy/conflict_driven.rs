//! Branching on the atoms of recent conflicts (VSIDS), with solution guidance and phase saving.

use conche_engine::Atom;

use super::Strategy;
use crate::{Decision, State};

/// Decides the open atom that recent conflicts have used most. It needs
/// [`ClauseLearning`](crate::learn::ClauseLearning), and has no decision until there has been a conflict, so put
/// another strategy after it.
///
/// The atom is given its truth in the best solution (Demirović, Chu and Stuckey), or else the one that it last had.
/// Until free search has a solution, the longest assignment so far stands in for the best one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConflictDriven;

impl ConflictDriven {
    /// The strategy.
    pub fn new() -> Self {
        Self
    }
}

impl Strategy for ConflictDriven {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        state.activity.is_wanted = true;
        if state.shunned != Atom::FALSE && state.truth(state.shunned).is_none() {
            return Some((!state.shunned).into());
        }
        let literal = state.activity.most_active(&state.engine)?;
        let atom = state.atom(literal);
        let best = state.best_value(atom.var().view());
        let phase = best.map(|value| atom.accepts(value)).or_else(|| state.target_phase(atom));
        let is_true = phase.unwrap_or(state.was_true(literal));
        Some(if is_true { atom } else { !atom }.into())
    }
}
