//! What the solving thread and the waiting thread tell each other.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use conche::{Error, History, Solution, Statistics, Status, StopFlag};

use crate::solution::Value;

/// How many solutions a listing may find before they are asked for. Taking turns on each would be much slower.
const MOST_AHEAD: u64 = 64;

/// Why a search is stopped from outside.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reason {
    TimeLimit,
    Interrupt,
    /// No more solutions are wanted.
    Enough,
    /// The solver is needed for something else.
    Displaced,
}

impl Reason {
    pub(super) fn status(self) -> Status {
        match self {
            Self::TimeLimit => Status::LimitReached,
            Self::Enough => Status::Satisfied,
            Self::Interrupt | Self::Displaced => Status::Interrupted,
        }
    }
}

/// How a search ended.
#[derive(Clone)]
pub(super) struct End {
    pub(super) status: Status,
    pub(super) bound: Option<Value>,
    pub(super) statistics: Statistics,
    pub(super) history: History,
    /// The places of the assumptions to blame.
    pub(super) assumptions: Vec<usize>,
    /// The names of the constraints to blame or to give up.
    pub(super) rules: Option<Vec<String>>,
    pub(super) is_minimal: bool,
    /// What a search for several objectives or several solutions has found.
    pub(super) solutions: Vec<Solution>,
    /// For each box, the ends of each variable that was asked for.
    pub(super) boxes: Vec<Vec<(f64, f64)>>,
    pub(super) tree: Option<String>,
    pub(super) warnings: Vec<String>,
}

impl End {
    pub(super) fn new(status: Status) -> Self {
        let (bound, statistics, history, assumptions, rules, solutions, boxes, tree, warnings) = Default::default();
        let is_minimal = false;
        Self { status, bound, statistics, history, assumptions, rules, is_minimal, solutions, boxes, tree, warnings }
    }
}

#[derive(Default)]
pub(super) struct Board {
    pub(super) queue: VecDeque<Solution>,
    /// One that came after the search was left to end by itself.
    pub(super) late: Option<Solution>,
    pub(super) latest: Option<Solution>,
    pub(super) end: Option<Result<End, Error>>,
    pub(super) reason: Option<Reason>,
    pub(super) is_displaced: bool,
    /// Whether the stop flag is this search's to raise. All the searches of one solver share it.
    is_running: bool,
    may_run_ahead: bool,
    found: u64,
    /// The search pauses once it has found so many solutions.
    wanted: u64,
}

pub(crate) struct Channel {
    board: Mutex<Board>,
    changed: Condvar,
    stop: StopFlag,
    /// Whether each solution is handed over, and not only the last.
    streams: bool,
}

impl Channel {
    pub(crate) fn new(stop: StopFlag, streams: bool) -> Self {
        Self { board: Mutex::default(), changed: Condvar::new(), stop, streams }
    }

    pub(super) fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stops the search, unless it has ended. The first reason stands.
    pub(crate) fn cancel(&self, reason: Reason) {
        let mut board = self.board();
        board.is_displaced |= reason == Reason::Displaced;
        if board.end.is_none() {
            board.reason.get_or_insert(reason);
        }
        if board.is_running {
            self.stop.raise();
        }
        self.changed.notify_all();
    }

    /// Lets the search go on to a further solution, and waits a while for that or for its end.
    pub(super) fn ask(&self, patience: Duration) {
        let mut board = self.board();
        if self.streams && board.queue.is_empty() && board.wanted <= board.found {
            board.wanted = board.found + 1 + if board.may_run_ahead { (board.found / 2).min(MOST_AHEAD) } else { 0 };
            self.changed.notify_all();
        }
        drop(self.changed.wait_timeout_while(board, patience, |board| board.queue.is_empty() && board.end.is_none()));
    }

    /// Waits a while for a stopped search to end. After that it is left to end by itself, and is no longer heard.
    pub(super) fn settle(&self, patience: Duration) {
        drop(self.changed.wait_timeout_while(self.board(), patience, |board| board.end.is_none()));
        let mut board = self.board();
        let status = board.reason.unwrap_or(Reason::Enough).status();
        board.end.get_or_insert(Ok(End::new(status)));
    }

    /// Waits until the first solution is asked for, and tells whether the search is to run.
    pub(super) fn begin(&self) -> Result<(), Reason> {
        let mut board = self.paused(self.board());
        board.reason.map_or(Ok(()), Err)?;
        self.stop.lower();
        board.is_running = true;
        Ok(())
    }

    /// The search for a better solution may take very long, so only a listing runs ahead.
    pub(super) fn offer(&self, solution: &Solution) -> ControlFlow<()> {
        let mut board = self.board();
        if board.end.is_some() {
            board.late.get_or_insert_with(|| solution.clone());
            return ControlFlow::Break(());
        }
        board.may_run_ahead = solution.objective().is_none() && solution.real_objective().is_none();
        board.latest = Some(solution.clone());
        board.found += 1;
        if self.streams {
            board.queue.push_back(solution.clone());
            self.changed.notify_all();
        }
        if self.paused(board).reason.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn paused<'a>(&self, board: MutexGuard<'a, Board>) -> MutexGuard<'a, Board> {
        let is_paused = |board: &mut Board| self.streams && board.reason.is_none() && board.found >= board.wanted;
        self.changed.wait_while(board, is_paused).unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn finish(&self, mut end: Result<End, Error>) {
        let mut board = self.board();
        if let (Ok(End { status, .. }), Some(reason)) = (&mut end, board.reason)
            && matches!(status, Status::Satisfied | Status::Interrupted | Status::LimitReached)
        {
            *status = reason.status();
        }
        if std::mem::take(&mut board.is_running) {
            self.stop.lower();
        }
        board.end.get_or_insert(end);
        self.changed.notify_all();
    }
}
