//! Limits on a search.

use std::sync::Arc;
use std::time::Duration;

use conche_engine::FAR;

use crate::goal::Scale;
use crate::watch::{Watch, resident_bytes};
use crate::{Outcome, State, Statistics};

type Criterion = Arc<dyn Fn(&Statistics) -> bool + Send + Sync>;

/// When to stop. Each amount counts from the moment that the search next runs.
///
/// Whatever they say, a search also stops before the machine, its container or its address space runs out of memory.
///
/// ```
/// # use conche_search::Limits;
/// # use std::time::Duration;
/// let limits = Limits::new().time(Duration::from_secs(10)).failures(100_000);
/// ```
#[derive(Clone, Default, derive_more::Debug)]
pub struct Limits {
    time: Option<Duration>,
    solutions: Option<u64>,
    nodes: Option<u64>,
    failures: Option<u64>,
    backtracks: Option<u64>,
    memory: Option<u64>,
    #[debug(skip)]
    criterion: Option<Criterion>,
    gaps: Option<Gaps>,
}

/// Why limits cannot be obeyed.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LimitsError {
    /// Memory is limited on a system that does not measure it.
    #[error("this system does not tell how much memory a process has, so it cannot be limited")]
    UnmeasuredMemory,
    /// A gap is negative or NaN, and would never be met.
    #[error("a gap must be at least 0, but is {0}")]
    Gap(f64),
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

    /// The limit on [time](Self::time), if there is one.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time
    }

    /// Only the limit on memory.
    pub fn on_memory_alone(&self) -> Self {
        Self { memory: self.memory, ..Self::default() }
    }

    /// Starts to count time and memory, for work that is no search.
    pub fn watch(&self) -> Arc<Watch> {
        Arc::new(Watch::start(self.time, self.memory))
    }

    /// Stops once `is_met`, which is asked at each node, says so.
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

    /// Tells what is wrong with them, if anything.
    pub fn check(&self) -> Result<(), LimitsError> {
        if self.memory.is_some() && resident_bytes().is_none() {
            return Err(LimitsError::UnmeasuredMemory);
        }
        let mut gaps = self.gaps.iter().flat_map(|gaps| [gaps.absolute, gaps.relative]);
        gaps.find(|gap| gap.is_nan() || *gap < 0.0).map_or(Ok(()), |gap| Err(LimitsError::Gap(gap)))
    }
}

/// The limits that are tested at each node, once they have started to count.
pub(crate) struct Running {
    counts: Option<[u64; 4]>,
    /// Whether there is a criterion or a gap, so that a node without them pays for one test.
    has_conditions: bool,
    criterion: Option<Criterion>,
    gaps: Option<Gaps>,
}

fn counts(statistics: &Statistics) -> [u64; 4] {
    [statistics.solutions, statistics.nodes, statistics.failures, statistics.backtracks]
}

impl Running {
    pub(crate) fn start(limits: Limits, statistics: &Statistics) -> Self {
        let (amounts, now) = ([limits.solutions, limits.nodes, limits.failures, limits.backtracks], counts(statistics));
        let ends =
            std::array::from_fn(|index| amounts[index].map_or(u64::MAX, |amount| now[index].saturating_add(amount)));
        let counts = amounts.iter().any(Option::is_some).then_some(ends);
        let Limits { criterion, gaps, .. } = limits;
        Self { counts, has_conditions: criterion.is_some() || gaps.is_some(), criterion, gaps }
    }

    /// Fails with the reason to stop, if there is one.
    #[inline]
    pub(crate) fn enforce(&self, state: &State, scale: Option<&Scale>) -> Result<(), Outcome> {
        if self.has_conditions {
            self.enforce_conditions(state, scale)?;
        }
        let is_reached = |ends| counts(&state.statistics).into_iter().zip(ends).any(|(count, end)| count >= end);
        if self.counts.is_some_and(is_reached) { Err(Outcome::LimitReached) } else { Ok(()) }
    }

    #[cold]
    fn enforce_conditions(&self, state: &State, scale: Option<&Scale>) -> Result<(), Outcome> {
        if self.is_within_gap(state, scale) {
            Err(Outcome::WithinGap)
        } else if self.criterion.as_ref().is_some_and(|is_met| is_met(&state.statistics())) {
            Err(Outcome::LimitReached)
        } else {
            Ok(())
        }
    }

    /// Whether the best solution is near enough. One that is at its bound is left to end in a proof.
    fn is_within_gap(&self, state: &State, scale: Option<&Scale>) -> bool {
        let (Some(gaps), Some(best), Some(bound)) = (self.gaps, state.best(), state.bound()) else { return false };
        let (value, gap) = match scale {
            Some(scale) => (scale(best), scale(best) - scale(bound)),
            None if bound <= -FAR => return false,
            None => (best as f64, best.abs_diff(bound) as f64),
        };
        bound < best && !state.met_invented_bound() && (gap <= gaps.absolute || gap <= gaps.relative * value.abs())
    }
}
