//! Free search: the move in which techniques take turns on one engine, and share its clauses and its best solution.

use std::fmt;
use std::sync::Arc;

use conche_search::moves::{DepthFirst, Move, Trial};
use conche_search::strategy::Sequence;
use conche_search::{DeadEnd, State};

use crate::scheduler::{Action, Scheduler};
use crate::{Candidate, Problem, Technique, Tuning};

/// After this many solutions without an objective, the rest are listed depth first, which needs no clause for each.
const SOLUTIONS_BEFORE_LISTING: u64 = 16;

/// Makes copies of one strategy.
pub type Strategies = Arc<dyn Fn() -> Sequence + Send + Sync>;

type Factory = Box<dyn Fn(&Problem) -> Option<Box<dyn Technique>> + Send>;

/// What the search is doing.
enum Activity {
    /// The next turn begins at the next fixpoint.
    Between,
    /// A member's move searches, until the first restart from the work `end` on.
    Searching {
        member: usize,
        end: u64,
        restarts: u64,
    },
    /// A member's candidate is being completed, since the work `began`.
    Checking {
        member: usize,
        trial: Trial,
        began: u64,
    },
    /// A member's candidate waits for the engine's constraints.
    Waiting {
        member: usize,
        candidate: Candidate,
    },
    Listing,
}

/// The move that gives turns to [techniques](Technique).
///
/// It is complete if one of them is, or if all come to an end: while none has anything to do, it searches depth first.
/// It is meant for the top of the tree.
///
/// If the engine's constraints are [postponed](conche_search::Search::postpone), the techniques that read only the model
/// go first, and their candidates are completed and checked on the model.
pub struct FreeSearch {
    factories: Vec<Factory>,
    tuning: Tuning,
    strategies: Strategies,
    depth_first: DepthFirst<Sequence>,
    scheduler: Scheduler,
    /// The goal that the scheduler is for.
    goal: Option<u64>,
    activity: Activity,
    floor: usize,
    /// The count of solutions from which it lists.
    listing_from: u64,
}

impl FreeSearch {
    /// One without any technique. `strategies` decide what a candidate leaves open, and list solutions.
    pub fn new(strategies: Strategies) -> Self {
        Self {
            factories: Vec::new(),
            tuning: Tuning::default(),
            depth_first: DepthFirst::new(strategies()),
            strategies,
            scheduler: Scheduler::default(),
            goal: None,
            activity: Activity::Between,
            floor: 0,
            listing_from: 0,
        }
    }

    /// Adds a technique. `make` is called at the start of each goal, with the problem that the goal is
    /// [about](conche_search::Goal::about), or else with an empty one. It gives nothing if the problem has no use for
    /// the technique. Those that were added first get the first turns.
    pub fn with(mut self, make: impl Fn(&Problem) -> Option<Box<dyn Technique>> + Send + 'static) -> Self {
        self.factories.push(Box::new(make));
        self
    }

    /// Shares out the work by other numbers.
    pub fn tuning(self, tuning: Tuning) -> Self {
        Self { tuning, ..self }
    }

    fn mover(&mut self, member: usize) -> &mut dyn Move {
        self.scheduler.members[member].technique.mover().expect("a technique keeps its move")
    }

    /// Begins the next turn, and tells whether any technique took it. The engine's constraints come after the turns
    /// that can do without them.
    #[cold]
    fn pass_turn(&mut self, state: &mut State) -> bool {
        if let Activity::Waiting { member, candidate } = std::mem::replace(&mut self.activity, Activity::Between) {
            self.check(member, candidate, state);
            return true;
        }
        // The engine hears of a bound only when that ends the search, since it would weaken what the engine learns.
        if let (Some(objective), Some(best)) = (state.objective(), state.best())
            && self.scheduler.proved >= Some(best)
            && !state.holds(objective.ge(best))
        {
            self.climb(state);
            state.refute(objective.ge(best), None);
            return true;
        }
        match self.scheduler.next_turn(state) {
            None if state.is_posted() => return false,
            None => state.ask_for_constraints(),
            Some((_, Action::Nothing)) => {}
            Some((member, Action::Check(candidate))) => self.check(member, candidate, state),
            Some((member, Action::Search(work))) => {
                self.climb(state);
                let end = state.work().saturating_add(work);
                self.activity = Activity::Searching { member, end, restarts: state.restarts() };
                self.mover(member).start(state);
            }
        }
        true
    }

    /// Leaves the decisions that a paused move or a learner has made.
    fn climb(&self, state: &mut State) {
        if state.level().max(state.pinned().len()) > self.floor {
            state.restart_with_nogoods(self.floor);
        }
    }

    fn check(&mut self, member: usize, candidate: Candidate, state: &mut State) {
        self.climb(state);
        let (problem, began) = (&self.scheduler.problem, state.work());
        if !candidate.fits(problem) {
            self.scheduler.hear_of_check(member, 0, false);
            self.activity = Activity::Between;
            return;
        }
        let proposal = if state.is_posted() {
            Some(candidate.proposal(problem, (self.strategies)()))
        } else {
            candidate.completed(problem, self.scheduler.early_work_left(state), state)
        };
        self.activity = match proposal {
            Some(proposal) => {
                let trial = Trial::open(proposal, self.tuning.failures_per_candidate, state);
                Activity::Checking { member, trial, began }
            }
            None => {
                state.ask_for_constraints();
                Activity::Waiting { member, candidate }
            }
        };
    }

    /// Ends a turn in the tree if its move has just restarted, and has had its due.
    #[inline]
    fn watch_restarts(&mut self, state: &mut State) {
        if let Activity::Searching { end, restarts, .. } = &mut self.activity
            && std::mem::replace(restarts, state.restarts()) != state.restarts()
            && state.work() >= *end
        {
            state.unpin_to(self.floor);
            self.activity = Activity::Between;
        }
    }
}

impl Move for FreeSearch {
    fn start(&mut self, state: &mut State) {
        self.floor = state.pinned().len();
        if self.goal.replace(state.goal_number()) != Some(state.goal_number()) {
            let problem: Arc<Problem> = state.subject().unwrap_or_default();
            let techniques = self.factories.iter().filter_map(|make| make(&problem));
            self.scheduler = Scheduler::new(techniques, Arc::clone(&problem), self.tuning, state);
            self.activity = Activity::Between;
        }
        // The subproblems of one goal count their solutions together.
        if self.floor == state.base() {
            let is_optimizing = state.objective().is_some();
            self.listing_from = if is_optimizing { u64::MAX } else { state.solutions() + SOLUTIONS_BEFORE_LISTING };
        }
        match self.activity {
            Activity::Waiting { .. } => {}
            Activity::Listing if self.floor != state.base() => {}
            _ => self.activity = Activity::Between,
        }
        state.follow_target_phases();
        state.score_conflicts();
    }

    #[inline]
    fn extend(&mut self, state: &mut State) -> bool {
        match &mut self.activity {
            Activity::Between | Activity::Waiting { .. } => self.pass_turn(state) || self.depth_first.extend(state),
            Activity::Listing => self.depth_first.extend(state),
            Activity::Checking { trial, .. } => trial.extend(state),
            &mut Activity::Searching { member, .. } => {
                if self.scheduler.is_pause_due(state)
                    && let Some((proposer, candidate)) = self.scheduler.pause(member, state)
                {
                    self.check(proposer, candidate, state);
                    return true;
                }
                let has_moved = self.mover(member).extend(state);
                self.watch_restarts(state);
                has_moved
            }
        }
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        // Under the pinned decisions of a technique, the listing would cover only their subtree.
        if state.solutions() >= self.listing_from && state.pinned().len() == self.floor && state.is_posted() {
            self.activity = Activity::Listing;
        }
        match &mut self.activity {
            Activity::Between | Activity::Waiting { .. } | Activity::Listing => {
                self.depth_first.repair(state, dead_end)?
            }
            Activity::Checking { member, trial, began } => {
                if let Some(is_accepted) = trial.repair(state, dead_end)? {
                    self.scheduler.hear_of_check(*member, state.work() - *began, is_accepted);
                    self.activity = Activity::Between;
                }
            }
            &mut Activity::Searching { member, .. } => {
                self.mover(member).repair(state, dead_end)?;
                self.watch_restarts(state);
            }
        }
        Ok(())
    }

    fn may_come_back(&self) -> bool {
        !matches!(self.activity, Activity::Listing)
    }

    fn starts_early(&self) -> bool {
        true
    }

    fn inner(&self) -> Option<&dyn Move> {
        match self.activity {
            Activity::Searching { member, .. } => self.scheduler.members[member].technique.as_move(),
            _ => Some(&self.depth_first),
        }
    }
}

impl fmt::Debug for FreeSearch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FreeSearch").field("tuning", &self.tuning).finish_non_exhaustive()
    }
}
