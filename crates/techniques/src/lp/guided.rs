//! The move that solves the relaxation at each node, and branches where its point is fractional.

use conche_engine::Atom;
use conche_relax::{CutKinds, Progress};
use conche_search::moves::Move;
use conche_search::strategy::{Sequence, Strategy};
use conche_search::{DeadEnd, State};

use super::Relaxer;

/// The work of one call, after which the search can be stopped.
pub(super) const WORK_PER_CALL: u64 = 5_000_000;
/// A node below the root gets this many calls to reach its optimum, and this many for routing cuts.
const CALLS_PER_NODE: u32 = 6;

/// Depth-first search by the relaxation's point.
pub(super) struct ByPoint {
    pub(super) relaxer: Relaxer,
    rest: Sequence,
    /// Once the point is integral, or there is none: the atoms that are left of it, the next one last. The relaxation
    /// then rests until the next dead end.
    following: Option<Vec<Atom>>,
    /// The calls at this node that changed nothing.
    calls: u32,
    /// Whether it has met no dead end yet.
    pub(super) is_first_dive: bool,
    /// Its dead ends, and the nodes that the relaxation has itself refuted.
    pub(super) dead_ends: u64,
    pub(super) refutations: u64,
}

impl ByPoint {
    pub(super) fn new(relaxer: Relaxer, rest: Sequence) -> Self {
        Self { relaxer, rest, following: None, calls: 0, is_first_dive: true, dead_ends: 0, refutations: 0 }
    }

    fn follow(&mut self, state: &mut State) -> bool {
        let mut atoms = self.following.iter_mut().flat_map(|atoms| std::iter::from_fn(|| atoms.pop()));
        let next = atoms.find(|&atom| state.truth(atom).is_none()).map(Into::into);
        next.or_else(|| self.rest.decide(state)).map(|decision| state.decide(decision)).is_some()
    }

    fn branch(&mut self, state: &mut State) -> bool {
        let choice = state.engine_mut().run_on_demand(self.relaxer.handle, |relaxation, cx| {
            Ok(relaxation.branch(cx).ok_or_else(|| relaxation.rounded_point()))
        });
        match choice {
            Ok(Ok(atom)) => state.decide(atom),
            Ok(Err(point)) => self.following = Some(point.into_iter().rev().collect()),
            Err(_) => {}
        }
        true
    }
}

impl Move for ByPoint {
    fn start(&mut self, _: &mut State) {
        self.following = None;
        self.calls = 0;
    }

    fn extend(&mut self, state: &mut State) -> bool {
        if self.following.is_some() {
            return self.follow(state);
        }
        let cuts = if self.calls < CALLS_PER_NODE { CutKinds::ROUTING } else { CutKinds::NONE };
        let progress = self.relaxer.solve(state, WORK_PER_CALL, cuts);
        self.calls += 1;
        self.refutations += u64::from(state.has_failed());
        match progress {
            None | Some(Progress::Cut) => {}
            Some(Progress::Unfinished) if self.calls <= CALLS_PER_NODE => {}
            Some(Progress::Optimal) => {
                self.calls = 0;
                return self.branch(state);
            }
            Some(_) => self.following = Some(Vec::new()),
        }
        true
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.start(state);
        self.is_first_dive = false;
        self.dead_ends += 1;
        state.take_other_branch(dead_end)
    }
}
