//! Running the workers' threads: starting them, stopping them, and adding up what they did.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::{Portfolio, Summary};
use crate::journal::Journal;
use crate::{Error, Model, Options, OptionsError, Solution, Solver, Statistics, Status, WorkerError};

/// Lowering is recursive, so a worker has no less stack than a main thread.
const STACK_SIZE: usize = 16 << 20;

/// Builds a solver for each of `workers` on a thread of its own, and gives it to `work` with its index.
///
/// All are stopped once `is_over` is set, the first one's stop flag is raised, or one has failed. The summary has a
/// proof only if each worker has one.
pub(super) fn run(
    model: &Model,
    workers: &[Options],
    is_over: &Arc<AtomicBool>,
    journal: &Option<Arc<Journal>>,
    work: impl Fn(usize, Solver) -> Result<Summary, Error> + Sync,
) -> Result<Summary, Error> {
    check(workers)?;
    let mut interrupt = workers[0].interrupt.clone().unwrap_or_default();
    interrupt.push(is_over.clone());
    // Workers can trade clauses only if they make their variables in the same order.
    let may_postpone = workers.iter().all(|options| options.postpones(model));
    let run_worker = |index: usize| {
        let (recorded, interrupt) = (workers[0].recorded.clone(), Some(interrupt.clone()));
        let team_journal = journal.clone();
        match model.solver_with(Options { recorded, interrupt, may_postpone, team_journal, ..workers[index].clone() }) {
            Err(error) if let Some(status) = error.as_stop() => Ok(Summary::unbuilt(status)),
            solver => work(index, solver?),
        }
    };
    let stop_all = |_: &Error| is_over.store(true, Ordering::Relaxed);
    let guarded = |index| {
        let end = catch_unwind(AssertUnwindSafe(|| run_worker(index)));
        end.unwrap_or_else(|panic| Err(panicked(index, &*panic))).inspect_err(stop_all)
    };
    let summaries = thread::scope(|scope| {
        let start = |index| {
            let builder = thread::Builder::new().name(format!("conche worker {index}")).stack_size(STACK_SIZE);
            let thread = builder.spawn_scoped(scope, move || guarded(index));
            thread.map_err(|error| WorkerError::NotStarted(index, error.kind()).into()).inspect_err(stop_all)
        };
        let threads = (0..workers.len()).map(start).collect::<Result<Vec<_>, Error>>()?;
        threads.into_iter().map(|thread| thread.join().expect("its panics are caught")).collect::<Result<Vec<_>, _>>()
    })?;
    let total = summaries.into_iter().reduce(|total, next| total.plus(next, model.is_maximized()));
    Ok(total.expect("there is a worker"))
}

fn check(workers: &[Options]) -> Result<(), Error> {
    if !(1..=Portfolio::MAX_WORKERS).contains(&workers.len()) {
        return Err(OptionsError::WorkerCount(Portfolio::MAX_WORKERS).into());
    }
    if workers.iter().any(|options| options.cut.is_some()) {
        return Err(OptionsError::CutInPortfolio.into());
    }
    Ok(())
}

fn panicked(index: usize, panic: &(dyn Any + Send)) -> Error {
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    WorkerError::Panicked(index, message.unwrap_or("no message").into()).into()
}

impl Summary {
    pub(super) fn of(solver: &Solver, solution: Option<Solution>) -> Result<Self, Error> {
        solver.error().cloned().map_or(Ok(()), Err)?;
        Ok(Self {
            status: solver.status(),
            solution,
            objective_bound: solver.objective_bound(),
            real_objective_bound: solver.real_objective_bound(),
            statistics: solver.statistics(),
            history: solver.history(),
            warnings: solver.warnings(),
        })
    }

    /// That of a worker that stopped before it had a solver.
    fn unbuilt(status: Status) -> Self {
        let (solution, objective_bound, real_objective_bound, statistics, history, warnings) = Default::default();
        Self { status, solution, objective_bound, real_objective_bound, statistics, history, warnings }
    }

    fn plus(self, other: Self, is_maximized: bool) -> Self {
        // A worker that was content is why the others were interrupted, so it speaks for them.
        let statuses = [
            Status::Unbounded,
            Status::Satisfied,
            Status::OutOfMemory,
            Status::Interrupted,
            Status::LimitReached,
            Status::Unknown,
        ];
        let status = statuses.into_iter().find(|status| [self.status, other.status].contains(status));
        let bounds = self.objective_bound.into_iter().chain(other.objective_bound);
        let real_bounds = self.real_objective_bound.into_iter().chain(other.real_objective_bound);
        Self {
            status: status.unwrap_or(self.status),
            solution: self.solution.or(other.solution),
            objective_bound: if is_maximized { bounds.min() } else { bounds.max() },
            real_objective_bound: real_bounds.reduce(if is_maximized { f64::min } else { f64::max }),
            statistics: added(self.statistics, &other.statistics),
            history: self.history.merged(other.history),
            warnings: if self.warnings.is_empty() { other.warnings } else { self.warnings },
        }
    }
}

fn added(mut total: Statistics, other: &Statistics) -> Statistics {
    total.solutions += other.solutions;
    total.nodes += other.nodes;
    total.open_nodes += other.open_nodes;
    total.backtracks += other.backtracks;
    total.failures += other.failures;
    total.restarts += other.restarts;
    total.nogoods += other.nogoods;
    total.backjumps += other.backjumps;
    total.propagations += other.propagations;
    total.work += other.work;
    total.lp_pivots += other.lp_pivots;
    total.lp_cuts += other.lp_cuts;
    total.lp_rows = total.lp_rows.max(other.lp_rows);
    total.lp_bound = total.lp_bound.or(other.lp_bound);
    total.max_depth = total.max_depth.max(other.max_depth);
    total.variables = total.variables.max(other.variables);
    total.propagators = total.propagators.max(other.propagators);
    total.clauses = total.clauses.max(other.clauses);
    total.initial_propagation_time = total.initial_propagation_time.max(other.initial_propagation_time);
    total.solve_time = total.solve_time.max(other.solve_time);
    total
}
