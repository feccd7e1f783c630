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

#[cfg(test)]
mod tests {
    use conche_engine::Engine;

    use crate::learn::ClauseLearning;
    use crate::{Goal, Limits, Search};

    /// The clauses that are kept after some failures on one pigeon too many.
    fn clauses_kept(is_short_of_memory: bool) -> usize {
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
        search.begin(Goal::satisfy());
        search.state_mut().is_short_of_memory = is_short_of_memory;
        search.advance();
        search.state().learnt_count()
    }

    #[test]
    fn learnt_clauses_are_shed_when_memory_is_short() {
        assert!(clauses_kept(false) > 3000);
        assert!(clauses_kept(true) < 1200);
    }
}
