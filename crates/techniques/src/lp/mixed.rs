//! Branch and cut on the relaxation of a model with reals. That relaxation prunes at every node by itself, so this only
//! asks it for cuts and for branches.

use conche_portfolio::{Info, Report, Shared, Technique, Turn};
use conche_reals::Relaxed;
use conche_relax::CutKinds;
use conche_search::DeadEnd;
use conche_search::State;
use conche_search::lns::Lns;
use conche_search::moves::{DepthFirst, Move};
use conche_search::strategy::{Sequence, Strategy};

use super::neighborhoods::{AroundRootPoint, WORK_PER_ROUND};
use crate::tree::TreeSearch;

/// A restart throws its tree away, so a run is so many times as long as the turn that it is offered.
const RUN_PER_TURN: u64 = 8;
const SHORTEST_RUN: u64 = 200_000;
/// It has its whole worth while the relaxation prunes in this part of its runs.
const USEFUL: f64 = 0.1;

/// The relaxation of a model's reals, with the kinds of cut that it may make.
#[derive(Clone, Copy, Debug)]
pub struct Mixed {
    relaxed: Relaxed,
    cuts: CutKinds,
}

impl Mixed {
    /// For techniques that make these `cuts`.
    pub fn new(relaxed: Relaxed, cuts: CutKinds) -> Self {
        Self { relaxed, cuts }
    }

    pub(crate) fn branch_and_cut(self, info: Info, rest: Sequence) -> Box<dyn Technique> {
        let strategy = self.by_point(rest);
        Box::new(BranchAndCut { info, mixed: self, strategy, floor: 0, length: 0, end: 0, is_cutting: true })
    }

    /// RINS if it `needs_solution`, and else RENS.
    pub(crate) fn around_root_point(self, info: Info, needs_solution: bool, rest: Sequence) -> Box<dyn Technique> {
        let relaxed = self.relaxed;
        let neighborhood = AroundRootPoint::new(move |state: &State| relaxed.around_root_point(state), needs_solution);
        let mover = Lns::new(DepthFirst::new(self.by_point(rest)), neighborhood).work_per_round(WORK_PER_ROUND);
        let report = move |state: &State| {
            let has_start = relaxed.has_root_point(state) && (!needs_solution || state.best().is_some());
            (has_start && state.objective().is_some()).then(|| self.report(state))
        };
        Box::new(TreeSearch { info, mover, report })
    }

    fn by_point(self, rest: Sequence) -> Sequence {
        Sequence::new().then(self.relaxed.guide()).then(rest)
    }

    fn report(self, state: &State) -> Report {
        Report { worth: (self.relaxed.usefulness(state) / USEFUL).min(1.0).powi(2), has_gained: false }
    }
}

struct BranchAndCut {
    info: Info,
    mixed: Mixed,
    strategy: Sequence,
    floor: usize,
    /// The work that a run may take, and the work at which this one ends.
    length: u64,
    end: u64,
    is_cutting: bool,
}

impl Technique for BranchAndCut {
    fn info(&self) -> Info {
        self.info
    }

    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn {
        let Some(state) = shared.state() else { return Turn::Idle };
        if !self.mixed.relaxed.suits_branch_and_cut(state) {
            return Turn::Done;
        }
        self.length = SHORTEST_RUN.max(work.saturating_mul(RUN_PER_TURN));
        Turn::Search
    }

    fn report(&self, state: &State) -> Report {
        self.mixed.report(state)
    }

    fn mover(&mut self) -> Option<&mut dyn Move> {
        Some(self)
    }

    fn as_move(&self) -> Option<&dyn Move> {
        Some(self)
    }
}

impl Move for BranchAndCut {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        self.end = state.work().saturating_add(self.length);
    }

    fn extend(&mut self, state: &mut State) -> bool {
        if self.is_cutting && state.level() == self.floor {
            let cuts = if state.is_short_of_memory() { CutKinds::NONE } else { self.mixed.cuts };
            self.is_cutting = self.mixed.relaxed.cut(state, cuts);
            self.end = state.work().saturating_add(self.length);
            return true;
        }
        self.strategy.decide(state).map(|decision| state.decide(decision)).is_some()
    }

    /// A dive that is cut short finds nothing, so a run ends only at a dead end.
    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        state.take_other_branch(dead_end)?;
        if state.work() > self.end {
            state.restart_with_nogoods(self.floor);
            self.start(state);
        }
        Ok(())
    }
}
