//! Limits on a search.

use std::fmt;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use conche_engine::{FAR, StopFlag};

use crate::goal::Scale;
use crate::memory::{MemoryWatch, resident_bytes};
use crate::{Outcome, State, Statistics};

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
    memory: Option<u64>,
    criterion: Option<Criterion>,
    gaps: Option<Gaps>,
}

/// How near the best value must be to the bound. Either is enough.
#[derive(Clone, Copy, Debug, Default)]
struct Gaps {
    absolute: f64,
    relative: f64,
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

    /// Stops once the whole process has this many bytes in physical memory. From seven eighths of that, the search
    /// sheds learnt clauses and cuts. Unlike the other amounts, this one does not count from the start of the search.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Whether the process is at the limit on [memory](Self::memory) now.
    pub fn is_out_of_memory(&self) -> bool {
        self.memory.is_some_and(|limit| resident_bytes().is_some_and(|resident| resident >= limit))
    }

    /// Stops once `is_met`, which is asked at each node, says so. Only the counts of the tree are fresh.
    pub fn when(self, is_met: impl Fn(&Statistics) -> bool + Send + Sync + 'static) -> Self {
        Self { criterion: Some(Arc::new(is_met)), ..self }
    }

    /// Is content once it is proved that no solution beats the best one by more than `gap`.
    pub fn absolute_gap(self, gap: f64) -> Self {
        Self { gaps: Some(Gaps { absolute: gap, ..self.gaps.unwrap_or_default() }), ..self }
    }

    /// Is content once it is proved that no solution beats the best one by more than this fraction of its magnitude.
    pub fn relative_gap(self, gap: f64) -> Self {
        Self { gaps: Some(Gaps { relative: gap, ..self.gaps.unwrap_or_default() }), ..self }
    }

    /// Tells what is wrong with them, if anything. A gap that is negative or NaN would never be met.
    pub fn check(&self) -> Result<(), String> {
        if self.memory.is_some() && resident_bytes().is_none() {
            return Err("this system does not tell how much memory a process has, so it cannot be limited".into());
        }
        let mut gaps = self.gaps.iter().flat_map(|gaps| [gaps.absolute, gaps.relative]);
        let wrong = gaps.find(|gap| gap.is_nan() || *gap < 0.0);
        wrong.map_or(Ok(()), |gap| Err(format!("a gap must be at least 0, but is {gap}")))
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, solutions, nodes, failures, backtracks, .. } = self;
        let mut fields = f.debug_struct("Limits");
        fields.field("time", time).field("solutions", solutions).field("nodes", nodes);
        fields
            .field("failures", failures)
            .field("backtracks", backtracks)
            .field("memory", &self.memory)
            .field("gaps", &self.gaps)
            .finish_non_exhaustive()
    }
}

/// Limits that have started to count.
pub(crate) struct Running {
    counts: Option<[u64; 4]>,
    /// Whether there is a criterion, a gap or a limit on memory, so that a node without them pays for one test.
    has_conditions: bool,
    criterion: Option<Criterion>,
    gaps: Option<Gaps>,
    memory: Option<MemoryWatch>,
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
        let Limits { criterion, gaps, memory, time, .. } = limits;
        let has_conditions = criterion.is_some() || gaps.is_some() || memory.is_some();
        let (memory, alarm) = (memory.map(MemoryWatch::new), time.map(|time| Alarm::set(time, stop.clone())));
        Self { counts, has_conditions, criterion, gaps, memory, alarm }
    }

    /// Fails with the reason to stop, if there is one.
    #[inline]
    pub(crate) fn enforce(&mut self, state: &mut State, scale: Option<Scale>) -> Result<(), Outcome> {
        if self.has_conditions {
            self.enforce_conditions(state, scale)?;
        }
        let is_reached = |ends| counts(&state.statistics).into_iter().zip(ends).any(|(count, end)| count >= end);
        if self.counts.is_some_and(is_reached) { Err(Outcome::LimitReached) } else { Ok(()) }
    }

    #[cold]
    fn enforce_conditions(&mut self, state: &mut State, scale: Option<Scale>) -> Result<(), Outcome> {
        if self.is_within_gap(state, scale) {
            Err(Outcome::WithinGap)
        } else if self.criterion.as_ref().is_some_and(|is_met| is_met(&state.statistics)) {
            Err(Outcome::LimitReached)
        } else if self.memory.as_mut().is_some_and(|memory| memory.is_reached(state)) {
            Err(Outcome::OutOfMemory)
        } else {
            Ok(())
        }
    }

    /// Whether the best solution is near enough. One that is at its bound is left to end in a proof.
    fn is_within_gap(&self, state: &State, scale: Option<Scale>) -> bool {
        let (Some(gaps), Some(best), Some(bound)) = (self.gaps, state.best(), state.bound()) else { return false };
        let (value, gap) = match scale {
            Some(scale) => (scale(best), scale(best) - scale(bound)),
            None if bound <= -FAR => return false,
            None => (best as f64, best.abs_diff(bound) as f64),
        };
        bound < best && !state.met_invented_bound() && (gap <= gaps.absolute || gap <= gaps.relative * value.abs())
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
