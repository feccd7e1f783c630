//! A search: its parts, and the goals that it works on.

mod run;

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use conche_engine::{Atom, Engine, Var};

use crate::goal::Scale;
use crate::learn::{Creep, Learn, NoLearning};
use crate::limits::Running;
use crate::moves::{DepthFirst, Move};
use crate::state::{Backdoor, Ledger, Objective, Posting, Projection, Target};
use crate::strategy::Sequence;
use crate::{Goal, Limits, Monitor, Outcome, State};

/// What the judge of [`Search::advance`] makes of a leaf, where no strategy has a decision left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is a solution.
    Accept,
    /// It is not yet known. The search goes on below it, with this atom, which is not false, as a decision.
    Branch(Atom),
    /// It is left, though it is not refuted. The search then proves nothing, unless it finds a solution that is at
    /// least as good as any that the leaf may hold.
    Skip,
    /// It is no solution. The judge has added a clause that it breaks.
    Refute,
    /// Something is wrong, and the goal ends at once.
    Abort,
}

impl Verdict {
    /// The judge that accepts every leaf.
    pub fn accept(_: &mut Engine) -> Self {
        Self::Accept
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Initializing,
    Searching,
    AtSolution,
    Over(Outcome),
}

/// An engine with a move, a learner, limits and monitors. It can work on one [`Goal`] after another, and keeps what
/// it has learnt.
pub struct Search {
    state: State,
    mover: Box<dyn Move>,
    learner: Box<dyn Learn>,
    creep: Creep,
    completion: Sequence,
    stage: Stage,
    new_limits: Option<Limits>,
    limits: Running,
    scale: Option<Scale>,
    failed_assumptions: Vec<Atom>,
}

impl Search {
    /// A depth-first search without learning, over the variables in the order that they were made.
    pub fn new(mut engine: Engine) -> Self {
        engine.backtrack_to(0);
        let limits = Running::start(Limits::new(), &Default::default());
        Self {
            state: State::new(engine),
            mover: Box::new(DepthFirst::new(Sequence::new())),
            learner: Box::new(NoLearning),
            creep: Creep::default(),
            completion: Sequence::new(),
            stage: Stage::Over(Outcome::Inconclusive),
            new_limits: None,
            limits,
            scale: None,
            failed_assumptions: Vec::new(),
        }
    }

    /// Ends the current goal, and sets the move for the next ones. Returns the move that it had.
    pub fn set_move(&mut self, mover: Box<dyn Move>) -> Box<dyn Move> {
        self.end();
        std::mem::replace(&mut self.mover, mover)
    }

    /// Ends the current goal, and sets the learner for the next ones.
    pub fn set_learner(&mut self, learner: Box<dyn Learn>) {
        self.end();
        self.learner = learner;
    }

    /// The move in use. To combine it with another, take it back through [`set_move`](Self::set_move).
    pub fn mover(&self) -> &dyn Move {
        &*self.mover
    }

    /// The learner in use.
    pub fn learner(&self) -> &dyn Learn {
        &*self.learner
    }

    /// The time that it has spent searching, over all its goals.
    pub fn solve_time(&self) -> Duration {
        self.state.statistics.solve_time
    }

    /// At a solution or at the root, lets `explore` decide and propagate below it, within the limits on time and
    /// memory, and then undoes that. It must not go above it.
    pub fn look_below<T>(&mut self, explore: impl FnOnce(&mut Engine) -> T) -> T {
        let level = self.state.level();
        let found = self.watched(|search| explore(&mut search.state.engine));
        self.state.engine.backtrack_to(level);
        found
    }

    /// Replaces the limits.
    pub fn set_limits(&mut self, limits: Limits) {
        self.new_limits = Some(limits);
    }

    /// Does `work` with the engine under the limits on time and memory, which start to count now if they are new.
    fn watched<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if let Some(limits) = self.new_limits.take() {
            self.state.watch = limits.watch();
            self.limits = Running::start(limits, &self.state.statistics);
        }
        let watch = Arc::clone(&self.state.watch);
        self.state.engine.interrupt_mut().push(watch);
        let result = work(self);
        self.state.engine.interrupt_mut().pop();
        result
    }

    /// Seeds every random choice.
    pub fn set_seed(&mut self, seed: u64) {
        self.state.seed(seed);
    }

    /// Adds a monitor.
    pub fn add_monitor(&mut self, monitor: Box<dyn Monitor>) {
        self.state.monitors.push(monitor);
    }

    /// The state, and through it the domains.
    pub fn state(&self) -> &State {
        &self.state
    }

    pub(crate) fn state_mut(&mut self) -> &mut State {
        &mut self.state
    }

    /// Ends the current goal, and gives the engine at its root, to add to.
    pub fn engine_mut(&mut self) -> &mut Engine {
        self.end();
        &mut self.state.engine
    }

    /// Says that the engine has its variables, but not yet all its constraints.
    pub fn postpone(&mut self) {
        self.end();
        self.state.posting = Posting::Postponed;
    }

    /// Lets `post` add the constraints that were postponed. If it fails, they count as still missing.
    ///
    /// A goal that is [waiting](Outcome::Unposted) for them goes on afterwards, with its solutions and its bound. The
    /// posting is then within its limits.
    pub fn post_rest<E>(&mut self, post: impl FnOnce(&mut Engine) -> Result<(), E>) -> Result<(), E> {
        if let Stage::Over(_) = self.stage {
            post(&mut self.state.engine)?;
        } else {
            self.state.backtrack_to(0);
            self.state.unpin_to(self.state.base);
            self.stage = Stage::Initializing;
            let start = Instant::now();
            let outcome = self.watched(|search| post(&mut search.state.engine));
            self.state.statistics.solve_time += start.elapsed();
            outcome?;
        }
        self.state.posting = Posting::Done;
        Ok(())
    }

    /// Which of the stop flag and the limits on time and memory has interrupted the engine.
    pub fn cause_of_interruption(&self) -> Outcome {
        self.state.watch.outcome().unwrap_or(Outcome::Interrupted)
    }

    /// Ends the current goal, and starts on `goal`.
    pub fn begin(&mut self, goal: Goal) {
        self.end();
        let state = &mut self.state;
        state.goal_number += 1;
        state.subject = goal.subject;
        state.selector = (!goal.is_last).then(|| state.engine.poster().new_bool().atom());
        state.pinned = state.selector.into_iter().chain(goal.assumptions).collect();
        state.base = state.pinned.len();
        let is_walking = goal.cut.is_some();
        state.objective = goal.objective.map(|view| Objective::new(view, goal.cut));
        let projection = goal.projection.filter(|_| goal.objective.is_none() || is_walking);
        // The projection need not decide the objective, and ruling a solution out must not rule out a better one.
        let objective = goal.objective.map(|view| view.var());
        state.projection =
            projection.map(|vars| Projection::new(&mut state.engine, vars.into_iter().chain(objective).collect()));
        state.least_skipped = i64::MAX;
        state.before_goal = state.statistics;
        (state.ledger, state.target) = (Ledger::new(state.work(), state.solutions()), Target::default());
        state.backdoor = Backdoor::default();
        state.statistics.nodes += 1;
        self.scale = goal.scale;
        self.failed_assumptions.clear();
        self.stage = Stage::Initializing;
    }

    /// Goes back to the root, and takes back the goal's assumptions, cuts and found solutions.
    fn end(&mut self) {
        self.state.backtrack_to(0);
        self.state.queued_nodes = 0;
        self.state.subject = None;
        for selector in [self.state.selector.take(), self.state.proposal_selector.take()].into_iter().flatten() {
            let _ = self.state.engine.deduce(!selector);
        }
        self.stage = Stage::Over(Outcome::Inconclusive);
    }

    /// Rules out for the rest of this goal the solutions in which none of `atoms` holds.
    pub fn require_any(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        let off = self.state.selector.map(|selector| !selector);
        let _ = self.state.engine.add_clause(atoms.into_iter().chain(off));
        if self.stage == Stage::AtSolution && self.state.has_failed() {
            self.stage = Stage::Searching;
        }
    }

    /// At a solution, says where the judge found it within the bounds of some [ordinals](State::point_of).
    pub fn note_point(&mut self, bounds: impl IntoIterator<Item = (Var, (i64, i64))>) {
        self.state.point.clear();
        self.state.point.extend(bounds);
        self.state.point.sort_unstable_by_key(|entry| entry.0.index());
    }

    /// After [`Outcome::Exhausted`]: assumptions that together allow no further solution.
    ///
    /// Without a learner that explains, these are all the assumptions that had been made.
    pub fn failed_assumptions(&self) -> &[Atom] {
        &self.failed_assumptions
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("state", &self.state).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use conche_engine::Engine;

    use crate::learn::ClauseLearning;
    use crate::{Goal, Limits, Search, Verdict, Watch};

    /// The clauses that are kept after some failures on one pigeon too many.
    fn clauses_kept(is_short_of_memory: bool) -> usize {
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let pigeons: Vec<_> = (0..12).map(|_| poster.new_int(1..=11)).collect();
        for (place, pigeon) in pigeons.iter().enumerate() {
            for other in &pigeons[..place] {
                (1..=11).for_each(|hole| poster.clause([pigeon.ne(hole), other.ne(hole)]));
            }
        }
        let mut search = Search::new(engine);
        search.set_learner(Box::new(ClauseLearning::new()));
        search.set_limits(Limits::new().failures(3500));
        // This starts the limits, and with them the watch.
        search.look_below(|_| ());
        search.state.watch = Watch::stuck(is_short_of_memory).into();
        search.begin(Goal::satisfy());
        search.advance(Verdict::accept);
        search.state().learnt_count()
    }

    #[test]
    fn learnt_clauses_are_shed_when_memory_is_short() {
        assert!(clauses_kept(false) > 3000);
        assert!(clauses_kept(true) < 1200);
    }
}
