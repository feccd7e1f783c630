//! The relaxation under a search that makes its own decisions: it only prunes, and only as far as that pays.
//!
//! It has a small part of the work. A node that it refutes earns it more: a part of what the search had already spent
//! at that node's level, which is the best guess of what the rest would have cost. After a refutation it tries the next
//! node at once, so that it climbs out of a subtree that has no solution.

use conche_relax::{CutKinds, Progress};
use conche_search::moves::Move;
use conche_search::{DeadEnd, State};

use super::Relaxer;
use super::loading::Loader;

/// The relaxation may take this part of the other work.
const SHARE: u64 = 80;
/// It starts once it has saved this much, since less would build no relaxation worth having.
const FIRST_SAVINGS: u64 = 400_000;
const WORK_PER_CALL: u64 = 200_000;
/// The rounds of cuts at the goal's root.
const MOST_ROUNDS: u32 = 10;

pub(super) struct Pruning {
    inner: Box<dyn Move>,
    relaxer: Relaxer,
    loader: Loader,
    is_loaded: bool,
    spent: u64,
    earned: u64,
    /// The work before which there is nothing to spend.
    rest_until: u64,
    /// For each level, the other work when it was entered.
    entries: Vec<u64>,
    is_climbing: bool,
    rounds: u32,
}

impl Pruning {
    pub(super) fn new(inner: Box<dyn Move>, relaxer: Relaxer) -> Self {
        Self {
            inner,
            relaxer,
            loader: Loader::default(),
            is_loaded: false,
            spent: 0,
            earned: 0,
            rest_until: 0,
            entries: Vec::new(),
            is_climbing: false,
            rounds: 0,
        }
    }

    /// Tells whether the engine needs to propagate.
    #[cold]
    fn prune(&mut self, state: &mut State) -> bool {
        let (start, level) = (state.work(), state.level());
        let technique = state.credit("pruning by the LP");
        let other = start - self.spent;
        let savings = (other / SHARE + self.earned).saturating_sub(self.spent);
        self.is_loaded = self.is_loaded
            || ((savings >= FIRST_SAVINGS || self.relaxer.is_forced)
                && self.loader.load(&self.relaxer, state, savings));
        let mut needs_propagation = false;
        if self.is_loaded {
            let cuts =
                if level == state.base() && self.rounds < MOST_ROUNDS { CutKinds::ALL } else { CutKinds::ROUTING };
            self.rounds += u32::from(cuts == CutKinds::ALL);
            if cuts == CutKinds::ALL {
                conche_relax::Relaxation::probe_tasks(state.engine_mut(), self.relaxer.handle);
            }
            let progress = self.relaxer.solve(state, savings.clamp(WORK_PER_CALL / 4, WORK_PER_CALL), cuts);
            needs_propagation = progress.is_none() || (progress == Some(Progress::Cut) && cuts == CutKinds::ALL);
        }
        self.is_climbing = state.has_failed();
        self.spent += state.work() - start;
        if self.is_climbing {
            self.earned += self.entries.get(level).map_or(0, |entered| (other - entered) / 8);
        }
        self.rest_until = match self.is_loaded {
            _ if self.relaxer.is_forced => 0,
            true => self.spent + SHARE * self.spent.saturating_sub(self.earned),
            false => 2 * state.work().max(SHARE * FIRST_SAVINGS / 2),
        };
        state.credit(technique);
        needs_propagation
    }
}

impl Move for Pruning {
    fn start(&mut self, state: &mut State) {
        self.is_loaded = self.is_loaded && self.relaxer.is_loaded(state);
        if !self.is_loaded {
            self.rounds = 0;
        }
        self.is_climbing = false;
        self.entries.clear();
        self.inner.start(state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        let work = state.work();
        if self.is_loaded {
            self.entries.resize(state.level() + 1, work - self.spent);
        }
        ((work >= self.rest_until || self.is_climbing) && self.prune(state)) || self.inner.extend(state)
    }

    #[inline]
    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.inner.repair(state, dead_end)
    }

    fn may_come_back(&self) -> bool {
        self.inner.may_come_back()
    }

    fn inner(&self) -> Option<&dyn Move> {
        Some(&*self.inner)
    }
}
