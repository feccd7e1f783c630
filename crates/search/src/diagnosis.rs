//! Which of some switchable constraints are to blame: for having no solution, or for a fact that propagation finds.
//!
//! Assuming their selectors switches the constraints on, and the assumptions that a failure rests on are a conflict.
//! It is made minimal by deletion: a member that the others do not need for a proof goes.

use std::sync::{Arc, OnceLock};

use conche_engine::Atom;

use crate::learn::Backjumping;
use crate::moves::Move;
use crate::{DeadEnd, Goal, Outcome, Search, State};

/// A search whose constraints each hold under a selector. A *member* is the place of one of the selectors.
#[derive(Debug)]
pub struct Diagnoser {
    search: Search,
    selectors: Vec<Atom>,
}

impl Diagnoser {
    /// `search` needs a complete move and a learner that explains.
    ///
    /// # Panics
    /// If the selectors are not ascending.
    pub fn new(search: Search, selectors: Vec<Atom>) -> Self {
        assert!(selectors.is_sorted(), "the selectors ascend");
        Self { search, selectors }
    }

    /// The members by which propagation makes `fact` true, or by which it fails first.
    pub fn behind(mut self, fact: Atom) -> Option<Vec<usize>> {
        if self.search.state().holds(fact) {
            return Some(Vec::new());
        }
        let finding = Arc::new(OnceLock::new());
        self.search.set_move(Box::new(Inquiry { fact, finding: Arc::clone(&finding) }));
        self.search.set_learner(Box::new(Backjumping::new()));
        let failure = self.conflict().ok();
        let member = |atom: &Atom| self.selectors.binary_search(atom).ok();
        finding.get().map(|decisions| decisions.iter().filter_map(member).collect()).or(failure)
    }

    /// Members that cannot all hold, ascending, or else how the search ended.
    pub fn conflict(&mut self) -> Result<Vec<usize>, Outcome> {
        self.conflict_within(&(0..self.selectors.len()).collect::<Vec<_>>())
    }

    /// Those of `members` that a proof needs, or else how the search ended.
    fn conflict_within(&mut self, members: &[usize]) -> Result<Vec<usize>, Outcome> {
        self.search.begin(Goal::satisfy().assuming(members.iter().map(|&member| self.selectors[member])));
        match self.search.advance() {
            Outcome::Exhausted => {}
            other => return Err(other),
        }
        let mut failed = self.search.failed_assumptions().to_vec();
        failed.sort_unstable();
        Ok(members.iter().copied().filter(|&member| failed.binary_search(&self.selectors[member]).is_ok()).collect())
    }

    /// Leaves out one member of a conflict after another, and tells whether all that remain are proved to be needed.
    /// The members outside the conflict are switched off for good.
    pub fn shrink(&mut self, members: &mut Vec<usize>) -> bool {
        // Switched off for good, a constraint costs the later searches nothing.
        let unused = (0..self.selectors.len()).filter(|member| members.binary_search(member).is_err());
        let mut poster = self.search.engine_mut().poster();
        unused.for_each(|member| poster.clause([!self.selectors[member]]));

        let mut is_minimal = true;
        for tried in members.clone() {
            if members.binary_search(&tried).is_err() {
                continue;
            }
            let others: Vec<usize> = members.iter().copied().filter(|&member| member != tried).collect();
            match self.conflict_within(&others) {
                Ok(smaller) => *members = smaller,
                Err(Outcome::Solution) => {}
                Err(Outcome::Inconclusive) => is_minimal = false,
                Err(_) => return false,
            }
        }
        is_minimal
    }
}

/// A move that searches nothing. At the fixpoint under the assumptions it notes which of them `fact` follows from.
struct Inquiry {
    fact: Atom,
    finding: Arc<OnceLock<Vec<Atom>>>,
}

impl Move for Inquiry {
    fn extend(&mut self, state: &mut State) -> bool {
        if state.holds(self.fact) {
            let levels = state.levels_behind(Some(self.fact));
            self.finding.get_or_init(|| levels.into_iter().map(|level| state.pinned()[level - 1]).collect());
        }
        state.pin(Atom::FALSE);
        true
    }

    fn repair(&mut self, state: &mut State, _: DeadEnd) -> Result<(), DeadEnd> {
        state.unpin_to(0);
        Err(DeadEnd::Abandoned(0))
    }
}
