//! Watching the memory of the process during a search.

use crate::State;

/// The system is asked once in this much work, which is a few milliseconds.
const WORK_PER_LOOK: u64 = 1_000_000;
/// The search sheds what it can once less than this part of the limit is left.
const RESERVE: u64 = 8;

/// The bytes of the process that are in physical memory, if the system tells.
pub(crate) fn resident_bytes() -> Option<u64> {
    memory_stats::memory_stats().map(|usage| usage.physical_mem as u64)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MemoryWatch {
    limit: u64,
    next_look: u64,
}

impl MemoryWatch {
    pub(crate) fn new(limit: u64) -> Self {
        Self { limit, next_look: 0 }
    }

    /// Tells `state` whether memory is short, and the caller whether there is none left.
    pub(crate) fn is_reached(&mut self, state: &mut State) -> bool {
        if state.work() < self.next_look {
            return false;
        }
        let resident = resident_bytes().unwrap_or(0);
        state.is_short_of_memory = resident >= self.limit - self.limit / RESERVE;
        if resident < self.limit {
            self.next_look = state.work() + WORK_PER_LOOK;
        }
        resident >= self.limit
    }
}
