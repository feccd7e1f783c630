//! The thread that makes sure the program ends in time.
//!
//! At a limit on time or memory, or on a signal, the solver is asked to stop. If it is busy with something that cannot be
//! interrupted, such as reading a large file, the watchdog gives out what is known and ends the process.

use std::sync::Once;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use conche::{Limits, StopFlag};

use crate::failure::tell;
use crate::signals;

const POLL: Duration = Duration::from_millis(10);
/// How long the solver has to stop by itself, and so to give its statistics.
const GRACE: Duration = Duration::from_millis(100);

/// The end of a time limit in milliseconds, where 0 means none.
pub(crate) fn deadline(start: Instant, millis: Option<u64>) -> Option<Instant> {
    start.checked_add(Duration::from_millis(millis.filter(|&millis| millis > 0)?))
}

/// Says why the search ends. The solver and the watchdog may both notice, so it is said only once.
pub(crate) fn tell_out_of_memory() {
    static TOLD: Once = Once::new();
    TOLD.call_once(|| tell("stopped at the memory limit"));
}

/// Starts the watchdog, and returns the flag that it raises. It calls `poll` while it waits, and `end`, which must
/// exit, if the flag is not obeyed. Of `limits`, it heeds the one on memory.
pub(crate) fn watch(
    deadline: Option<Instant>,
    limits: Limits,
    poll: impl Fn() + Send + 'static,
    end: impl FnOnce() + Send + 'static,
) -> Result<StopFlag> {
    signals::catch()?;
    let stop = StopFlag::default();
    let (flag, memory) = (stop.clone(), limits.on_memory_alone().watch());
    thread::Builder::new().spawn(move || {
        while signals::caught().is_none() && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            if memory.outcome().is_some() {
                tell_out_of_memory();
                break;
            }
            thread::sleep(POLL);
            poll();
        }
        flag.raise();
        thread::sleep(GRACE);
        end();
    })?;
    Ok(stop)
}

/// For a command that has no answer to save: a signal ends it as it would anyway, but only after `clean_up`.
pub(crate) fn before_signal(clean_up: impl FnOnce() + Send + 'static) -> Result<()> {
    signals::catch()?;
    thread::Builder::new().spawn(move || {
        loop {
            if let Some(signal) = signals::caught() {
                clean_up();
                signals::die_of(signal);
            }
            thread::sleep(POLL);
        }
    })?;
    Ok(())
}
