//! Limits on a search.

use std::fmt;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use conche_engine::StopFlag;

use crate::Statistics;

type Criterion = Arc<dyn Fn(&Statistics) -> bool + Send + Sync>;

/// When to stop. Each amount counts from the moment that the search next runs.
///
/// ```
/// # use conche_search::Limits;
/// # use std::time::Duration;
/// let limits = Limits::new().time(Duration::from_secs(10)).failures(100_000);
/// ```
#[derive(Clone, Default)]
pub struct Limits {
    time: Option<Duration>,
    solutions: Option<u64>,
    nodes: Option<u64>,
    failures: Option<u64>,
    backtracks: Option<u64>,
    criterion: Option<Criterion>,
}

impl Limits {
    /// No limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this much wall time, in the middle of a propagation too.
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Stops after this many solutions.
    pub fn solutions(self, count: u64) -> Self {
        Self { solutions: Some(count), ..self }
    }

    /// Stops after this many nodes.
    pub fn nodes(self, count: u64) -> Self {
        Self { nodes: Some(count), ..self }
    }

    /// Stops after this many failures.
    pub fn failures(self, count: u64) -> Self {
        Self { failures: Some(count), ..self }
    }

    /// Stops after this many backtracks.
    pub fn backtracks(self, count: u64) -> Self {
        Self { backtracks: Some(count), ..self }
    }

    /// Stops once `is_met`, which is asked at each node, says so. Only the counts of the tree are fresh.
    pub fn when(self, is_met: impl Fn(&Statistics) -> bool + Send + Sync + 'static) -> Self {
        Self { criterion: Some(Arc::new(is_met)), ..self }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, solutions, nodes, failures, backtracks, .. } = self;
        let mut fields = f.debug_struct("Limits");
        fields.field("time", time).field("solutions", solutions).field("nodes", nodes);
        fields.field("failures", failures).field("backtracks", backtracks).finish_non_exhaustive()
    }
}

/// Limits that have started to count.
pub(crate) struct Running {
    counts: Option<[u64; 4]>,
    criterion: Option<Criterion>,
    alarm: Option<Alarm>,
}

fn counts(statistics: &Statistics) -> [u64; 4] {
    [statistics.solutions, statistics.nodes, statistics.failures, statistics.backtracks]
}

impl Running {
    pub(crate) fn start(limits: Limits, statistics: &Statistics, stop: &StopFlag) -> Self {
        let (amounts, now) = ([limits.solutions, limits.nodes, limits.failures, limits.backtracks], counts(statistics));
        let ends =
            std::array::from_fn(|index| amounts[index].map_or(u64::MAX, |amount| now[index].saturating_add(amount)));
        let counts = amounts.iter().any(Option::is_some).then_some(ends);
        Self { counts, criterion: limits.criterion, alarm: limits.time.map(|time| Alarm::set(time, stop.clone())) }
    }

    #[inline]
    pub(crate) fn is_reached(&self, statistics: &Statistics) -> bool {
        self.counts.is_some_and(|ends| counts(statistics).iter().zip(ends).any(|(&count, end)| count >= end))
            || self.criterion.as_ref().is_some_and(|is_met| is_met(statistics))
    }

    pub(crate) fn is_out_of_time(&self) -> bool {
        self.alarm.as_ref().is_some_and(|alarm| lock(&alarm.bell).has_rung)
    }

    /// Says whether the deadline may raise the stop flag. Between runs it must not, since others obey the flag too.
    pub(crate) fn arm(&self, is_armed: bool) {
        let Some(alarm) = &self.alarm else { return };
        let mut bell = lock(&alarm.bell);
        bell.is_armed = is_armed;
        match (bell.has_rung, is_armed) {
            (true, true) => bell.stop.raise(),
            (true, false) => bell.stop.lower(),
            (false, _) => {}
        }
    }
}

/// A thread that raises the stop flag at the deadline, so that the search never reads the clock.
struct Alarm {
    bell: Arc<Mutex<Bell>>,
    sleeper: Option<(Sender<()>, JoinHandle<()>)>,
}

struct Bell {
    has_rung: bool,
    is_armed: bool,
    stop: StopFlag,
}

fn lock(bell: &Mutex<Bell>) -> MutexGuard<'_, Bell> {
    bell.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Alarm {
    fn set(time: Duration, stop: StopFlag) -> Self {
        let bell = Arc::new(Mutex::new(Bell { has_rung: time.is_zero(), is_armed: false, stop }));
        if time.is_zero() {
            return Self { bell, sleeper: None };
        }
        let ((cancel, cancelled), shared) = (mpsc::channel(), Arc::clone(&bell));
        let sleeper = thread::spawn(move || {
            if cancelled.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                let mut bell = lock(&shared);
                bell.has_rung = true;
                if bell.is_armed {
                    bell.stop.raise();
                }
            }
        });
        Self { bell, sleeper: Some((cancel, sleeper)) }
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        if let Some((cancel, sleeper)) = self.sleeper.take() {
            drop(cancel);
            let _ = sleeper.join();
        }
    }
}
