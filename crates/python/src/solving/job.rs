//! A search in progress, as Python sees it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use conche::WorkerError;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::channel::End;
use super::lines::Lines;
use super::{Channel, Reason, Request, State};
use crate::errors::exception;
use crate::history::History;
use crate::solution::{Solution, Value};

/// How often the waiting thread looks for a signal.
const POLL: Duration = Duration::from_millis(10);
/// How long a stopped search may take to report. After that it is left to end by itself.
const GRACE: Duration = Duration::from_millis(100);
/// The same for one that hands over what it has found only at its end.
const LONG_GRACE: Duration = Duration::from_secs(60);
/// Lowering is recursive, so it gets no less stack than on a main thread.
const STACK_SIZE: usize = 16 << 20;

/// How a search ended. The fields are those of [`End`].
#[pyclass(module = "conche._native", frozen, get_all)]
pub(crate) struct Report {
    status: String,
    bound: Option<Value>,
    counts: [(&'static str, u64); 5],
    history: Py<History>,
    assumptions: Vec<usize>,
    rules: Option<Vec<String>>,
    is_minimal: bool,
    solutions: Vec<Py<Solution>>,
    boxes: Vec<Vec<(f64, f64)>>,
    tree: Option<String>,
    warnings: Vec<String>,
}

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Job {
    channel: Arc<Channel>,
    deadline: Option<Instant>,
    grace: Duration,
    /// The lines of the log, and what is called with each.
    log: Option<(Arc<Lines>, Py<PyAny>)>,
}

impl Job {
    pub(crate) fn start(
        state: Arc<Mutex<State>>,
        request: Request,
        channel: Arc<Channel>,
        emit: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let deadline = request.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let grace = if request.goal.reports_at_its_end() { LONG_GRACE } else { GRACE };
        let log = emit.map(|emit| (Arc::<Lines>::default(), emit));
        let logger = log.as_ref().map(|(lines, _)| Arc::clone(lines) as _);
        let job = Self { channel: Arc::clone(&channel), deadline, grace, log };
        let body = move || {
            let fault = |cause: &str| Err(WorkerError::Panicked(0, cause.into()).into());
            let search = || {
                let Ok(mut state) = state.lock() else { return channel.finish(fault("an earlier call panicked")) };
                // The end is told under the lock, so the stop flag is free before the next search begins.
                channel.finish(match channel.begin() {
                    Ok(()) => request.run(&mut state, &channel, logger),
                    Err(reason) => Ok(End::new(reason.status())),
                });
            };
            if let Err(panic) = catch_unwind(AssertUnwindSafe(search)) {
                let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
                channel.finish(fault(cause.unwrap_or("a panic")));
            }
        };
        thread::Builder::new().name("conche".into()).stack_size(STACK_SIZE).spawn(body)?;
        Ok(job)
    }

    fn emit_lines(&self, py: Python<'_>) -> PyResult<()> {
        let Some((lines, emit)) = &self.log else { return Ok(()) };
        lines.take().into_iter().try_for_each(|line| emit.call1(py, (line,)).map(drop))
    }

    fn check(&self) -> PyResult<()> {
        if self.channel.board().is_displaced {
            return Err(PyRuntimeError::new_err("the search has ended, since its solver was changed or solved again"));
        }
        Ok(())
    }
}

#[pymethods]
impl Job {
    /// The next solution that is handed over, or nothing once the search is over.
    fn next(&self, py: Python<'_>) -> PyResult<Option<Solution>> {
        loop {
            self.check()?;
            if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                self.channel.cancel(Reason::TimeLimit);
            }
            let mut board = self.channel.board();
            if !board.queue.is_empty() || board.end.is_some() {
                let solution = board.queue.pop_front().map(Solution);
                drop(board);
                return self.emit_lines(py).map(|()| solution);
            }
            let is_stopped = board.reason.is_some();
            drop(board);
            py.detach(|| if is_stopped { self.channel.settle(self.grace) } else { self.channel.ask(POLL) });
            self.emit_lines(py)?;
            py.check_signals()?;
        }
    }

    /// Stops the search, and gives it a moment to report.
    fn stop(&self, py: Python<'_>) -> PyResult<()> {
        self.channel.cancel(Reason::Enough);
        py.detach(|| self.channel.settle(self.grace));
        self.emit_lines(py)
    }

    /// The last solution that was found, whether or not it was handed over.
    fn latest(&self) -> Option<Solution> {
        self.channel.board().latest.clone().map(Solution)
    }

    /// How the search ended. One that was left to end by itself has no counts and no history.
    fn report(&self, py: Python<'_>) -> PyResult<Report> {
        let board = self.channel.board();
        let status = board.reason.unwrap_or(Reason::Enough).status();
        // A proof is of no use to a caller that has not seen all the solutions before it.
        let end = match board.end.clone() {
            Some(Ok(end)) if !board.queue.is_empty() => End { status, ..end },
            end => end.unwrap_or(Ok(End::new(status))).map_err(exception)?,
        };
        let counts = [
            ("solutions", end.statistics.solutions),
            ("nodes", end.statistics.nodes),
            ("failures", end.statistics.failures),
            ("restarts", end.statistics.restarts),
            ("propagations", end.statistics.propagations),
        ];
        drop(board);
        let End { status, bound, history, assumptions, rules, is_minimal, solutions, boxes, tree, warnings, .. } = end;
        let solutions = solutions.into_iter().map(|it| Py::new(py, Solution(it))).collect::<PyResult<_>>()?;
        let (status, history) = (format!("{status:?}"), Py::new(py, History(history))?);
        Ok(Report { status, bound, counts, history, assumptions, rules, is_minimal, solutions, boxes, tree, warnings })
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.channel.cancel(Reason::Enough);
    }
}
