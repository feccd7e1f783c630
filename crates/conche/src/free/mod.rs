//! Free search: several moves take turns on one engine, and share its clauses and its best solution.
//!
//! Each gets a share of the work, which grows while it narrows the gap and shrinks while it does not. The runs that
//! cover the whole tree grow longer without end, so the search is complete.

mod cores;
mod objective_terms;
mod probing;
mod runs;

use conche_engine::IntView;
use conche_search::lns::{Lns, Relaxation, Shape};
use conche_search::moves::{DepthFirst, Move};
use conche_search::strategy::{ConflictDriven, Sequence};
use conche_search::{DeadEnd, State};

use self::cores::CoreGuided;
pub(crate) use self::objective_terms::{ObjectiveSum, objective_sum};
use self::probing::Probing;
use self::runs::Runs;

/// A turn lasts until its move restarts, and at least this much work or this part of the work so far.
const SHORTEST_TURN: u64 = 50_000;
const EARLY_TURNS: u64 = 8;
/// After this many solutions without an objective, the rest are listed depth first, which needs no clause for each.
const SOLUTIONS_BEFORE_LISTING: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Needs {
    Nothing,
    /// An objective, and explanations.
    Cores,
    Solution,
}

struct Arm {
    mover: Box<dyn Move>,
    needs: Needs,
    share: f64,
    /// The least and the greatest share.
    range: (f64, f64),
    /// Its work so far, each turn's divided by its share then. The arm that is furthest behind goes next.
    clock: f64,
}

impl Arm {
    fn new(mover: impl Move + 'static, needs: Needs, range: (f64, f64)) -> Self {
        Self { mover: Box::new(mover), needs, share: (range.0 * range.1).sqrt(), range, clock: 0.0 }
    }

    fn is_ready(&self, state: &State) -> bool {
        match self.needs {
            Needs::Nothing => true,
            Needs::Cores => state.objective().is_some() && state.is_logging(),
            Needs::Solution => state.best().is_some(),
        }
    }
}

/// Where things stood when a turn began.
#[derive(Clone, Copy, Default)]
struct Mark {
    work: u64,
    best: Option<i64>,
    bound: Option<i64>,
}

impl Mark {
    fn of(state: &State) -> Self {
        Self { work: state.work(), best: state.best(), bound: state.bound() }
    }
}

pub(crate) struct FreeSearch {
    arms: Vec<Arm>,
    current: usize,
    turn: Mark,
    restarts: u64,
    floor: usize,
    probing: Option<Probing>,
    lister: DepthFirst<Sequence>,
    /// The count of solutions from which the lister takes over, and whether it has.
    listing: (u64, bool),
}

impl FreeSearch {
    /// `given` makes the model's strategy, or one that stands in for it. `decisions` are the variables it names.
    pub(crate) fn new(
        given: impl Fn() -> Sequence,
        decisions: &[IntView],
        objective: Option<ObjectiveSum>,
        probes: bool,
    ) -> Self {
        let active = || Sequence::new().then(ConflictDriven::new()).then(given());
        let mut arms = vec![
            Arm::new(Runs::new(given(), 100), Needs::Nothing, (0.15, 2.0)),
            Arm::new(Runs::new(active(), 50), Needs::Nothing, (1.0, 2.0)),
        ];
        if let Some(objective) = objective {
            arms.push(Arm::new(CoreGuided::new(objective, active()), Needs::Cores, (0.05, 2.0)));
            arms.extend([Shape::Random, Shape::Segments, Shape::Values].map(|shape| {
                let neighborhood = Relaxation::new(decisions.iter().copied(), shape);
                Arm::new(Lns::new(DepthFirst::new(active()), neighborhood), Needs::Solution, (0.08, 2.0))
            }));
        }
        let (lister, listing) = (DepthFirst::new(given()), (0, false));
        Self {
            lister,
            listing,
            arms,
            current: 0,
            turn: Mark::default(),
            restarts: 0,
            floor: 0,
            probing: probes.then(Probing::default),
        }
    }

    /// Books the turn that has ended, and starts the next one.
    fn pass_turn(&mut self, state: &mut State) {
        let (before, now) = (self.turn, Mark::of(state));
        let arm = &mut self.arms[self.current];
        arm.clock += (now.work - before.work) as f64 / arm.share;
        let gap = now.best.zip(before.bound).map(|(best, bound)| best as f64 - bound as f64);
        let rise = now.bound.zip(before.bound).map_or(0.0, |(now, before)| now as f64 - before as f64);
        let has_gained = now.best != before.best || (rise > 0.0 && gap.is_none_or(|gap| rise * 200.0 >= gap));
        arm.share = (arm.share * if has_gained { 2.0 } else { 0.9 }).clamp(arm.range.0, arm.range.1);

        let ready = (0..self.arms.len()).filter(|&index| self.arms[index].is_ready(state));
        let next = ready
            .min_by(|&a, &b| self.arms[a].clock.total_cmp(&self.arms[b].clock))
            .expect("two arms are always ready");
        // An arm earns no credit while it waits for a solution.
        let earliest = self.arms[next].clock;
        self.arms.iter_mut().for_each(|arm| arm.clock = arm.clock.max(earliest));
        self.turn = now;
        if next != self.current {
            self.current = next;
            state.unpin_to(self.floor);
            self.arms[next].mover.start(state);
        }
    }
}

impl Move for FreeSearch {
    fn start(&mut self, state: &mut State) {
        (self.floor, self.current, self.turn, self.restarts) =
            (state.pinned().len(), 0, Mark::of(state), state.restarts());
        self.listing = (state.objective().map_or(state.solutions() + SOLUTIONS_BEFORE_LISTING, |_| u64::MAX), false);
        state.score_conflicts();
        self.arms[0].mover.start(state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        if self.listing.1 {
            return self.lister.extend(state);
        }
        let probing = self.probing.as_mut().filter(|_| state.level() == self.floor);
        probing.is_some_and(|probing| probing.run(state)) || self.arms[self.current].mover.extend(state)
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.listing.1 |= state.solutions() >= self.listing.0;
        if self.listing.1 {
            return self.lister.repair(state, dead_end);
        }
        self.arms[self.current].mover.repair(state, dead_end)?;
        if std::mem::replace(&mut self.restarts, state.restarts()) != state.restarts()
            && state.work() >= self.turn.work + SHORTEST_TURN.min(self.turn.work / EARLY_TURNS)
        {
            self.pass_turn(state);
        }
        Ok(())
    }

    fn may_come_back(&self) -> bool {
        !self.listing.1
    }
}
