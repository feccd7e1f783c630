//! Dealing subproblems to the workers that list solutions.
//!
//! A worker runs one goal, whose move pins one subproblem after another. So what it has learnt, and what it has found
//! out about whether to learn, carry over.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use conche_engine::Atom;
use conche_search::moves::{DepthFirst, Move};
use conche_search::strategy::Sequence;
use conche_search::{DeadEnd, State};

use super::split::{Subproblem, candidates, split};
use crate::Solver;

/// So many that the last ones, during which some workers are idle, are a small part of the whole.
const SUBPROBLEMS_PER_WORKER: usize = 64;

pub(super) struct Deck {
    size: usize,
    subproblems: OnceLock<Vec<Subproblem>>,
    drawn: Arc<AtomicUsize>,
}

impl Deck {
    pub(super) fn new(workers: usize) -> Self {
        let size = if workers > 1 { workers * SUBPROBLEMS_PER_WORKER } else { 1 };
        Self { size, subproblems: OnceLock::new(), drawn: Arc::default() }
    }

    /// Makes `solver` search only the subproblems that it draws. The first solver to come does the splitting.
    pub(super) fn deal_to(&self, solver: &mut Solver) {
        let subproblems = self.subproblems.get_or_init(|| {
            let mut subproblems = split(solver, &candidates(&solver.model), self.size);
            subproblems.sort_by_key(|subproblem| subproblem.ranges.first().map(|(_, range)| *range.start()));
            subproblems
        });
        let mut views = solver.views();
        let subproblems = subproblems.iter().map(|subproblem| subproblem.atoms(|var| views.var(var))).collect();
        let inner = solver.search.set_move(Box::new(DepthFirst::new(Sequence::new())));
        let drawn = Arc::clone(&self.drawn);
        solver.search.set_move(Box::new(Drawing { inner, subproblems, drawn, is_done: false, has_skipped: false }));
    }
}

/// Ends with a proof if each subproblem that it drew has one.
struct Drawing {
    inner: Box<dyn Move>,
    /// The first atom of each is a lower bound of one variable, and holds in all those after it.
    subproblems: Vec<Vec<Atom>>,
    drawn: Arc<AtomicUsize>,
    is_done: bool,
    has_skipped: bool,
}

impl Drawing {
    fn draw(&mut self, state: &mut State) {
        state.unpin_to(state.base());
        state.backtrack_to(state.base());
        let Some(atoms) = self.subproblems.get(self.drawn.fetch_add(1, Ordering::Relaxed)) else {
            // Only a repair can end the search, and a false decision leads to one.
            self.is_done = true;
            return state.pin(Atom::FALSE);
        };
        // This worker never goes back, so the bound is a fact, which retires the nogoods of earlier subproblems. After
        // a skipped branch, a failure at the root would pass for a proof.
        if let Some(&bound) = atoms.first().filter(|_| !self.has_skipped) {
            let _ = state.engine_mut().add_clause([bound]);
        }
        atoms.iter().for_each(|&atom| state.pin(atom));
        self.inner.start(state);
    }
}

impl Move for Drawing {
    fn start(&mut self, state: &mut State) {
        self.inner.start(state);
        self.draw(state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        self.inner.extend(state)
    }

    #[inline]
    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        if self.is_done {
            return Err(if self.has_skipped { DeadEnd::Abandoned(0) } else { DeadEnd::Refuted(0) });
        }
        if let Err(end) = self.inner.repair(state, dead_end) {
            self.has_skipped |= !matches!(end, DeadEnd::Refuted(_));
            self.draw(state);
        }
        Ok(())
    }

    fn may_come_back(&self) -> bool {
        self.inner.may_come_back()
    }
}
