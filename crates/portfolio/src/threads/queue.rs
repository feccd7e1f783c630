//! A queue of subproblems that several workers take from.
//!
//! A worker runs one goal, whose move pins one subproblem after another. So what it has learnt, and what it has found
//! out about whether to learn, carry over.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use conche_engine::Atom;

use conche_search::moves::Move;
use conche_search::{DeadEnd, State};

/// The move that searches the subproblems which it takes from a shared queue. It ends with a proof if each of those
/// has one. Its goal must be the [last](conche_search::Goal::last) of its search.
///
/// The proof, the objective's bound and the learnt clauses hold only within the subproblems that this search took, so
/// it must not also be a [`Worker`](super::Worker).
pub struct SubproblemQueue {
    inner: Box<dyn Move>,
    subproblems: Vec<Vec<Atom>>,
    /// For each subproblem, bounds that hold in it and in all those after it.
    lasting: Vec<Vec<Atom>>,
    taken: Arc<AtomicUsize>,
    is_done: bool,
    has_skipped: bool,
}

/// The strongest of the atoms of either side that both sides imply.
fn common_bounds(first: &[Atom], second: &[Atom]) -> Vec<Atom> {
    let weaker = |a: Atom, b: Atom| a.implies(b).then_some(b).or(b.implies(a).then_some(a));
    first.iter().filter_map(|&a| second.iter().find_map(|&b| weaker(a, b))).collect()
}

impl SubproblemQueue {
    /// Searches by `inner`. All workers have the same `subproblems`, each a conjunction, and share the count of those
    /// that are `taken`.
    pub fn new(inner: Box<dyn Move>, subproblems: Vec<Vec<Atom>>, taken: Arc<AtomicUsize>) -> Self {
        let mut lasting = subproblems.clone();
        (1..lasting.len()).rev().for_each(|next| lasting[next - 1] = common_bounds(&lasting[next - 1], &lasting[next]));
        Self { inner, subproblems, lasting, taken, is_done: false, has_skipped: false }
    }

    fn take_next(&mut self, state: &mut State) {
        state.unpin_to(state.base());
        state.backtrack_to(state.base());
        let place = self.taken.fetch_add(1, Ordering::Relaxed);
        let Some(atoms) = self.subproblems.get(place) else {
            // Only a repair can end the search, and a false decision leads to one.
            self.is_done = true;
            return state.pin(Atom::FALSE);
        };
        // This worker never goes back, so these bounds are facts, which retire the nogoods of earlier subproblems.
        // After a skipped branch, a failure at the root would pass for a proof.
        if !self.has_skipped {
            let _ = self.lasting[place].iter().try_for_each(|&bound| state.engine_mut().add_clause([bound]));
        }
        atoms.iter().for_each(|&atom| state.pin(atom));
        self.inner.start(state);
    }
}

impl Move for SubproblemQueue {
    fn start(&mut self, state: &mut State) {
        self.inner.start(state);
        self.take_next(state);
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
            self.take_next(state);
        }
        Ok(())
    }

    fn may_come_back(&self) -> bool {
        self.inner.may_come_back()
    }

    fn inner(&self) -> Option<&dyn Move> {
        Some(&*self.inner)
    }
}

impl std::fmt::Debug for SubproblemQueue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SubproblemQueue").finish_non_exhaustive()
    }
}
