//! Locking what the solver's threads share with the watchdog.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic on another thread must not keep the program from giving out its answer and cleaning up.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
