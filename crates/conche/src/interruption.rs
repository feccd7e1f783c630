//! Giving up the building of a solver, at the stop flag or at a limit.

use std::sync::Arc;
use std::time::Duration;

use conche_engine::{Engine, Interrupt};
use conche_search::{Outcome, Watch};

use crate::{Error, Limits};

/// A build may always take this long, so that a tiny limit on a small model ends in a status and not in an error.
const LEAST_TIME: Duration = Duration::from_millis(100);

/// What ends one build.
pub(crate) struct Interruption {
    watch: Arc<Watch>,
    pub(crate) interrupt: Interrupt,
}

impl Interruption {
    pub(crate) fn start(mut interrupt: Interrupt, limits: Limits) -> Self {
        let watch = match limits.time_limit() {
            Some(time) => limits.time(time.max(LEAST_TIME)).watch(),
            None => limits.watch(),
        };
        interrupt.push(watch.clone());
        Self { watch, interrupt }
    }

    /// An empty engine that obeys it, until [`finish`](Self::finish).
    pub(crate) fn engine(&self) -> Engine {
        let mut engine = Engine::new();
        *engine.interrupt_mut() = self.interrupt.clone();
        engine
    }

    /// Why the build was interrupted.
    pub(crate) fn cause(&self) -> Error {
        match self.watch.outcome() {
            Some(Outcome::OutOfMemory) => Error::OutOfMemory,
            Some(_) => Error::OutOfTime,
            None => Error::Interrupted,
        }
    }

    pub(crate) fn blame(&self, error: conche_lower::Error) -> Error {
        match error {
            conche_lower::Error::Model(error) => error.into(),
            conche_lower::Error::Interrupted(_) => self.cause(),
        }
    }

    /// Fails if a step may have been cut short. The engine is left to the limits of each solve.
    pub(crate) fn finish(self, engine: &mut Engine) -> Result<(), Error> {
        engine.interrupt_mut().pop();
        self.interrupt.check().map_err(|_| self.cause())
    }
}
