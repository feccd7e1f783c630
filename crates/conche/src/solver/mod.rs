//! The solver: a model lowered to an engine, with its search.

mod aim;
mod boxes;
mod build;
mod incremental;
mod logging;
mod lookup;
mod mover;
mod objectives;
mod posting;
mod propagation;
mod scheduling;
mod show;
mod solutions;
mod tree;
mod verifier;

use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::time::{Duration, Instant};

use conche_branching::LoweredBranching;
use conche_dsl::Diagnostic;
use conche_engine::{Atom, IntView};
use conche_lower::{Bindings, Views};
use conche_portfolio::Problem;
use conche_presolve::Reduced;
use conche_reals::{self as reals, Boxes, Enclosure, Wanted};
use conche_search::{Goal, Monitor, Outcome, Search};

pub use self::boxes::RealBox;
use self::incremental::Scopes;
use self::mover::Relaxations;
pub use self::objectives::Front;
use self::objectives::Several;
use self::scheduling::Findings;
pub use self::solutions::Solutions;
pub use self::tree::Tree;
use self::verifier::{Demands, Verifier};
use crate::journal::Journal;
use crate::solution::Layout;
use crate::{
    Constraint, Error, History, IntVar, Limits, MAX_VALUE, Model, Objective, Options, RealView, Solution, Statistics,
    Status, StopFlag, Subject,
};

/// The end of a [`Solver::solve`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// How the search ended. With an objective, [`Status::Complete`] means that the solution is optimal.
    pub status: Status,
    /// The first solution, or with an objective the best one found.
    pub solution: Option<Solution>,
}

/// The view that a solve minimises.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub(crate) view: IntView,
    /// Whether the user's objective is its negation.
    pub(crate) is_maximized: bool,
    /// If there is one, the view is the code of a real.
    pub(crate) real_step: Option<f64>,
    /// The place of that real among those of the model.
    real_place: Option<usize>,
    /// What an integer objective is divided by, if anything.
    denominator: Option<f64>,
}

impl Target {
    fn of(objective: &Objective, views: &mut Views<'_>) -> Result<Self, Error> {
        let view = views.int(objective.expr()).map_err(|cause| Subject::Objective.has(cause))?;
        let (is_maximized, real_step) = (objective.is_maximized(), objective.real_step());
        let real_place = objective.real().and_then(|real| views.bindings().model().place_of_real(real));
        let denominator = objective.denominator().map(|denominator| denominator.get() as f64);
        Ok(Self { view: if is_maximized { -view } else { view }, is_maximized, real_step, real_place, denominator })
    }

    fn user_real(self, value: f64) -> f64 {
        // Subtracting from 0 gives no negative zero.
        if self.is_maximized { 0.0 - value } else { value }
    }

    /// The user's value of a real objective at a point.
    fn at_point(self, reals: &[Enclosure]) -> Option<f64> {
        Some(reals.get(self.real_place?)?.point)
    }

    fn user_value(self, value: i64) -> i64 {
        if self.is_maximized { -value } else { value }
    }

    /// The number that a value of the view stands for, which is to be minimised.
    fn number(self, value: i64) -> f64 {
        match self.real_step {
            Some(_) => RealView::least(value),
            None => value as f64 / self.denominator.unwrap_or(1.0),
        }
    }

    /// A value of an integer objective in its units, if it is divided.
    fn in_units(self, user_value: Option<i64>) -> Option<f64> {
        Some(user_value? as f64 / self.denominator?)
    }

    /// `goal`, with its gaps measured in the user's numbers.
    fn scaled(self, goal: Goal) -> Goal {
        let is_plain = self.real_step.is_none() && self.denominator.is_none();
        if is_plain { goal } else { goal.scale(move |value| self.number(value)) }
    }
}

/// Solves a [`Model`]. It can solve many times, with constraints added in between, and keeps what it has learnt.
pub struct Solver {
    pub(crate) model: Model,
    pub(crate) options: Options,
    branching: LoweredBranching,
    findings: Findings,
    relaxations: Relaxations,
    pub(crate) search: Search,
    /// How many of the engine's first variables come from the model and its presolve alone.
    pub(crate) model_vars: usize,
    bindings: Bindings,
    /// What the engine was given, before anything was posted to the solver.
    reduced: Arc<Reduced>,
    /// The variables whose meaning presolve has changed, ascending.
    altered: Vec<IntVar>,
    verifier: Verifier,
    boxes: Boxes,
    layout: Arc<Layout>,
    /// The model's objective.
    objective: Option<Target>,
    /// The objective of the current solve.
    target: Option<Target>,
    /// Whether the current solve is for the model's own goal. Any other has bounds that a ray would not respect.
    is_own_goal: bool,
    scopes: Scopes,
    assumptions: Vec<Atom>,
    /// The assumptions as they were written.
    pub(crate) assumed: Vec<Constraint>,
    status: Status,
    has_solution: bool,
    /// The last solve, if it had several objectives.
    several: Option<Several>,
    built: Range<Instant>,
    /// The time of the build, until the first solve has had it taken off its limit.
    unpaid_time: Duration,
    /// The time that the solves before the current one have searched.
    earlier_time: Duration,
    /// There is one from the first time that it was asked to log.
    journal: Option<Arc<Journal>>,
}

impl Solver {
    /// Finds one solution, or with an objective the best.
    pub fn solve(&mut self) -> Answer {
        let solution = if self.objective.is_some() { self.solutions().last() } else { self.solutions().next() };
        self.end_log();
        Answer { status: self.status, solution }
    }

    /// Calls `visit` with every solution, each once, or with an objective with ever better ones, until it breaks. The
    /// answer has the last of them. A solution knows its [objective](Solution::objective), [bound](Solution::bound)
    /// and [time](Solution::time).
    pub fn for_each(&mut self, mut visit: impl FnMut(&Solution) -> ControlFlow<()>) -> Answer {
        let mut solution = None;
        let _ = self.solutions().try_for_each(|found| visit(solution.insert(found)));
        self.end_log();
        Answer { status: self.status, solution }
    }

    /// Every solution, each once, or with an objective ever better ones. Then [`status`](Self::status) tells why
    /// they ended.
    pub fn solutions(&mut self) -> Solutions<&mut Self> {
        let goal = self.projected_goal();
        self.begin(goal);
        Solutions(self)
    }

    /// Like [`solutions`](Self::solutions), and somewhat faster, since nothing has to be taken back for a later solve.
    pub fn into_solutions(mut self) -> Solutions<Self> {
        let goal = self.projected_goal().last();
        self.begin(goal);
        Solutions(self)
    }

    /// Goes on with the last solve from where it stopped, with its limits counted anew. That may also be one with
    /// [several](Self::lexicographic) [objectives](Self::pareto_front).
    ///
    /// If the solver's own flag stopped the solve, this lowers it. One that you [gave it](Options::stop_flag) may be
    /// stopping others too, so that is yours to lower.
    pub fn resume(&mut self) -> Solutions<&mut Self> {
        if self.status == Status::Interrupted && self.options.interrupt.is_none() {
            self.stop_flag().lower();
        }
        self.start_limits();
        self.resume_log();
        Solutions(self)
    }

    /// The goal of the model: its objective, or its outputs to enumerate on.
    fn projected_goal(&mut self) -> Goal {
        let goal = match (self.objective, self.options.cut.clone()) {
            (None, _) => Goal::satisfy(),
            (Some(target), None) => return self.minimizing(target),
            (Some(target), Some(cut)) => target.scaled(Goal::minimize(target.view)).cut(move |value| {
                target.user_value(cut(target.user_value(value)).clamp(-MAX_VALUE - 1, MAX_VALUE + 1))
            }),
        };
        self.projected_on_outputs(goal)
    }

    fn minimizing(&self, target: Target) -> Goal {
        let goal = target.scaled(Goal::minimize(target.view));
        match target.real_step {
            Some(step) => goal.cut(self.boxes.cut(target.view, step)),
            None => goal,
        }
    }

    fn projected_on_outputs(&mut self, goal: Goal) -> Goal {
        let outputs = self.model.outputs().collect::<Vec<_>>();
        let mut views = self.views();
        goal.projected_on(outputs.into_iter().map(|var| views.var(var).var()))
    }

    fn begin(&mut self, goal: Goal) {
        self.start_afresh();
        self.start_limits();
        let goal = self.described(goal, self.model.objective(), Vec::new());
        self.begin_within_limits(self.objective, goal);
        self.is_own_goal = true;
    }

    /// Takes back the solver's own move, and counts the time anew.
    fn start_afresh(&mut self) {
        if let Some(several) = self.several.take() {
            self.search.set_move(several.own_move);
        }
        self.earlier_time = self.search.solve_time();
    }

    fn start_limits(&mut self) {
        let (limits, unpaid) = (self.options.limits.clone(), std::mem::take(&mut self.unpaid_time));
        self.search.set_limits(match limits.time_limit() {
            Some(time) => limits.time(time.saturating_sub(unpaid)),
            None => limits,
        });
    }

    fn begin_within_limits(&mut self, target: Option<Target>, goal: Goal) {
        self.search.begin(goal.assuming(self.scopes.selectors().chain(self.assumptions.iter().copied())));
        self.verifier.reset();
        self.boxes.reset(&self.model, &self.bindings);
        self.target = target;
        self.status = Status::Unknown;
        self.has_solution = false;
        self.is_own_goal = false;
        self.begin_log();
    }

    /// `goal`, with the problem for the techniques that read the model. It has this objective, if that is an integer, and these
    /// `bounds` besides the assumptions.
    fn described(&self, goal: Goal, objective: Option<&Objective>, bounds: Vec<Constraint>) -> Goal {
        if self.options.lns.is_none() && !self.options.searches_freely(&self.model.branching) {
            return goal;
        }
        let problem = Problem::new(self.model.data.clone(), self.bindings.clone())
            .presolved(Arc::clone(&self.reduced))
            .assuming([self.assumed.clone(), bounds].concat())
            .minimizing(objective.filter(|objective| objective.real_step().is_none()).map(Objective::minimized));
        goal.about(Arc::new(problem))
    }

    fn advance(&mut self) -> Option<Solution> {
        let solution = if self.several.is_some() { self.advance_several() } else { self.advance_goal(false) };
        if solution.is_none() {
            self.end_log();
        }
        solution
    }

    /// With `takes_any_box`, what it gives may have failed the check on its reals.
    fn advance_goal(&mut self, takes_any_box: bool) -> Option<Solution> {
        if self.status == Status::Unbounded {
            return None;
        }
        let real_step = self.target.and_then(|target| target.real_step);
        let has_real_objective = real_step.is_some();
        let mut outcome = self.next_leaf(takes_any_box);
        if outcome == Outcome::Unposted {
            outcome = match self.post_within_solve() {
                Ok(()) => self.next_leaf(takes_any_box),
                Err(outcome) => outcome,
            };
        }
        let reals = self.boxes.take_enclosures();
        if outcome == Outcome::Solution {
            self.search.note_point(self.model.declared_reals().zip(&reals).map(|(var, enclosure)| {
                let [least, greatest] = [enclosure.core.lower(), enclosure.core.upper()].map(RealView::decimal_codes);
                let ends = (least.0, greatest.1);
                (self.bindings.real(var).codes().var(), ends)
            }));
        }
        let state = self.search.state();
        // The best solution may be another worker's.
        self.status = match Status::of(outcome, self.has_solution || state.best().is_some()) {
            Status::Satisfied if self.verifier.is_unbounded => Status::Unbounded,
            // Without a step, the cut skips only values that the last box covers.
            Status::Complete if state.bound() != state.best() && real_step != Some(0.0) => Status::Satisfied,
            Status::Complete if has_real_objective && state.best().is_some_and(reals::is_unbounded) => Status::Unknown,
            status => status,
        };
        self.has_solution |= outcome == Outcome::Solution;
        if outcome != Outcome::Solution {
            return None;
        }
        let integer_target = self.target.filter(|_| !has_real_objective);
        let objective = integer_target.map(|target| target.user_value(state.min(target.view)));
        let solution = Solution {
            layout: Arc::clone(&self.layout),
            values: self.layout.vars.iter().map(|&var| self.verifier.values.get(var)).collect(),
            objective,
            bound: self.target_bound(),
            real_objective: self.target.and_then(|target| target.at_point(&reals).or(target.in_units(objective))),
            real_bound: self.real_target_bound(),
            reals,
            time: self.search.solve_time() - self.earlier_time,
        };
        self.log_solution(&solution);
        Some(solution)
    }

    /// Searches until a leaf passes the check.
    fn next_leaf(&mut self, takes_any_box: bool) -> Outcome {
        let objective = self.target.map(|target| target.view);
        let demands = Demands {
            model: &self.model,
            postsolve: &self.reduced.postsolve,
            assumed: &self.assumed,
            objective: self.objective,
            seeks_ray: self.is_own_goal,
        };
        let wanted = Wanted { objective, is_listing: objective.is_none() || self.options.cut.is_some(), takes_any_box };
        let mut verify = |engine: &_, point: &_| self.verifier.verify(demands, &self.bindings, engine, point);
        self.search.advance(|engine| self.boxes.judge(engine, wanted, &mut verify))
    }

    /// Why the last solve ended as [`Status::Faulty`]: the error names the constraint at fault.
    pub fn error(&self) -> Option<&Error> {
        self.verifier.error.as_ref()
    }

    /// How the last solve stands.
    pub fn status(&self) -> Status {
        self.status
    }

    /// What the solver has done, over all its solves.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.search.state().statistics();
        if let Some(relaxer) = &self.relaxations.of_integers {
            relaxer.report(self.engine(), &mut statistics);
        }
        if let Some(relaxed) = self.relaxations.of_reals {
            relaxed.report(self.engine(), &mut statistics);
        }
        // The relaxation's bound may be of an earlier objective, or only of the solutions that were not yet listed.
        let bound = statistics.lp_bound.min(self.search.state().bound());
        let bound = bound.filter(|&bound| bound > -conche_engine::FAR);
        statistics.lp_bound =
            bound.zip(self.target.filter(|_| self.several.is_none())).map(|(bound, target)| target.user_value(bound));
        statistics
    }

    /// What each technique has done in the last solve. With several objectives, that is for the last of its steps.
    pub fn history(&self) -> History {
        let value = |code: i64| self.target.map_or(code as f64, |target| target.number(code));
        History::new(self.search.state().history(), self.target.is_some_and(|target| target.is_maximized), value)
    }

    /// A value that the integer objective of the last solve is proved not to beat.
    pub fn objective_bound(&self) -> Option<i64> {
        self.target_bound().filter(|_| self.several.is_none())
    }

    /// A value that the real objective of the last solve is proved not to beat.
    pub fn real_objective_bound(&self) -> Option<f64> {
        self.real_target_bound().filter(|_| self.several.is_none())
    }

    fn real_target_bound(&self) -> Option<f64> {
        let (state, target) = (self.search.state(), self.target?);
        if target.real_step.is_none() {
            return target.in_units(self.target_bound());
        }
        let least = RealView::least(state.bound().filter(|_| !state.met_invented_bound())?);
        least.is_finite().then(|| target.user_real(least))
    }

    fn target_bound(&self) -> Option<i64> {
        let state = self.search.state();
        let bound = state.bound().filter(|bound| bound.abs() < conche_engine::FAR && !state.met_invented_bound())?;
        self.target.filter(|target| target.real_step.is_none()).map(|target| target.user_value(bound))
    }

    /// The warnings about the engine description. Those that depend on the model come with the first propagation.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.findings.all()
    }

    /// The engine, for its counters and its network.
    pub fn engine(&self) -> &conche_engine::Engine {
        self.search.state()
    }

    /// The search, for the [move](Search::mover), the [learner](Search::learner) and the
    /// [strategy](conche_search::moves::Move::strategy) in use.
    pub fn search(&self) -> &Search {
        &self.search
    }

    /// Replaces the limits of each later solve or resumption.
    pub fn set_limits(&mut self, limits: Limits) {
        self.options.limits = limits;
        self.unpaid_time = Duration::ZERO;
    }

    /// The flag that stops its solves, from any thread. It stays raised until you lower it, or
    /// [`resume`](Self::resume).
    pub fn stop_flag(&self) -> StopFlag {
        self.search.state().stop_flag().clone()
    }

    /// Adds a monitor. It reads variables through their [views](Self::view).
    pub fn add_monitor(&mut self, monitor: impl Monitor + 'static) {
        self.search.add_monitor(Box::new(monitor));
    }

    /// Ends the current solve, and gives the engine's view of each variable.
    pub(crate) fn views(&mut self) -> Views<'_> {
        Views::new(self.search.engine_mut().poster(), &mut self.bindings)
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("options", &self.options).field("status", &self.status).finish_non_exhaustive()
    }
}
