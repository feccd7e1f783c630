//! Several threads on one model: a portfolio that races for a solution or an optimum, and embarrassingly parallel
//! search (Régin, Rezgui and Malapert) to list solutions.

mod split;
mod team;
mod variety;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use conche_dsl::Diagnostic;
use conche_portfolio::threads::{Exchange, SubproblemQueue, Worker};
use conche_search::moves::DepthFirst;
use conche_search::strategy::Sequence;

pub use self::split::Subproblem;
use crate::journal::Journal;
use crate::{Error, History, Model, Options, Solution, Solver, Statistics, Status};

/// So many that the last ones, during which some workers are idle, are a small part of the whole.
const SUBPROBLEMS_PER_WORKER: usize = 64;

/// Solves a [`Model`] on several threads, with a solver on each.
///
/// The first worker's options also give the stop flag, the log and the recorded variables of all. Limits count for each
/// worker by itself. Unlike those of one solver, the runs do not repeat.
///
/// ```
/// use conche::{Model, Options, Portfolio, Status};
///
/// let mut model = Model::new();
/// let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=9));
/// model.post((2 * x + 3 * y).le(20));
/// model.maximize(3 * x + 5 * y);
///
/// let summary = Portfolio::new(&model, Options::new(), 2).solve()?;
/// assert_eq!((summary.status, summary.solution.unwrap().objective()), (Status::Complete, Some(33)));
/// # Ok::<(), conche::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Portfolio {
    model: Model,
    racers: Vec<Options>,
    listers: Vec<Options>,
}

/// The end of a solve by a [`Portfolio`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// How the search ended. It cannot be resumed.
    pub status: Status,
    /// One solution, or with an objective the best one found.
    pub solution: Option<Solution>,
    /// A value that an integer objective is proved not to beat.
    pub objective_bound: Option<i64>,
    /// The same for a real objective.
    pub real_objective_bound: Option<f64>,
    /// The workers' counts, added up, and the greatest of their sizes and times.
    pub statistics: Statistics,
    /// What each technique has done, on all the workers together.
    pub history: History,
    /// The warnings about the first worker's engine description.
    pub warnings: Vec<Diagnostic>,
}

/// What is called with each solution.
type Visit<'a> = &'a (dyn Fn(&Solution) -> ControlFlow<()> + Sync);

impl Portfolio {
    /// The most workers that a portfolio may have.
    pub const MAX_WORKERS: usize = 1024;

    /// A portfolio of `threads` workers. The first has `options`, and the others are chosen to complement it.
    pub fn new(model: &Model, options: Options, threads: usize) -> Self {
        let indices = 0..threads.min(Self::MAX_WORKERS + 1);
        let racers = indices.clone().map(|index| variety::racer(model, &options, index, threads)).collect();
        Self { model: model.clone(), racers, listers: vec![options; indices.len()] }
    }

    /// A portfolio with a worker for each of these options.
    pub fn with_workers(model: &Model, workers: impl IntoIterator<Item = Options>) -> Self {
        let workers: Vec<Options> = workers.into_iter().take(Self::MAX_WORKERS + 1).collect();
        Self { model: model.clone(), racers: workers.clone(), listers: workers }
    }

    /// Finds one solution, or with an objective the best. The first proof stops all the workers.
    ///
    /// # Errors
    /// If a solver cannot be built, a solution fails its check, a worker panics or has a [cut](Options::cut), or
    /// there are no or too many workers.
    pub fn solve(&self) -> Result<Summary, Error> {
        let goes_on = self.model.objective().is_some();
        self.race(&|_| if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    }

    /// Calls `visit` with every solution, each once, or with an objective with ever better ones, until it breaks.
    ///
    /// The calls come from the workers' threads. With an objective they come one at a time. Without one they overlap,
    /// in no set order, so each of the other workers may still make one after a break.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve). A panic of `visit` is a panic of its worker.
    pub fn for_each(&self, visit: impl Fn(&Solution) -> ControlFlow<()> + Sync) -> Result<Summary, Error> {
        if self.model.objective().is_some() { self.race(&visit) } else { self.list(&visit) }
    }

    fn journal(&self) -> Option<Arc<Journal>> {
        Some(Arc::new(Journal::new(Some(self.racers.first()?.logger.clone()?), Instant::now())))
    }

    fn race(&self, visit: Visit<'_>) -> Result<Summary, Error> {
        let (exchange, best) = (Arc::new(Exchange::default()), Mutex::new(Best::default()));
        let (is_over, is_proved) = (Arc::new(AtomicBool::new(false)), AtomicBool::new(false));
        let journal = self.journal();
        let mut summary = team::run(&self.model, &self.racers, &is_over, &journal, |index, mut solver| {
            let common = join(&mut solver, &exchange, index, &self.racers[0]);
            let mut solutions = solver.into_solutions();
            while let Some(solution) = solutions.next() {
                let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
                if !best.is_last && exchange.offer(solutions.solver().search.state(), common) {
                    *best = Best { is_last: visit(&solution).is_break(), solution: Some(solution) };
                }
                // What a worker shares rests on its solutions, so it must stop once they are no longer taken.
                if best.is_last {
                    break;
                }
            }
            let status = solutions.solver().status();
            is_proved.fetch_or(status.is_proved(), Ordering::Relaxed);
            is_over.fetch_or(
                status.is_proved() || matches!(status, Status::Satisfied | Status::Unbounded),
                Ordering::Relaxed,
            );
            Summary::of(solutions.solver(), None)
        })?;
        summary.solution = best.into_inner().unwrap_or_else(PoisonError::into_inner).solution;
        summary.statistics.solutions = exchange.improvements();
        let best = summary.solution.as_ref().and_then(Solution::objective);
        if is_proved.into_inner() {
            summary.status = Status::proved(summary.solution.is_some());
            summary.objective_bound = best;
        } else if let Some((bound, best)) = summary.objective_bound.zip(best) {
            // A worker's bound may rest on a solution that it had not yet heard of.
            summary.objective_bound = Some(if self.model.is_maximized() { bound.max(best) } else { bound.min(best) });
        }
        let best = summary.solution.as_ref().and_then(Solution::real_objective);
        if let Some((bound, best)) = summary.real_objective_bound.zip(best) {
            summary.real_objective_bound =
                Some(if self.model.is_maximized() { bound.max(best) } else { bound.min(best) });
        }
        Ok(summary.logged(journal))
    }

    fn list(&self, visit: Visit<'_>) -> Result<Summary, Error> {
        let count = if self.listers.len() > 1 { self.listers.len() * SUBPROBLEMS_PER_WORKER } else { 1 };
        let (subproblems, taken, is_over) = (OnceLock::new(), Arc::default(), Arc::new(AtomicBool::new(false)));
        // Splitting needs the constraints.
        let listers: Vec<_> = self.listers.iter().map(|it| Options { may_postpone: false, ..it.clone() }).collect();
        let journal = self.journal();
        let mut summary = team::run(&self.model, &listers, &is_over, &journal, |_, mut solver| {
            // The first worker to come does the splitting.
            let subproblems = subproblems.get_or_init(|| ascending_subproblems(&mut solver, count));
            take_from_queue(&mut solver, subproblems, Arc::clone(&taken));
            let (mut solutions, mut last) = (solver.into_solutions(), None);
            for solution in solutions.by_ref() {
                if is_over.load(Ordering::Relaxed) || visit(last.insert(solution)).is_break() {
                    is_over.store(true, Ordering::Relaxed);
                    break;
                }
            }
            Summary::of(solutions.solver(), last)
        })?;
        if summary.status.is_proved() {
            summary.status = Status::proved(summary.solution.is_some());
        }
        Ok(summary.logged(journal))
    }
}

impl Summary {
    fn logged(self, journal: Option<Arc<Journal>>) -> Self {
        journal.inspect(|journal| journal.end(self.status, &self.history));
        self
    }
}

/// The best solution of a race.
#[derive(Default)]
struct Best {
    solution: Option<Solution>,
    /// Whether no more are wanted.
    is_last: bool,
}

/// Connects the solver of the worker at `index`. Returns how many of its first engine variables are common to all.
fn join(solver: &mut Solver, exchange: &Arc<Exchange>, index: usize, first: &Options) -> usize {
    // These options decide which variables an engine has, and in which order.
    let lowering = |options: &Options| {
        let observed = options.wrapper.as_ref().map(|(vars, _)| Arc::clone(vars));
        (options.presolves, options.scheduler.is_some(), observed)
    };
    let common = if lowering(&solver.options) == lowering(first) { solver.model_vars } else { 0 };
    let make_learner = |clauses| solver.options.make_learner(clauses);
    let worker = Worker::new(Arc::clone(exchange), index, solver.engine(), common, make_learner);
    solver.search.set_learner(Box::new(worker));
    common
}

/// Subproblems in the order of their first range, in which a worker can forget most as it goes.
fn ascending_subproblems(solver: &mut Solver, count: usize) -> Vec<Subproblem> {
    let vars = split::candidates(&solver.model);
    let mut subproblems = split::split(solver, &vars, count);
    subproblems.sort_by_key(|subproblem| subproblem.ranges.first().map(|(_, range)| *range.start()));
    subproblems
}

/// Makes `solver` search only the subproblems that it takes.
fn take_from_queue(solver: &mut Solver, subproblems: &[Subproblem], taken: Arc<AtomicUsize>) {
    let mut views = solver.views();
    let subproblems = subproblems.iter().map(|subproblem| subproblem.atoms(|var| views.var(var))).collect();
    let inner = solver.search.set_move(Box::new(DepthFirst::new(Sequence::new())));
    solver.search.set_move(Box::new(SubproblemQueue::new(inner, subproblems, taken)));
}
