//! Free search: several moves take turns on one engine, and share its clauses and its best solution.
//!
//! Each gets a share of the work, which grows while it narrows the gap and shrinks while it does not. The runs that
//! cover the whole tree grow longer without end, so the search is complete.
//!
//! ```
//! use conche_engine::Engine;
//! use conche_search::free::{Emphasis, FreeSearch};
//! use conche_search::learn::ClauseLearning;
//! use conche_search::{Goal, Heuristic, Outcome, Search, Verdict};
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
//! while search.advance(Verdict::accept) == Outcome::Solution {}
//! assert_eq!(search.state().best(), Some(7));
//! ```

mod arm;
mod cores;
mod emphasis;
mod probing;
mod progress;
mod proposing;
mod runs;

use conche_engine::IntView;

use self::arm::{Arm, Mover};
use self::cores::CoreGuided;
pub use self::cores::ObjectiveSum;
pub use self::emphasis::Emphasis;
use self::emphasis::Role;
use self::probing::Probing;
use self::progress::Progress;
pub use self::proposing::Proposer;
use self::proposing::Proposing;
use self::runs::Runs;
use crate::lns::{Lns, Relaxation, Shape};
use crate::moves::{DepthFirst, Move};
use crate::strategy::{ConflictDriven, NoCreeping, Sequence};
use crate::{DeadEnd, State};

/// A turn ends at a restart, once it has taken this much work or this part of the work so far, whichever is less.
const SHORTEST_TURN: u64 = 50_000;
const EARLY_TURNS: u64 = 8;
/// After this many solutions without an objective, the rest are listed depth first, which needs no clause for each.
const SOLUTIONS_BEFORE_LISTING: u64 = 16;

/// A turn that has taken this much work is paused for the proposers. On a large model one dive can take minutes.
const WORK_BEFORE_PAUSE: u64 = 4_000_000;

/// In a pause, the proposers follow an arm as if it had at least this share. One with less runs far ahead of the other
/// arms, and the proposers must not take their part of that before those can.
const LEAST_PAUSED_SHARE: f64 = 0.7;

/// The move that needs no advice: runs of two strategies, cores, neighbourhoods and probing take turns.
///
/// It is meant for the top of the tree. Below the decisions of another move, it searches depth first.
pub struct FreeSearch {
    arms: Vec<Arm>,
    /// The variables of its neighbourhoods, if it has any.
    decisions: Vec<IntView>,
    emphasis: Emphasis,
    progress: Progress,
    /// The clock that the proposers have been allowed to reach during this turn.
    paused_clock: f64,
    current: usize,
    /// The work when the current turn began.
    turn_began: u64,
    restarts: u64,
    floor: usize,
    probing: Option<Probing>,
    lister: DepthFirst<Sequence>,
    /// The count of solutions from which the lister takes over.
    listing_from: u64,
    is_listing: bool,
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
        // Leaps help on some models and harm on others, so they are for a worker that has another beside it.
        let runs = |strategy, scale| Runs::new(strategy, scale).leaping(emphasis == Emphasis::Improving);
        let mut arms = vec![
            Arm::new(runs(given(), 100), Role::Given, emphasis),
            Arm::new(runs(active(), emphasis.active_run()), Role::Active, emphasis),
        ];
        let decisions = if objective.is_some() { decisions } else { &[] };
        if let Some(objective) = objective {
            arms.push(Arm::new(CoreGuided::new(objective, active()), Role::Cores, emphasis));
            arms.extend([Shape::Random, Shape::Segments, Shape::Values].map(|shape| {
                let neighborhood = Relaxation::new(decisions.iter().copied(), shape).on_backdoor();
                Arm::new(Lns::new(DepthFirst::new(active()), neighborhood), Role::Neighborhood, emphasis)
            }));
        }
        Self {
            lister: DepthFirst::new(given()),
            listing_from: 0,
            is_listing: false,
            arms,
            decisions: decisions.to_vec(),
            emphasis,
            progress: Progress::default(),
            paused_clock: 0.0,
            current: 0,
            turn_began: 0,
            restarts: 0,
            floor: 0,
            probing: Some(Probing::default()),
        }
    }

    /// Whether it probes, as it does by default.
    pub fn probing(self, probes: bool) -> Self {
        Self { probing: probes.then(Probing::default), ..self }
    }

    /// Gives `mover` turns too, under the name `technique`. `shares` tells the least and the greatest share that it
    /// may have now, or nothing while it is not ready. The built-in moves have from 2.4 to 13 between them. A turn ends
    /// when the move restarts.
    pub fn with(
        mut self,
        technique: &'static str,
        mover: impl Move + 'static,
        shares: impl Fn(&State) -> Option<(f64, f64)> + Send + 'static,
    ) -> Self {
        self.arms.push(Arm::with_own_shares(technique, Mover::Tree(Box::new(mover)), Box::new(shares)));
        self
    }

    /// Like [`with`](Self::with), for a move that searches only a part of the tree, and so proves nothing.
    #[doc(hidden)]
    pub fn with_neighborhood(
        mut self,
        technique: &'static str,
        mover: impl Move + 'static,
        shares: impl Fn(&State) -> Option<(f64, f64)> + Send + 'static,
    ) -> Self {
        self.arms.push(Arm::with_own_shares(technique, Mover::Tree(Box::new(mover)), Box::new(shares)).improving());
        self
    }

    /// Gives `proposer` turns too, with shares as for [`with`](Self::with). What it proposes is searched like any
    /// other node. It also gets its share during a long turn of another move, and ends that turn if it finds something.
    ///
    /// It is asked only if the goal has a [projection](crate::Goal::projected_on), or an objective with the default
    /// cut. Under any other goal a proposed solution could be reported twice.
    pub fn with_proposer(
        mut self,
        technique: &'static str,
        proposer: impl Proposer + 'static,
        shares: impl Fn(&State) -> Option<(f64, f64)> + Send + 'static,
    ) -> Self {
        self.arms.push(
            Arm::with_own_shares(technique, Mover::Proposing(Proposing::new(Box::new(proposer))), Box::new(shares))
                .improving(),
        );
        self
    }

    /// Ends the turn if its move has restarted, and has had its due or is no longer ready.
    #[inline]
    fn watch_restarts(&mut self, state: &mut State) {
        if std::mem::replace(&mut self.restarts, state.restarts()) != state.restarts()
            && (state.work() >= self.turn_began + SHORTEST_TURN.min(self.turn_began / EARLY_TURNS)
                || !self.arms[self.current].is_ready(state))
        {
            self.pass_turn(state);
        }
    }

    /// Books the work of the current arm since its last turn or pause.
    fn book(&mut self, state: &State) {
        let arm = &mut self.arms[self.current];
        let turn = self.progress.close_turn(state);
        let (has_gained, price) = match arm.only_improves {
            true => (turn.has_improved, self.progress.price_of_improving()),
            false => (turn.has_improved || turn.has_raised_bound, 1.0),
        };
        let range_of = |role| self.emphasis.range(role, self.progress.stage());
        arm.book(turn.work as f64 * price, has_gained, range_of, state);
    }

    /// The ready arm that is furthest behind, of those that `is_candidate` accepts.
    fn furthest_behind(&self, state: &State, is_candidate: impl Fn(&Arm) -> bool) -> Option<usize> {
        let ready =
            (0..self.arms.len()).filter(|&index| is_candidate(&self.arms[index]) && self.arms[index].is_ready(state));
        ready.min_by(|&a, &b| self.arms[a].clock.total_cmp(&self.arms[b].clock))
    }

    fn give_turn(&mut self, arm: usize, state: &mut State) {
        self.current = arm;
        state.credit(self.arms[arm].technique);
    }

    fn pass_turn(&mut self, state: &mut State) {
        self.book(state);
        let next = self.furthest_behind(state, |_| true).expect("two arms are always ready");
        // An arm earns no credit while it waits for a solution.
        let earliest = self.arms[next].clock;
        (self.paused_clock, self.turn_began) = (earliest, state.work());
        self.arms.iter_mut().for_each(|arm| arm.clock = arm.clock.max(earliest));
        if next != self.current {
            self.give_turn(next, state);
            state.unpin_to(self.floor);
            self.arms[next].mover().start(state);
        }
    }

    /// Lets the proposers catch up with the current arm. If one finds something, it takes the turn.
    #[cold]
    fn pause(&mut self, state: &mut State) -> bool {
        let paused = self.current;
        if self.arms[paused].proposes() || self.furthest_behind(state, Arm::may_interrupt).is_none() {
            return false;
        }
        let work = state.work() - self.progress.booked_work();
        self.book(state);
        let clock = self.arms[paused].clock.min(self.paused_clock + work as f64 / LEAST_PAUSED_SHARE);
        self.paused_clock = clock;
        while !state.interrupt().is_due()
            && let Some(next) = self.furthest_behind(state, |arm| arm.may_interrupt() && arm.clock < clock)
            && let Arm { technique, mover: Mover::Proposing(proposing), .. } = &mut self.arms[next]
        {
            self.current = next;
            state.credit(technique);
            if proposing.seek(state) {
                state.restart_with_nogoods(self.floor);
                self.restarts = state.restarts();
                proposing.start(state);
                return true;
            }
            self.book(state);
        }
        self.give_turn(paused, state);
        false
    }
}

impl Move for FreeSearch {
    fn start(&mut self, state: &mut State) {
        (self.floor, self.progress, self.restarts) = (state.pinned().len(), Progress::start(state), state.restarts());
        (self.paused_clock, self.turn_began) = (self.arms[0].clock, state.work());
        self.give_turn(0, state);
        // The subproblems of one goal count their solutions together.
        if self.floor == state.base() {
            self.listing_from = state.objective().map_or(state.solutions() + SOLUTIONS_BEFORE_LISTING, |_| u64::MAX);
            self.is_listing = false;
            state.seek_backdoors(self.decisions.clone());
        }
        state.target.is_wanted = true;
        state.score_conflicts();
        self.arms[0].mover().start(state);
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        if self.is_listing {
            return self.lister.extend(state);
        }
        if state.work() >= self.progress.booked_work() + WORK_BEFORE_PAUSE && self.pause(state) {
            return true;
        }
        let probing = self.probing.as_mut().filter(|_| state.level() == self.floor);
        let has_moved =
            probing.is_some_and(|probing| probing.run(state)) || self.arms[self.current].mover().extend(state);
        self.watch_restarts(state);
        has_moved
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        // Under the pinned decisions of an arm, the lister would cover only their subtree.
        self.is_listing |= state.solutions() >= self.listing_from && state.pinned().len() == self.floor;
        if self.is_listing {
            return self.lister.repair(state, dead_end);
        }
        self.arms[self.current].mover().repair(state, dead_end)?;
        self.watch_restarts(state);
        Ok(())
    }

    fn may_come_back(&self) -> bool {
        !self.is_listing
    }

    fn inner(&self) -> Option<&dyn Move> {
        Some(if self.is_listing { &self.lister } else { self.arms[self.current].as_move() })
    }
}

impl std::fmt::Debug for FreeSearch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FreeSearch").finish_non_exhaustive()
    }
}
