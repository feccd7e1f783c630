//! Conflict-based backjumping (Prosser) and dynamic backtracking (Ginsberg; Jussien, Debruyne and Boizumault).
//!
//! Both explain a failure by decisions alone, and refute the last of those with the others as its reason.

use conche_engine::Atom;

use super::{Analysis, Learn};
use crate::{DeadEnd, Decision, State};

/// A refutation that dynamic backtracking may apply again: `atom` follows from `reason`.
#[derive(Debug)]
struct Kept {
    atom: Atom,
    reason: Vec<Atom>,
}

/// Jumps back to the last decision that a failure depends on.
#[derive(Default, Debug)]
pub struct Backjumping {
    is_dynamic: bool,
    records_nogoods: bool,
    analysis: Analysis,
    /// The decisions that were jumped over, the next to be made again last.
    replay: Vec<Decision>,
    kept: Vec<Kept>,
    /// The count of restarts that `replay` belongs to.
    restarts: u64,
}

impl Backjumping {
    /// Conflict-based backjumping: the decisions that are jumped over are dropped.
    pub fn new() -> Self {
        Self::default()
    }

    /// Dynamic backtracking: they are made again, with each refutation that does not rest on a withdrawn decision.
    pub fn dynamic() -> Self {
        Self { is_dynamic: true, ..Self::default() }
    }

    /// Also keeps the decisions of each failure as a clause, for good.
    pub fn recording_nogoods(self) -> Self {
        Self { records_nogoods: true, ..self }
    }

    fn withdraw(&mut self, decision: Atom) {
        self.kept.retain(|kept| !kept.reason.contains(&decision));
    }
}

impl Learn for Backjumping {
    fn start(&mut self, state: &mut State) {
        state.engine.set_logging(true);
        self.replay.clear();
        self.kept.clear();
    }

    fn record(&mut self, state: &mut State) -> DeadEnd {
        let levels = self.analysis.levels_behind(state, None);
        let depth = levels.last().copied().unwrap_or(0);
        if depth <= state.pinned().len() || state.path()[depth - 1].is_greedy() {
            self.replay.clear();
            self.kept.clear();
            return DeadEnd::Refuted(depth);
        }
        let mut reason: Vec<Atom> = levels.iter().map(|&level| state.path()[level - 1].atom()).collect();
        let culprit = reason.pop().expect("the depth is above 0");
        state.statistics.backjumps += u64::from(depth < state.level());
        if self.is_dynamic {
            self.replay.extend(state.path()[depth..].iter().rev());
            self.restarts = state.statistics.restarts;
            self.withdraw(culprit);
        }
        state.backtrack_to(depth - 1);
        state.refute(!culprit, Some(&reason));
        if self.records_nogoods {
            state.statistics.nogoods += 1;
            let _ = state.engine.add_clause(reason.iter().map(|&atom| !atom).chain([!culprit]));
        }
        if self.is_dynamic {
            self.kept.push(Kept { atom: !culprit, reason });
        }
        DeadEnd::Repaired
    }

    fn resume(&mut self, state: &mut State) -> bool {
        if self.restarts != state.statistics.restarts {
            self.replay.clear();
            self.kept.clear();
        }
        let applies = |kept: &&Kept| !state.holds(kept.atom) && kept.reason.iter().all(|&atom| state.holds(atom));
        if let Some(kept) = self.kept.iter().find(applies) {
            state.refute(kept.atom, Some(&kept.reason));
            return true;
        }
        while let Some(decision) = self.replay.pop() {
            if state.truth(decision.atom()).is_none() {
                state.decide(decision);
                return true;
            }
            self.withdraw(decision.atom());
        }
        false
    }

    fn describe(&self) -> String {
        let name = if self.is_dynamic { "DynamicBacktracking" } else { "Backjumping" };
        format!("{name}{}", if self.records_nogoods { " with nogoods" } else { "" })
    }
}
