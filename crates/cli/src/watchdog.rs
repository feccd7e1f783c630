//! The thread that makes sure the program ends in time.
//!
//! At the time limit or on a signal the solver is asked to stop. If it is busy with something that cannot be
//! interrupted, such as reading a large file, the watchdog gives out what is known and ends the process.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use conche::StopFlag;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::Failure;

const POLL: Duration = Duration::from_millis(10);
/// How long the solver has to stop by itself, and so to give its statistics.
const GRACE: Duration = Duration::from_millis(100);

/// The end of a time limit in milliseconds, where 0 means none.
pub(crate) fn deadline(start: Instant, millis: Option<u64>) -> Option<Instant> {
    start.checked_add(Duration::from_millis(millis.filter(|&millis| millis > 0)?))
}

/// Starts the watchdog, and returns the flag that it raises. It calls `poll` while it waits, and `end`, which must
/// exit, if the flag is not obeyed.
pub(crate) fn watch(
    deadline: Option<Instant>,
    poll: impl Fn() + Send + 'static,
    end: impl FnOnce() + Send + 'static,
) -> Result<StopFlag, Failure> {
    let (signalled, stop) = (Arc::new(AtomicBool::new(false)), StopFlag::default());
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&signalled))?;
    }
    let flag = stop.clone();
    thread::Builder::new().spawn(move || {
        while !signalled.load(Ordering::Relaxed) && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            thread::sleep(POLL);
            poll();
        }
        flag.raise();
        thread::sleep(GRACE);
        end();
    })?;
    Ok(stop)
}
