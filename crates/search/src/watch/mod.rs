//! The limits that also hold in the middle of a propagation: those on time and on memory.

mod memory;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use conche_engine::Condition;

pub(crate) use self::memory::resident_bytes;
use self::memory::{Gauge, Pressure};
use crate::Outcome;

/// The [limits](crate::Limits::watch) on time and memory, once they have started to count. It is a condition for an
/// [`Interrupt`](conche_engine::Interrupt), so it stops only those who were given it.
#[derive(Debug)]
pub struct Watch {
    start: Instant,
    time: Option<Duration>,
    gauge: Mutex<Gauge>,
    pub(crate) is_short_of_memory: AtomicBool,
}

impl Watch {
    pub(crate) fn start(time: Option<Duration>, memory: Option<u64>) -> Self {
        let gauge = Mutex::new(Gauge::new(memory));
        Self { start: Instant::now(), time, gauge, is_short_of_memory: AtomicBool::new(false) }
    }

    /// One that finds memory short or plenty, whatever the process has.
    #[cfg(test)]
    pub(crate) fn stuck(is_short_of_memory: bool) -> Self {
        let gauge = Gauge::stuck_at(if is_short_of_memory { Pressure::High } else { Pressure::Low });
        Self { gauge: Mutex::new(gauge), ..Self::start(None, None) }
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
