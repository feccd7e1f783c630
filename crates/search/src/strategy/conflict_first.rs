//! Going back to the variables of recent failures first, whatever the strategy.

use conche_engine::Var;

use super::Strategy;
use crate::{Decision, State};

/// The variable of the last failure, if there has been one since `seen`.
fn new_culprit(state: &State, seen: &mut u64) -> Option<Var> {
    let is_new = std::mem::replace(seen, state.failures()) != state.failures();
    state.last_failed().filter(|_| is_new).map(|atom| atom.var())
}

/// Stays with a variable that has failed until it has a value (Lecoutre, Sais, Tabary and Vidal).
#[derive(Debug)]
pub struct LastConflict<S> {
    inner: S,
    culprit: Option<Var>,
    failures: u64,
}

impl<S: Strategy> LastConflict<S> {
    /// `inner` chooses the values, and the variable when none has failed.
    pub fn new(inner: S) -> Self {
        Self { inner, culprit: None, failures: 0 }
    }
}

impl<S: Strategy> Strategy for LastConflict<S> {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        for var in [self.culprit.take(), new_culprit(state, &mut self.failures)].into_iter().flatten() {
            if let Some(decision) = self.decide_on(var, state) {
                self.culprit = Some(var);
                return Some(decision);
            }
        }
        self.inner.decide(state)
    }

    fn decide_on(&mut self, var: Var, state: &mut State) -> Option<Decision> {
        self.inner.decide_on(var, state)
    }
}

/// Takes the variables in the order of their latest failures (Gay, Hartert, Lecoutre and Schaus).
#[derive(Debug)]
pub struct ConflictOrdering<S> {
    inner: S,
    /// The latest is last.
    culprits: Vec<Var>,
    failures: u64,
}

impl<S: Strategy> ConflictOrdering<S> {
    /// `inner` chooses the values, and the variable when all that have failed are fixed.
    pub fn new(inner: S) -> Self {
        Self { inner, culprits: Vec::new(), failures: 0 }
    }
}

impl<S: Strategy> Strategy for ConflictOrdering<S> {
    fn decide(&mut self, state: &mut State) -> Option<Decision> {
        if let Some(var) = new_culprit(state, &mut self.failures) {
            self.culprits.retain(|&other| other != var);
            self.culprits.push(var);
        }
        let latest = self.culprits.iter().rev().find_map(|&var| self.inner.decide_on(var, state));
        latest.or_else(|| self.inner.decide(state))
    }

    fn decide_on(&mut self, var: Var, state: &mut State) -> Option<Decision> {
        self.inner.decide_on(var, state)
    }
}
