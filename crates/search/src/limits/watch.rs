//! The limits that also hold in the middle of a propagation: those on time and on memory.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use conche_engine::Condition;

use super::memory::{Gauge, Pressure};
use crate::Outcome;

/// The [limits](super::Limits::watch) on time and memory, once they have started to count. It is a condition for an
/// [`Interrupt`](conche_engine::Interrupt), so it stops only those who were given it.
#[derive(Debug)]
pub struct Watch {
    start: Instant,
    time: Option<Duration>,
    gauge: Mutex<Gauge>,
    pub(crate) is_short_of_memory: AtomicBool,
}

impl Watch {
    pub(super) fn start(time: Option<Duration>, memory: Option<u64>) -> Self {
        let gauge = Mutex::new(Gauge::new(memory));
        Self { start: Instant::now(), time, gauge, is_short_of_memory: AtomicBool::new(false) }
    }

    /// [`Outcome::OutOfMemory`] or [`Outcome::LimitReached`], once a limit has been reached.
    pub fn outcome(&self) -> Option<Outcome> {
        let now = self.start.elapsed();
        let pressure = self.gauge.lock().unwrap_or_else(PoisonError::into_inner).read(now);
        self.is_short_of_memory.store(pressure >= Pressure::High, Ordering::Relaxed);
        if pressure == Pressure::Exhausted {
            return Some(Outcome::OutOfMemory);
        }
        self.time.is_some_and(|time| now >= time).then_some(Outcome::LimitReached)
    }
}

impl Condition for Watch {
    fn is_met(&self) -> bool {
        self.outcome().is_some()
    }
}

#[cfg(test)]
mod tests {
    use conche_engine::Engine;

    use super::{Gauge, Pressure};
    use crate::learn::ClauseLearning;
    use crate::{Goal, Limits, Search, Verdict};

    /// The clauses that are kept after some failures on one pigeon too many.
    fn clauses_kept(pressure: Pressure) -> usize {
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let pigeons: Vec<_> = (0..12).map(|_| poster.new_int(1..=11)).collect();
        for (place, pigeon) in pigeons.iter().enumerate() {
            for other in &pigeons[..place] {
                (1..=11).for_each(|hole| poster.clause([pigeon.ne(hole), other.ne(hole)]));
            }
        }
        let mut search = Search::new(engine);
        search.set_learner(Box::new(ClauseLearning::new()));
        search.set_limits(Limits::new().failures(3500));
        // This starts the limits, and with them the watch.
        search.look_below(|_| ());
        *search.state().watch.gauge.lock().unwrap() = Gauge::stuck_at(pressure);
        search.begin(Goal::satisfy());
        search.advance(Verdict::accept);
        search.state().learnt_count()
    }

    #[test]
    fn learnt_clauses_are_shed_when_memory_is_short() {
        assert!(clauses_kept(Pressure::Low) > 3000);
        assert!(clauses_kept(Pressure::High) < 1200);
    }
}
