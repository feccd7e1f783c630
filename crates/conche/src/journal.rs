//! The live log of a solve. The workers of a portfolio share one, so that it tells only what is news to all of them.

use std::fmt::Arguments;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use log::{Level, Log, Metadata, Record};

use crate::{History, Status};

const TARGET: &str = "conche";
/// A bound may creep by thousands of steps in a second. Of those that one technique proves within this time, the last
/// is told.
const PAUSE_BETWEEN_BOUNDS: Duration = Duration::from_millis(100);
/// A listing tells so many solutions one by one, and after that whenever their number has doubled.
const LISTED_ONE_BY_ONE: u64 = 16;

/// The logger that the program has given the `log` crate.
pub(crate) struct SharedLogger;

impl Log for SharedLogger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= log::max_level() && log::logger().enabled(metadata)
    }

    fn log(&self, record: &Record<'_>) {
        log::logger().log(record);
    }

    fn flush(&self) {
        log::logger().flush();
    }
}

/// A value of the objective.
#[derive(Clone, Debug)]
pub(crate) struct Value {
    /// Less is better.
    pub(crate) rank: i64,
    pub(crate) text: String,
}

/// Gives the text of a bound, from its rank.
pub(crate) type Show = Box<dyn Fn(i64) -> String + Send>;

#[derive(Clone, Copy)]
struct Bound {
    rank: i64,
    technique: &'static str,
    time: Duration,
}

pub(crate) struct Journal(Mutex<Page>);

struct Page {
    logger: Option<Arc<dyn Log>>,
    start: Instant,
    has_told_build: bool,
    has_ended: bool,
    solutions: u64,
    best: Option<i64>,
    show: Option<Show>,
    told_bound: Option<Bound>,
    /// A better one, which waits for the pause to end.
    held_bound: Option<Bound>,
}

impl Page {
    fn write(&self, line: Arguments<'_>) {
        let metadata = Metadata::builder().level(Level::Info).target(TARGET).build();
        if let Some(logger) = self.logger.as_ref().filter(|logger| logger.enabled(&metadata)) {
            logger.log(&Record::builder().metadata(metadata).args(line).build());
        }
    }

    fn release_bound(&mut self) {
        let Some((bound, show)) = self.held_bound.take().zip(self.show.as_ref()) else { return };
        let (text, seconds) = (show(bound.rank), bound.time.as_secs_f64());
        self.write(format_args!("bound {text} after {seconds:.3} s, by {}", bound.technique));
        self.told_bound = Some(bound);
    }
}

impl Journal {
    pub(crate) fn new(logger: Option<Arc<dyn Log>>, start: Instant) -> Self {
        let (best, show, told_bound, held_bound) = Default::default();
        Self(Mutex::new(Page {
            logger,
            start,
            has_told_build: false,
            has_ended: false,
            solutions: 0,
            best,
            show,
            told_bound,
            held_bound,
        }))
    }

    fn page(&self) -> MutexGuard<'_, Page> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn set_logger(&self, logger: Option<Arc<dyn Log>>) {
        self.page().logger = logger;
    }

    /// Tells how a solver was built, unless another worker has.
    pub(crate) fn built(&self, lines: impl Iterator<Item = String>) {
        let mut page = self.page();
        if !std::mem::replace(&mut page.has_told_build, true) {
            lines.for_each(|line| page.write(format_args!("{line}")));
        }
    }

    /// Turns to a new objective, or to none. After an end, that starts a new solve.
    pub(crate) fn begin(&self, show: Option<Show>) {
        let mut page = self.page();
        page.release_bound();
        page.show = show;
        page.best = None;
        page.told_bound = None;
        if std::mem::take(&mut page.has_ended) {
            page.start = Instant::now();
            page.solutions = 0;
        }
    }

    /// Like [`begin`](Self::begin), for a worker, which may come after the others have found something.
    pub(crate) fn join(&self, show: Option<Show>) {
        self.page().show = show;
    }

    pub(crate) fn resume(&self) {
        self.page().has_ended = false;
    }

    /// Notes a bound, and tells whether one is held back for a later call.
    pub(crate) fn bound(&self, rank: i64, technique: &'static str) -> bool {
        let mut page = self.page();
        let time = page.start.elapsed();
        // A search that has ruled out every better solution has a bound beyond the best.
        let rank = page.best.map_or(rank, |best| rank.min(best));
        if page.held_bound.or(page.told_bound).is_none_or(|known| rank > known.rank) {
            if page.held_bound.is_some_and(|held| held.technique != technique) {
                page.release_bound();
            }
            page.held_bound = Some(Bound { rank, technique, time });
        }
        if page.told_bound.is_none_or(|told| time >= told.time + PAUSE_BETWEEN_BOUNDS) {
            page.release_bound();
        }
        page.held_bound.is_some()
    }

    pub(crate) fn solution(&self, value: Option<Value>, technique: &str, failures: u64) {
        let mut page = self.page();
        if value.as_ref().zip(page.best).is_some_and(|(value, best)| value.rank > best) {
            return;
        }
        page.release_bound();
        page.solutions += 1;
        page.best = value.as_ref().map(|value| value.rank);
        let (count, seconds) = (page.solutions, page.start.elapsed().as_secs_f64());
        if value.is_some() || count <= LISTED_ONE_BY_ONE || count.is_power_of_two() {
            let objective = value.map_or(String::new(), |value| format!(", objective {}", value.text));
            page.write(format_args!(
                "solution {count} after {seconds:.3} s and {failures} failures{objective}, by {technique}"
            ));
        }
    }

    /// Tells how the solve has ended, unless it has told that.
    pub(crate) fn end(&self, status: Status, history: &History) {
        let mut page = self.page();
        if !std::mem::replace(&mut page.has_ended, true) {
            page.release_bound();
            page.write(format_args!("{} after {:.3} s", ending(status), page.start.elapsed().as_secs_f64()));
            history.to_string().lines().for_each(|line| page.write(format_args!("{line}")));
        }
    }
}

fn ending(status: Status) -> &'static str {
    match status {
        Status::Satisfied => "satisfied",
        Status::Complete => "complete",
        Status::Infeasible => "proved infeasible",
        Status::Unbounded => "proved unbounded",
        // A caller may keep its time limit by the stop flag.
        Status::LimitReached | Status::Interrupted => "stopped",
        Status::OutOfMemory => "out of memory",
        Status::Faulty => "failed",
        Status::Unknown => "ended without a proof",
    }
}
