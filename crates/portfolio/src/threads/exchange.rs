//! What the workers of a portfolio hold in common: the best solution, the bound, root facts and good clauses.
//!
//! All of it follows from the model and from the cut of the best solution here. That holds because a worker offers
//! each solution before it searches on.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use conche_engine::Atom;
use smallvec::SmallVec;

use conche_search::State;

/// A worker that falls further behind misses the oldest clauses.
const CLAUSES_KEPT: usize = 1 << 13;

pub(super) type Clause = SmallVec<[Atom; 8]>;

#[derive(Debug, Default)]
struct Incumbent {
    /// The value of the view that is minimised.
    cost: Option<i64>,
    /// The values of the engine variables that the workers have in common.
    values: Vec<i64>,
}

#[derive(Debug, Default)]
struct Clauses {
    /// Each with the worker that learnt it.
    latest: VecDeque<(usize, Clause)>,
    dropped: usize,
}

/// What racing workers have in common. Each joins it as a [`Worker`](super::Worker).
#[derive(Debug)]
pub struct Exchange {
    incumbent: Mutex<Incumbent>,
    /// The count of solutions that were the best. Workers read it at each node, to see whether to take the lock.
    improvements: AtomicU64,
    bound: AtomicI64,
    /// The least and the greatest value of each common variable.
    ranges: Mutex<Vec<(i64, i64)>>,
    clauses: Mutex<Clauses>,
}

impl Default for Exchange {
    fn default() -> Self {
        Self {
            incumbent: Mutex::default(),
            improvements: AtomicU64::new(0),
            bound: AtomicI64::new(i64::MIN),
            ranges: Mutex::default(),
            clauses: Mutex::default(),
        }
    }
}

/// A panic ends the solve with an error, so what it leaves behind is never reported.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Exchange {
    /// Takes the solution that `state` is at if it is the first or the best, and tells whether it did. The workers
    /// have their first `common` variables in common.
    pub fn offer(&self, state: &State, common: usize) -> bool {
        let mut incumbent = lock(&self.incumbent);
        let cost = state.objective().map(|objective| state.min(objective));
        let is_best = self.improvements() == 0 || cost < incumbent.cost;
        if is_best {
            let values = state.vars().take(common).map(|var| state.min(var.view())).collect();
            *incumbent = Incumbent { cost, values };
            self.improvements.fetch_add(1, Ordering::Relaxed);
        }
        is_best
    }

    /// How many offers were taken.
    #[inline]
    pub fn improvements(&self) -> u64 {
        self.improvements.load(Ordering::Relaxed)
    }

    /// The cost of the best solution and its first `common` values, if it beats `own`.
    pub(super) fn better_than(&self, own: Option<i64>, common: usize) -> Option<(i64, Vec<i64>)> {
        let incumbent = lock(&self.incumbent);
        let cost = incumbent.cost.filter(|&cost| own.is_none_or(|own| cost < own))?;
        Some((cost, incumbent.values.iter().copied().take(common).collect()))
    }

    /// Takes a worker's bound, and returns the best that any has.
    pub(super) fn trade_bound(&self, own: i64) -> i64 {
        self.bound.fetch_max(own, Ordering::Relaxed).max(own)
    }

    /// Takes the bounds of the first `common` variables at a worker's root, and returns those that it lacks.
    pub(super) fn trade_facts(&self, state: &State, common: usize) -> Vec<Atom> {
        let mut ranges = lock(&self.ranges);
        ranges.resize(common, (i64::MIN, i64::MAX));
        let mut news = Vec::new();
        for (x, (min, max)) in state.vars().map(|var| var.view()).zip(ranges.iter_mut()) {
            *min = state.min(x).max(*min);
            *max = state.max(x).min(*max);
            if *min > state.min(x) {
                news.push(x.ge(*min));
            }
            if *max < state.max(x) {
                news.push(x.le(*max));
            }
        }
        news
    }

    pub(super) fn publish(&self, author: usize, clause: &[Atom]) {
        let mut clauses = lock(&self.clauses);
        if clauses.latest.len() == CLAUSES_KEPT {
            clauses.latest.pop_front();
            clauses.dropped += 1;
        }
        clauses.latest.push_back((author, clause.into()));
    }

    /// The clauses of other workers after the first `seen`, which is moved past them.
    pub(super) fn clauses_for(&self, reader: usize, seen: &mut usize) -> Vec<Clause> {
        let clauses = lock(&self.clauses);
        let unseen = clauses.latest.range(seen.saturating_sub(clauses.dropped)..);
        *seen = clauses.dropped + clauses.latest.len();
        unseen.filter(|(author, _)| *author != reader).map(|(_, clause)| clause.clone()).collect()
    }
}
