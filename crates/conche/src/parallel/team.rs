//! Running the workers' threads: starting them, stopping them, and adding up what they did.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::{Portfolio, Summary};
use crate::{Error, Model, Options, Solution, Solver, Statistics, Status, StopFlag};

const POLL: Duration = Duration::from_millis(2);
/// Lowering is recursive, so a worker has no less stack than a main thread.
const STACK_SIZE: usize = 16 << 20;

/// Builds a solver for each of `workers` on a thread of its own, and gives it to `work` with its index.
///
/// All are stopped once `is_over` is set, the first one's stop flag is raised, or one has failed. The summary has a
/// proof only if each worker has one.
pub(super) fn run(
    model: &Model,
    workers: &[Options],
    is_over: &AtomicBool,
    work: impl Fn(usize, Solver) -> Result<Summary, Error> + Sync,
) -> Result<Summary, Error> {
    check(workers)?;
    let stop = workers[0].stop.clone().unwrap_or_default();
    // A solver lowers its flag when it stops, so they cannot share one.
    let flags: Vec<StopFlag> = workers.iter().map(|_| StopFlag::default()).collect();
    let mut ends = Vec::new();
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for (index, (options, flag)) in workers.iter().zip(&flags).enumerate() {
            let options = Options { recorded: workers[0].recorded.clone(), ..options.clone() };
            let options = options.stop_flag(flag.clone()).interruptible_build(true);
            let (sender, work) = (sender.clone(), &work);
            let body = move || {
                let end = catch_unwind(AssertUnwindSafe(|| match model.solver_with(options) {
                    Err(Error::Interrupted) => Ok(Summary::unbuilt(Status::Interrupted)),
                    Err(Error::OutOfMemory) => Ok(Summary::unbuilt(Status::OutOfMemory)),
                    solver => work(index, solver?),
                }));
                let _ = sender.send((index, end.unwrap_or_else(|panic| Err(panicked(index, &*panic)))));
            };
            let builder = thread::Builder::new().name(format!("conche worker {index}")).stack_size(STACK_SIZE);
            if let Err(error) = builder.spawn_scoped(scope, body) {
                ends.push((index, Err(Error::Worker(format!("worker {index} cannot start: {error}")))));
                break;
            }
        }
        drop(sender);
        loop {
            if stop.is_raised() || is_over.load(Ordering::Relaxed) || ends.iter().any(|(_, end)| end.is_err()) {
                flags.iter().for_each(StopFlag::raise);
            }
            match receiver.recv_timeout(POLL) {
                Ok(end) => ends.push(end),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
    });
    ends.sort_by_key(|&(index, _)| index);
    let summaries = ends.into_iter().map(|(_, end)| end).collect::<Result<Vec<_>, _>>()?;
    let total = summaries.into_iter().reduce(|total, next| total.plus(next, model.is_maximized()));
    let total = total.expect("there is a worker");
    if matches!(total.status, Status::Interrupted | Status::OutOfMemory) {
        stop.lower();
    }
    Ok(total)
}

fn check(workers: &[Options]) -> Result<(), Error> {
    if !(1..=Portfolio::MAX_WORKERS).contains(&workers.len()) {
        return Err(Error::Options(format!("a portfolio has from 1 to {} workers", Portfolio::MAX_WORKERS)));
    }
    if workers.iter().any(|options| options.cut.is_some()) {
        return Err(Error::Options("the workers of a portfolio share one bound, so none can have a cut".into()));
    }
    Ok(())
}

fn panicked(index: usize, panic: &(dyn Any + Send)) -> Error {
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    Error::Worker(format!("worker {index} panicked: {}", message.unwrap_or("no message")))
}

impl Summary {
    pub(super) fn of(solver: &Solver, solution: Option<Solution>) -> Result<Self, Error> {
        solver.error().cloned().map_or(Ok(()), Err)?;
        Ok(Self {
            status: solver.status(),
            solution,
            objective_bound: solver.objective_bound(),
            statistics: solver.statistics(),
            history: solver.history(),
            warnings: solver.warnings(),
        })
    }

    /// That of a worker that stopped before it had a solver.
    fn unbuilt(status: Status) -> Self {
        let (solution, objective_bound, statistics, history, warnings) = Default::default();
        Self { status, solution, objective_bound, statistics, history, warnings }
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
        Self {
            status: status.unwrap_or(self.status),
            solution: self.solution.or(other.solution),
            objective_bound: if is_maximized { bounds.min() } else { bounds.max() },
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
