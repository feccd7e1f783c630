//! What moves, learners and strategies share: the engine, the path to the current node, and what is known so far.

mod activity;
mod backdoor;
mod history;
mod lookahead;
mod monitor;
mod objective;
mod path;
mod posting;
mod projection;
mod target;

use std::any::Any;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use conche_engine::{Atom, Engine, IntView, Var};
use conche_trail::Trail;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use self::activity::Activity;
pub(crate) use self::backdoor::Backdoor;
pub(crate) use self::history::Ledger;
pub use self::history::{Account, History, Milestone};
pub use self::monitor::{Monitor, Phase, Step};
pub(crate) use self::objective::Objective;
pub use self::path::{DeadEnd, Decision};
pub(crate) use self::posting::Posting;
pub(crate) use self::projection::Projection;
pub(crate) use self::target::Target;
use crate::{Statistics, Watch};

/// The state of a search. It dereferences to its [`Engine`], and so to the domains.
///
/// The path is a stack of decisions, one for each level of the engine. Its first decisions may be *pinned*: the loop
/// makes those again whenever a learner has jumped above them. Assumptions are pinned, and a move pins the
/// decisions under which it wants a subtree searched.
pub struct State {
    pub(crate) engine: Engine,
    pub(crate) posting: Posting,
    pub(crate) path: Vec<Decision>,
    pub(crate) pinned: Vec<Atom>,
    /// How many of the pinned decisions belong to the goal.
    pub(crate) base: usize,
    /// The proved refutations on the path, each with its level.
    refutations: Vec<(usize, Atom)>,
    /// The open nodes that a move keeps off the path.
    pub(crate) queued_nodes: usize,
    /// How many goals have begun, and what the last is about.
    pub(crate) goal_number: u64,
    pub(crate) subject: Option<Arc<dyn Any + Send + Sync>>,
    pub(crate) selector: Option<Atom>,
    /// The selector of the last proposal, which is still open if the goal ends during its trial.
    pub(crate) proposal_selector: Option<Atom>,
    /// The atom that conflict-driven decisions make false first.
    pub(crate) shunned: Atom,
    pub(crate) objective: Option<Objective>,
    /// The least value of the objective in the leaves that this goal has skipped.
    pub(crate) least_skipped: i64,
    pub(crate) skipped_leaves: u64,
    /// The bounds of some ordinals around the point of the last solution.
    pub(crate) point: Vec<(Var, (i64, i64))>,
    pub(crate) projection: Option<Projection>,
    pub(crate) statistics: Statistics,
    /// The measures when the goal began.
    pub(crate) before_goal: Statistics,
    /// Since when the search has been running, while it is.
    pub(crate) running_since: Option<Instant>,
    pub(crate) monitors: Vec<Box<dyn Monitor>>,
    pub(crate) activity: Activity,
    pub(crate) ledger: Ledger,
    pub(crate) total_glue: u64,
    pub(crate) target: Target,
    pub(crate) backdoor: Backdoor,
    pub(crate) watch: Arc<Watch>,
    /// The work of conflict analysis and of what was done outside the engine, in the unit of [`work`](Self::work).
    pub(crate) analysis_work: u64,
    /// The failures of each variable's constraints, once a strategy has asked for them.
    failure_counts: Vec<u32>,
    last_failed: Option<Atom>,
    /// The last refutation or asserted atom of a learnt clause, until the search has looked whether it creeps.
    pub(crate) refuted: Option<Atom>,
    random: Xoshiro256PlusPlus,
}

impl State {
    pub(crate) fn new(engine: Engine) -> Self {
        Self {
            engine,
            posting: Posting::Done,
            path: Vec::new(),
            pinned: Vec::new(),
            base: 0,
            refutations: Vec::new(),
            queued_nodes: 0,
            goal_number: 0,
            subject: None,
            selector: None,
            proposal_selector: None,
            shunned: Atom::FALSE,
            objective: None,
            least_skipped: i64::MAX,
            skipped_leaves: 0,
            point: Vec::new(),
            projection: None,
            statistics: Statistics::default(),
            before_goal: Statistics::default(),
            running_since: None,
            monitors: Vec::new(),
            activity: Activity::default(),
            ledger: Ledger::new(0, 0),
            watch: Arc::new(Watch::start(None, None)),
            total_glue: 0,
            target: Target::default(),
            backdoor: Backdoor::default(),
            analysis_work: 0,
            failure_counts: Vec::new(),
            last_failed: None,
            refuted: None,
            random: Xoshiro256PlusPlus::seed_from_u64(0),
        }
    }

    /// The engine, for a learner. Decisions and backtracks must go through the state.
    pub fn engine_mut(&mut self) -> &mut Engine {
        &mut self.engine
    }

    /// The reversible memory, for a strategy's own cells.
    #[inline]
    pub fn trail_mut(&mut self) -> &mut Trail {
        self.engine.trail_mut()
    }

    /// A number that tells the current goal from all earlier ones.
    pub fn goal_number(&self) -> u64 {
        self.goal_number
    }

    /// What the goal is [about](crate::Goal::about), if that has this type.
    pub fn subject<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.subject.clone()?.downcast().ok()
    }

    /// The measures so far.
    pub fn statistics(&self) -> Statistics {
        let untried = self.path.iter().skip(self.pinned.len()).filter(|decision| !decision.is_greedy()).count();
        Statistics {
            open_nodes: (untried + self.queued_nodes) as u64,
            propagations: self.counters().propagations,
            work: self.work(),
            variables: self.var_count() - 1,
            propagators: self.network().propagator_count(),
            clauses: self.clause_count(),
            solve_time: self.solve_time(),
            ..self.statistics
        }
    }

    fn solve_time(&self) -> Duration {
        self.statistics.solve_time + self.running_since.map(|start| start.elapsed()).unwrap_or_default()
    }

    /// The number of failures so far.
    #[inline]
    pub fn failures(&self) -> u64 {
        self.statistics.failures
    }

    /// The glues of the clauses that were learnt so far, added up. The glue of a clause is the number of its levels.
    pub fn total_glue(&self) -> u64 {
        self.total_glue
    }

    /// The number of solutions so far.
    #[inline]
    pub fn solutions(&self) -> u64 {
        self.statistics.solutions
    }

    /// Whether the current goal has a solution, from this search or from another.
    pub fn has_solution(&self) -> bool {
        self.statistics.solutions > self.before_goal.solutions || self.best().is_some()
    }

    /// The number of leaves so far that were [skipped](crate::Verdict::Skip).
    pub fn skipped_leaves(&self) -> u64 {
        self.skipped_leaves
    }

    /// The narrow bounds of an ordinal around the point of the last solution, if those were
    /// [noted](crate::Search::note_point). A leaf leaves an ordinal open.
    pub fn point_of(&self, var: Var) -> Option<(i64, i64)> {
        let place = self.point.binary_search_by_key(&var.index(), |entry| entry.0.index()).ok()?;
        Some(self.point[place].1)
    }

    /// The number of restarts so far.
    #[inline]
    pub fn restarts(&self) -> u64 {
        self.statistics.restarts
    }

    /// Has conflicts scored from now on, for a [`ConflictDriven`](crate::strategy::ConflictDriven) strategy that is
    /// only asked later.
    pub fn score_conflicts(&mut self) {
        self.activity.is_wanted = true;
    }

    /// Has conflict-driven decisions make `guard` false wherever it is open, in place of any earlier one. A guard that
    /// some runs assume is in many of their clauses, so its activity and its phase would else bring it into all runs.
    pub fn shun(&mut self, guard: Atom) {
        self.shunned = guard;
    }

    /// A count of the steps of propagation and analysis, weighted to follow their time. Adaptive choices read it
    /// and not the clock, so that runs repeat.
    pub fn work(&self) -> u64 {
        let counters = self.counters();
        let propagation =
            4 * counters.changes + counters.visits + 6 * counters.propagations + 2 * counters.clause_visits;
        propagation + counters.steps + self.analysis_work + 20 * self.statistics.nodes
    }

    /// Whether the process is near the limit on [memory](crate::Limits::memory), so that what can be dropped should be.
    #[inline]
    pub fn is_short_of_memory(&self) -> bool {
        self.watch.is_short_of_memory.load(Ordering::Relaxed)
    }

    /// Counts work that was done outside the engine, in steps of a few nanoseconds.
    pub fn charge(&mut self, work: u64) {
        self.analysis_work += work;
    }

    pub(crate) fn seed(&mut self, seed: u64) {
        self.random = Xoshiro256PlusPlus::seed_from_u64(seed);
    }

    /// A number drawn evenly from `0..count` by the search's seeded generator.
    ///
    /// # Panics
    /// If `count` is 0.
    pub fn random_below(&mut self, count: u64) -> u64 {
        self.random.random_range(0..count)
    }

    /// A number drawn evenly from 0 up to 1.
    pub fn random_fraction(&mut self) -> f64 {
        self.random.random()
    }

    /// The number of constraints on `x`, plus the number of times that they have failed since this was first asked.
    #[inline]
    pub fn weighted_degree(&mut self, x: IntView) -> u64 {
        if self.failure_counts.len() <= x.var().index() {
            self.failure_counts.resize(self.engine.var_count(), 0);
        }
        self.network().degree(x.var()) as u64 + u64::from(self.failure_counts[x.var().index()])
    }

    /// The decision or refutation that came just before the last failure.
    pub fn last_failed(&self) -> Option<Atom> {
        self.last_failed
    }

    pub(crate) fn note_failure(&mut self) {
        self.statistics.failures += 1;
        let refutation = self.refutations.last().filter(|&&(level, _)| level == self.level()).map(|&(_, atom)| atom);
        self.last_failed = refutation.or(self.path.last().map(|decision| decision.atom()));
        if !self.failure_counts.is_empty() {
            let Self { engine, failure_counts, .. } = self;
            failure_counts.resize(engine.var_count(), 0);
            let mut blame = |var: Var| failure_counts[var.index()] = failure_counts[var.index()].saturating_add(1);
            engine.for_each_culprit(|var| {
                blame(var);
                engine.atom_behind(var).into_iter().for_each(|atom| blame(atom.var()));
            });
        }
    }

    /// Takes a step between the calls to the monitors.
    #[inline(always)]
    pub(crate) fn observed<T>(&mut self, step: Step, take: impl FnOnce(&mut Self) -> T) -> T {
        self.tell(Phase::Before, step);
        let outcome = take(self);
        self.tell(Phase::After, step);
        outcome
    }

    #[inline(always)]
    pub(crate) fn tell(&mut self, phase: Phase, step: Step) {
        if !self.monitors.is_empty() {
            self.tell_each(phase, step);
        }
    }

    #[cold]
    fn tell_each(&mut self, phase: Phase, step: Step) {
        let mut monitors = std::mem::take(&mut self.monitors);
        monitors.iter_mut().for_each(|monitor| monitor.observe(phase, step, self));
        self.monitors = monitors;
    }
}

impl Deref for State {
    type Target = Engine;

    #[inline(always)]
    fn deref(&self) -> &Engine {
        &self.engine
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("State").field("engine", &self.engine).field("path", &self.path).finish_non_exhaustive()
    }
}
