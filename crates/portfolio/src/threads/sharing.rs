//! A worker's side of the exchange: a learner that wraps its own, and trades with the others as it searches.

use std::sync::Arc;

use conche_engine::{Atom, Store};

use super::exchange::Exchange;
use conche_search::learn::{ClauseLearning, Learn};
use conche_search::{DeadEnd, State};

/// The work between two trades, and more for each common variable, since a trade reads them all.
const WORK_PER_TRADE: u64 = 100_000;
const WORK_PER_VARIABLE: u64 = 50;
/// A learning worker that has not been at its root for this many failures goes there to trade. The number grows
/// each time, so that forgetting clauses cannot keep it from ending.
const FIRST_PATIENCE: u64 = 2_000;
/// A clause is shared if it is short, or if it has a small glue and is not too long. The reasons of propagators make
/// most clauses long, so length alone would let few through.
const SHORT_CLAUSE: usize = 8;
const SMALL_GLUE: usize = 6;
const LONGEST_CLAUSE: usize = 40;
/// The levels of another worker's tree mean little here, so an imported clause is kept only if it is used.
const IMPORTED_GLUE: usize = 4;

/// The learner of one of several searches that race on one problem.
pub struct Worker {
    inner: Box<dyn Learn>,
    exchange: Arc<Exchange>,
    index: usize,
    /// How many of the first variables take values from the solutions of others.
    guided: usize,
    /// How many of the first variables facts and clauses may be about.
    shared: usize,
    improvements_seen: u64,
    clauses_seen: usize,
    /// The work from which a trade is due.
    next_trade: u64,
    /// The count of failures when the search was last at its root.
    failures_at_root: u64,
    patience: u64,
}

impl Worker {
    /// The worker at `index`, whose first `common` variables of `store` mean the same to all the others.
    ///
    /// `make_learner` makes its own learner, which must use the given one if it learns clauses.
    pub fn new(
        exchange: Arc<Exchange>,
        index: usize,
        store: &Store,
        common: usize,
        make_learner: impl FnOnce(ClauseLearning) -> Box<dyn Learn>,
    ) -> Self {
        // Bisection leaves a box when it is small, and what a worker makes of that is not for others to rely on.
        let shared = if store.vars().any(|var| store.is_ordinal(var)) { 0 } else { common };
        let outlet = Arc::clone(&exchange);
        let clauses = ClauseLearning::new().inspect_with_glue(move |clause, glue, state| {
            let is_good = clause.len() <= if glue <= SMALL_GLUE { LONGEST_CLAUSE } else { SHORT_CLAUSE };
            let is_common = |atom: &Atom| atom.var().index() < shared;
            if is_good && clause.iter().all(is_common) && !state.has_unproved_facts() {
                outlet.publish(index, clause);
            }
        });
        Self {
            inner: make_learner(clauses),
            exchange,
            index,
            guided: common,
            shared,
            improvements_seen: 0,
            clauses_seen: 0,
            next_trade: 0,
            failures_at_root: 0,
            patience: FIRST_PATIENCE,
        }
    }

    /// Takes another worker's solution for the best, and tells whether there was one.
    #[cold]
    fn adopt(&mut self, state: &mut State) -> bool {
        self.improvements_seen = self.exchange.improvements();
        let Some((cost, values)) = self.exchange.better_than(state.best(), self.guided) else { return false };
        state.adopt_best(cost, values);
        if self.inner.survives_restarts(state) {
            state.backtrack_to(0);
            state.find_backdoor();
        }
        true
    }

    /// Trades at the root, and tells whether anything came in. A failure shows at the next propagation.
    #[cold]
    fn trade(&mut self, state: &mut State) -> bool {
        self.next_trade = state.work() + WORK_PER_TRADE + WORK_PER_VARIABLE * self.shared as u64;
        if self.shared == 0 || state.has_unproved_facts() {
            return false;
        }
        let mut facts = self.exchange.trade_facts(state, self.shared);
        if let Some((objective, own)) = state.objective().zip(state.bound()) {
            let bound = self.exchange.trade_bound(own);
            if bound > own {
                facts.push(objective.ge(bound));
            }
        }
        let mut clauses = self.exchange.clauses_for(self.index, &mut self.clauses_seen);
        if !self.inner.survives_restarts(state) {
            // Nothing would ever forget the longer ones.
            clauses.retain(|clause| clause.len() <= 2);
        }
        let engine = state.engine_mut();
        let _ = facts.iter().try_for_each(|&fact| engine.add_clause([fact]));
        let _ = clauses.iter().try_for_each(|clause| engine.import(clause, clause.len().min(IMPORTED_GLUE)));
        !(facts.is_empty() && clauses.is_empty())
    }
}

impl Learn for Worker {
    fn start(&mut self, state: &mut State) {
        self.inner.start(state);
    }

    fn record(&mut self, state: &mut State) -> DeadEnd {
        self.inner.record(state)
    }

    fn forget(&mut self, state: &mut State) {
        self.inner.forget(state);
    }

    fn resume(&mut self, state: &mut State) -> bool {
        if self.inner.resume(state) || (self.exchange.improvements() != self.improvements_seen && self.adopt(state)) {
            return true;
        }
        if state.level() == 0 {
            self.failures_at_root = state.failures();
            if state.work() < self.next_trade {
                return false;
            }
            return self.trade(state);
        }
        if state.failures() - self.failures_at_root < self.patience || !self.inner.survives_restarts(state) {
            return false;
        }
        self.failures_at_root = state.failures();
        self.patience += self.patience / 16;
        state.backtrack_to(0);
        // Pinned decisions are made again before this is next asked, so the trade cannot wait until then.
        if state.engine_mut().propagate().is_ok() {
            self.trade(state);
        }
        true
    }

    fn survives_restarts(&self, state: &State) -> bool {
        self.inner.survives_restarts(state)
    }
}

impl std::fmt::Debug for Worker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Worker").finish_non_exhaustive()
    }
}
