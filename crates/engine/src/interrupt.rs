//! Stopping an engine from outside: by its user's flag, or by conditions such as a deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use smart_default::SmartDefault;

/// Propagation tests the conditions about this often, and never after more than so many of its steps.
const POLL_PERIOD: Duration = Duration::from_micros(500);
const LONGEST_STRIDE: u32 = 256;

/// Stops solvers from any thread. Clones share one flag.
///
/// It belongs to you: a solver that stops leaves it as it is, so one flag can stop any number of them. It can be
/// made from a flag that something else sets, such as a signal handler.
#[derive(Clone, Debug, Default, derive_more::From)]
pub struct StopFlag(Arc<AtomicBool>);

impl StopFlag {
    /// Asks for a stop, until [`lower`](Self::lower).
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets the solvers run again.
    pub fn lower(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether a stop is asked for.
    #[inline(always)]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A reason to stop that is too dear to test at every step. Once it is met, it should stay so.
pub trait Condition: Send + Sync {
    /// Whether to stop now.
    fn is_met(&self) -> bool;
}

impl Condition for AtomicBool {
    fn is_met(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

/// When to stop: once a flag is raised, or a condition is met.
#[derive(Clone, Default, derive_more::Debug)]
pub struct Interrupt {
    flag: StopFlag,
    #[debug(skip)]
    conditions: Vec<Arc<dyn Condition>>,
}

/// Some work was given up, because its [`Interrupt`] was due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it was interrupted")]
pub struct Interrupted;

impl Interrupt {
    /// Its flag.
    pub fn flag(&self) -> &StopFlag {
        &self.flag
    }

    /// Makes it due also when `condition` is met.
    pub fn push(&mut self, condition: Arc<dyn Condition>) {
        self.conditions.push(condition);
    }

    /// Takes back the last condition.
    pub fn pop(&mut self) {
        self.conditions.pop();
    }

    /// Whether to stop now. This may read the clock, so ask between steps of a microsecond or more.
    pub fn is_due(&self) -> bool {
        self.flag.is_raised() || self.conditions.iter().any(|condition| condition.is_met())
    }

    /// Fails if it [is due](Self::is_due).
    pub fn check(&self) -> Result<(), Interrupted> {
        if self.is_due() { Err(Interrupted) } else { Ok(()) }
    }
}

impl From<StopFlag> for Interrupt {
    fn from(flag: StopFlag) -> Self {
        Self { flag, conditions: Vec::new() }
    }
}

/// An interrupt for the inner loop of propagation, whose steps take from nanoseconds to seconds.
#[derive(SmartDefault)]
pub(crate) struct Poller {
    pub(crate) interrupt: Interrupt,
    /// The steps until the conditions are next tested, and between two tests.
    #[default(1)]
    countdown: u32,
    #[default(1)]
    stride: u32,
    last_test: Option<Instant>,
}

impl Poller {
    #[inline(always)]
    pub(crate) fn is_due(&mut self) -> bool {
        self.countdown -= 1;
        (self.countdown == 0 && self.test_conditions()) || self.interrupt.flag.is_raised()
    }

    /// Has the conditions tested at the next step.
    pub(crate) fn hasten(&mut self) {
        self.countdown = 1;
    }

    #[cold]
    fn test_conditions(&mut self) -> bool {
        if self.interrupt.conditions.is_empty() {
            self.countdown = u32::MAX;
            return false;
        }
        let now = Instant::now();
        let is_early = self.last_test.replace(now).is_some_and(|last| now - last < POLL_PERIOD);
        let is_due = self.interrupt.is_due();
        self.stride = if is_early && !is_due { (2 * self.stride).min(LONGEST_STRIDE) } else { 1 };
        self.countdown = self.stride;
        is_due
    }
}
