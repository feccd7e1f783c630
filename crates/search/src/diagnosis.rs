//! Which of some switchable constraints are to blame: for having no solution, or for a fact that propagation finds.
//!
//! Assuming their selectors switches the constraints on, and the assumptions that a failure rests on are a conflict.
//! It is made minimal by deletion: a member that the others do not need for a proof goes.

use std::sync::{Arc, OnceLock};

use conche_engine::{Atom, Engine, IntView};

use crate::learn::Backjumping;
use crate::moves::Move;
use crate::{DeadEnd, Goal, Outcome, Search, State, Verdict};

/// A search whose constraints each hold under a selector. A *member* is the place of one of the selectors.
#[derive(Debug)]
pub struct Diagnoser<J> {
    search: Search,
    judge: J,
    selectors: Vec<Atom>,
    /// The values of the last solution. The next is likely to be near it, since their members differ in two.
    last: Option<Vec<i64>>,
}

impl<J: FnMut(&mut Engine) -> Verdict> Diagnoser<J> {
    /// `search` needs a complete move and a learner that explains. `judge` is for its leaves.
    ///
    /// # Panics
    /// If the selectors are not ascending.
    pub fn new(search: Search, judge: J, selectors: Vec<Atom>) -> Self {
        assert!(selectors.is_sorted(), "the selectors ascend");
        Self { search, judge, selectors, last: None }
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
        self.conflict_within(&(0..self.selectors.len()).collect::<Vec<_>>(), None)
    }

    /// Those of `members` that a proof needs, or else how the search ended. Their solutions all satisfy `implied`.
    fn conflict_within(&mut self, members: &[usize], implied: Option<Atom>) -> Result<Vec<usize>, Outcome> {
        let selectors = members.iter().map(|&member| self.selectors[member]);
        // Strategies follow the best solution, so the last one poses as that, under an objective that any will beat.
        let goal = if self.last.is_some() { Goal::minimize(IntView::constant(0)) } else { Goal::satisfy() };
        self.search.begin(goal.assuming(selectors.chain(implied)));
        self.last.iter().for_each(|values| self.search.state_mut().adopt_best(1, values.clone()));
        match self.search.advance(&mut self.judge) {
            Outcome::Exhausted => {}
            Outcome::Solution => {
                let state = self.search.state();
                self.last = Some(state.vars().map(|var| state.min(var.view())).collect());
                return Err(Outcome::Solution);
            }
            other => return Err(other),
        }
        let mut failed = self.search.failed_assumptions().to_vec();
        if implied.is_some_and(|implied| failed.contains(&implied)) {
            return Ok(members.to_vec());
        }
        failed.sort_unstable();
        Ok(members.iter().copied().filter(|&member| failed.binary_search(&self.selectors[member]).is_ok()).collect())
    }

    /// Leaves out one member of a conflict after another, and tells whether all that remain are proved to be needed.
    /// The members outside the conflict are switched off for good.
    ///
    /// `denial` may give a new atom under which a member is broken. Every solution of the others breaks it, so
    /// assuming that only narrows the search (van Maaren and Wieringa).
    pub fn shrink(
        &mut self,
        members: &mut Vec<usize>,
        mut denial: impl FnMut(usize, &mut Engine) -> Option<Atom>,
    ) -> bool {
        self.keep_only(members);
        let mut is_minimal = true;
        for tried in members.clone() {
            if members.binary_search(&tried).is_err() {
                continue;
            }
            let denial = denial(tried, self.search.engine_mut());
            let others: Vec<usize> = members.iter().copied().filter(|&member| member != tried).collect();
            let outcome = self.conflict_within(&others, denial);
            denial.into_iter().for_each(|denial| self.search.engine_mut().poster().clause([!denial]));
            match outcome {
                Ok(smaller) => {
                    *members = smaller;
                    self.keep_only(members);
                }
                Err(Outcome::Solution) => {}
                Err(Outcome::Inconclusive) => is_minimal = false,
                Err(_) => return false,
            }
        }
        is_minimal
    }

    /// Switched off for good, a constraint costs the later searches nothing.
    fn keep_only(&mut self, members: &[usize]) {
        let unused = (0..self.selectors.len()).filter(|member| members.binary_search(member).is_err());
        let mut poster = self.search.engine_mut().poster();
        unused.for_each(|member| poster.clause([!self.selectors[member]]));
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
