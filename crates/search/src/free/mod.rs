//! Free search: several moves take turns on one engine, and share its clauses and its best solution.
//!
//! Each gets a share of the work, which grows while it narrows the gap and shrinks while it does not. The runs that
//! cover the whole tree grow longer without end, so the search is complete.
//!
//! ```
//! use conche_engine::Engine;
//! use conche_search::free::{Emphasis, FreeSearch};
//! use conche_search::learn::ClauseLearning;
//! use conche_search::{Goal, Heuristic, Outcome, Search};
//!
//! let mut engine = Engine::new();
//! let mut poster = engine.poster();
//! let (x, y) = (poster.new_int(0..=9), poster.new_int(0..=9));
//! poster.clause([x.ge(7), y.ge(10)]);
//!
//! let free = FreeSearch::new(|| Heuristic::Classic.strategy(vec![x, y]), &[x, y], None, Emphasis::Balanced);
//! let mut search = Search::new(engine);
//! search.set_move(Box::new(free));
//! search.set_learner(Box::new(ClauseLearning::new()));
//! search.begin(Goal::minimize(x));
//! while search.advance() == Outcome::Solution {}
//! assert_eq!(search.state().best(), Some(7));
//! ```

mod cores;
mod emphasis;
mod probing;
mod runs;

use conche_engine::IntView;

use self::cores::CoreGuided;
pub use self::cores::ObjectiveSum;
pub use self::emphasis::Emphasis;
use self::emphasis::Role;
use self::probing::Probing;
use self::runs::Runs;
use crate::lns::{Lns, Relaxation, Shape};
use crate::moves::{DepthFirst, Move};
use crate::strategy::{ConflictDriven, NoCreeping, Sequence};
use crate::{DeadEnd, State};

/// A turn lasts until its move restarts, and at least this much work or this part of the work so far.
const SHORTEST_TURN: u64 = 50_000;
const EARLY_TURNS: u64 = 8;
/// After this many solutions without an objective, the rest are listed depth first, which needs no clause for each.
const SOLUTIONS_BEFORE_LISTING: u64 = 16;
/// The search has stalled when its best solution is older than this much work, and than two thirds of all the work.
const SHORTEST_STALL: u64 = 250_000_000;

/// A dive that has taken this much work without a solution is left, once, so that the added moves get a turn.
const LONGEST_FIRST_DIVE: u64 = 30_000_000;

type Shares = Box<dyn Fn(&State) -> Option<(f64, f64)> + Send>;

/// Who says how much of the work an arm may have.
enum Allotment {
    Role(Role),
    Own(Shares),
}

struct Arm {
    mover: Box<dyn Move>,
    allotment: Allotment,
    share: f64,
    /// Its work so far, each turn's divided by its share then. The arm that is furthest behind goes next.
    clock: f64,
}

impl Arm {
    fn new(mover: impl Move + 'static, role: Role, emphasis: Emphasis) -> Self {
        let range = emphasis.range(role, false);
        Self { mover: Box::new(mover), allotment: Allotment::Role(role), share: (range.0 * range.1).sqrt(), clock: 0.0 }
    }

    fn is_ready(&self, state: &State) -> bool {
        match &self.allotment {
            Allotment::Role(Role::Given | Role::Active) => true,
            Allotment::Role(Role::Cores) => state.objective().is_some() && state.is_logging(),
            Allotment::Role(Role::Neighborhood) => state.best().is_some(),
            Allotment::Own(shares) => shares(state).is_some(),
        }
    }
}

/// Where things stood when a turn began.
#[derive(Clone, Copy, Default)]
struct Mark {
    work: u64,
    solutions: u64,
    best: Option<i64>,
    bound: Option<i64>,
}

impl Mark {
    fn of(state: &State) -> Self {
        Self { work: state.work(), solutions: state.solutions(), best: state.best(), bound: state.bound() }
    }
}

/// The move that needs no advice: runs of two strategies, cores, neighbourhoods and probing take turns.
pub struct FreeSearch {
    arms: Vec<Arm>,
    emphasis: Emphasis,
    /// The work when the best solution last changed.
    improved_at: u64,
    current: usize,
    turn: Mark,
    restarts: u64,
    floor: usize,
    probing: Option<Probing>,
    lister: DepthFirst<Sequence>,
    /// The count of solutions from which the lister takes over.
    listing_from: u64,
    is_listing: bool,
    may_leave_dive: bool,
}

impl FreeSearch {
    /// `given` makes the model's strategy, or one that stands in for it. `decisions` are the variables it names.
    /// Cores and neighbourhoods need the `objective`.
    pub fn new(
        given: impl Fn() -> Sequence,
        decisions: &[IntView],
        objective: Option<ObjectiveSum>,
        emphasis: Emphasis,
    ) -> Self {
        let active = || Sequence::new().then(NoCreeping(ConflictDriven::new())).then(given());
        let mut arms = vec![
            Arm::new(Runs::new(given(), 100), Role::Given, emphasis),
            Arm::new(Runs::new(active(), emphasis.active_run()), Role::Active, emphasis),
        ];
        if let Some(objective) = objective {
            arms.push(Arm::new(CoreGuided::new(objective, active()), Role::Cores, emphasis));
            arms.extend([Shape::Random, Shape::Segments, Shape::Values].map(|shape| {
                let neighborhood = Relaxation::new(decisions.iter().copied(), shape);
                Arm::new(Lns::new(DepthFirst::new(active()), neighborhood), Role::Neighborhood, emphasis)
            }));
        }
        Self {
            lister: DepthFirst::new(given()),
            listing_from: 0,
            is_listing: false,
            may_leave_dive: false,
            arms,
            emphasis,
            improved_at: 0,
            current: 0,
            turn: Mark::default(),
            restarts: 0,
            floor: 0,
            probing: Some(Probing::default()),
        }
    }

    /// Whether it probes, as it does by default.
    pub fn probing(self, probes: bool) -> Self {
        Self { probing: probes.then(Probing::default), ..self }
    }

    /// Gives `mover` turns too. `shares` tells the least and the greatest share that it may have now, or nothing while
    /// it is not ready. The built-in moves have from 1.4 to about 10 between them. A turn ends when the move restarts.
    pub fn with(
        mut self,
        mover: impl Move + 'static,
        shares: impl Fn(&State) -> Option<(f64, f64)> + Send + 'static,
    ) -> Self {
        self.arms.push(Arm {
            mover: Box::new(mover),
            allotment: Allotment::Own(Box::new(shares)),
            share: 0.0,
            clock: 0.0,
        });
        self
    }

    /// Ends the turn if its move has restarted, and has had its due or is no longer ready.
    #[inline]
    fn watch_restarts(&mut self, state: &mut State) {
        if std::mem::replace(&mut self.restarts, state.restarts()) != state.restarts()
            && (state.work() >= self.turn.work + SHORTEST_TURN.min(self.turn.work / EARLY_TURNS)
                || !self.arms[self.current].is_ready(state))
        {
            self.pass_turn(state);
        }
    }

    fn leave_long_dive(&mut self, state: &mut State) -> bool {
        self.may_leave_dive = !state.has_solution();
        let is_own = |arm: &Arm| matches!(arm.allotment, Allotment::Own(_));
        if state.work() < self.turn.work + LONGEST_FIRST_DIVE || is_own(&self.arms[self.current]) {
            return false;
        }
        let leaves = self.may_leave_dive && self.arms.iter().any(|arm| is_own(arm) && arm.is_ready(state));
        if leaves {
            self.may_leave_dive = false;
            state.restart_with_nogoods(self.floor);
            self.watch_restarts(state);
        }
        leaves
    }

    /// Books the turn that has ended, and starts the next one.
    fn pass_turn(&mut self, state: &mut State) {
        let (before, now) = (self.turn, Mark::of(state));
        let arm = &mut self.arms[self.current];
        let gap = now.best.zip(before.bound).map(|(best, bound)| best as f64 - bound as f64);
        let rise = now.bound.zip(before.bound).map_or(0.0, |(now, before)| now as f64 - before as f64);
        if now.best != before.best {
            self.improved_at = now.work;
        }
        let has_stalled = now.work - self.improved_at > SHORTEST_STALL.max(2 * self.improved_at);
        let (least, greatest) = match &arm.allotment {
            Allotment::Role(role) => self.emphasis.range(*role, has_stalled),
            Allotment::Own(shares) => shares(state).unwrap_or((1.0, 1.0)),
        };
        arm.clock += (now.work - before.work) as f64 / arm.share.clamp(least, greatest);
        // A solution from another worker is no credit to this arm.
        let has_improved = now.best != before.best && now.solutions != before.solutions;
        let has_gained = has_improved || (rise > 0.0 && gap.is_none_or(|gap| rise * 200.0 >= gap));
        // The turns of an added move are few and long, so each says more.
        let decay = if matches!(arm.allotment, Allotment::Role(_)) { 0.9 } else { 0.5 };
        arm.share = (arm.share * if has_gained { 2.0 } else { decay }).clamp(least, greatest);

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
        // The subproblems of one goal count their solutions together.
        if self.floor == state.base() {
            self.listing_from = state.objective().map_or(state.solutions() + SOLUTIONS_BEFORE_LISTING, |_| u64::MAX);
            (self.is_listing, self.may_leave_dive) = (false, true);
        }
        state.score_conflicts();
        self.arms[0].mover.start(state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        if self.is_listing {
            return self.lister.extend(state);
        }
        if self.may_leave_dive && self.leave_long_dive(state) {
            return true;
        }
        let probing = self.probing.as_mut().filter(|_| state.level() == self.floor);
        let has_moved =
            probing.is_some_and(|probing| probing.run(state)) || self.arms[self.current].mover.extend(state);
        self.watch_restarts(state);
        has_moved
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        self.is_listing |= state.solutions() >= self.listing_from;
        if self.is_listing {
            return self.lister.repair(state, dead_end);
        }
        self.arms[self.current].mover.repair(state, dead_end)?;
        self.watch_restarts(state);
        Ok(())
    }

    fn may_come_back(&self) -> bool {
        !self.is_listing
    }

    fn inner(&self) -> Option<&dyn Move> {
        Some(if self.is_listing { &self.lister } else { &*self.arms[self.current].mover })
    }
}

impl std::fmt::Debug for FreeSearch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FreeSearch").finish_non_exhaustive()
    }
}
