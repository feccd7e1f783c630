//! The clause database. Binary clauses live in the watch lists; longer ones in an arena, with two watches each.

mod arena;
mod collect;
mod watch;

use self::arena::Arena;
pub use self::arena::LearntClause;
use self::watch::Watch;
use crate::store::Cause;
use crate::{Conflict, Literal, Store};

#[derive(Default)]
pub(crate) struct Clauses {
    pub(crate) arena: Arena,
    /// For each literal, the clauses to look at when it becomes true.
    watches: Vec<Vec<Watch>>,
    /// Clauses that came above the root with fewer than two literals left. They are looked at after each
    /// backtrack, until they can be watched.
    unsettled: Vec<Vec<Literal>>,
    pub(crate) count: usize,
    pub(crate) visits: u64,
}

impl Clauses {
    #[inline]
    pub(crate) fn literals(&self, clause: u32) -> impl Iterator<Item = Literal> {
        self.arena.literals(clause).iter().map(|&word| Literal(word))
    }

    /// Adds a clause of distinct literals for good, at any level.
    pub(crate) fn add(&mut self, literals: &mut [Literal], store: &mut Store) -> Result<(), Conflict> {
        let outcome = self.try_to_watch(literals, store);
        if outcome != Ok(true) && store.level() > 0 {
            self.postpone(literals);
        }
        outcome.map(drop)
    }

    pub(crate) fn postpone(&mut self, literals: &[Literal]) {
        self.unsettled.push(literals.to_vec());
    }

    /// Watches the clause if two of its literals are not false, and propagates it if not.
    fn try_to_watch(&mut self, literals: &mut [Literal], store: &mut Store) -> Result<bool, Conflict> {
        let mut left = 0;
        for place in 0..literals.len() {
            if left < 2 && !store.literals.is_false(literals[place]) {
                literals.swap(left, place);
                left += 1;
            }
        }
        if left == 2 {
            self.attach(literals, None);
            self.count += 1;
            return Ok(true);
        }
        if left == 0 || !store.literals.is_true(literals[0]) {
            let Store { log, literals: table, .. } = store;
            let cause = log.give(literals[left..].iter().map(|&literal| table.atom(!literal)));
            if left == 0 {
                return Err(store.fail(cause, None));
            }
            store.assign(literals[0], cause);
        }
        Ok(false)
    }

    #[inline]
    pub(crate) fn settle(&mut self, store: &mut Store) -> Result<(), Conflict> {
        if self.unsettled.is_empty() {
            return Ok(());
        }
        let (mut unsettled, mut outcome) = (std::mem::take(&mut self.unsettled), Ok(false));
        unsettled.retain_mut(|literals| {
            if outcome.is_ok() {
                outcome = self.try_to_watch(literals, store);
            }
            outcome != Ok(true) && store.level() > 0
        });
        self.unsettled = unsettled;
        outcome.map(drop)
    }

    /// Watches the first two literals, and returns the cause under which the others imply the first.
    pub(crate) fn attach(&mut self, literals: &[Literal], glue: Option<usize>) -> Cause {
        let (first, second) = (literals[0], literals[1]);
        let clause = (literals.len() > 2).then(|| self.arena.push(literals, glue));
        for (watched, other) in [(first, second), (second, first)] {
            self.watch(watched, clause.map_or(Watch::binary(other), |clause| Watch::long(other, clause)));
        }
        clause.map_or(Cause::implication(!second), Cause::clause)
    }

    /// Makes room for the watches of every literal.
    #[inline]
    pub(crate) fn cover(&mut self, store: &Store) {
        if self.watches.len() < store.literals.len() {
            self.watches.resize_with(store.literals.len(), Vec::new);
        }
    }

    #[inline(always)]
    fn watch(&mut self, literal: Literal, watch: Watch) {
        self.watches[(!literal).index()].push(watch);
    }

    /// The number of clauses that watch a literal or its negation.
    pub(crate) fn watchers(&self, literal: Literal) -> usize {
        [literal, !literal].iter().filter_map(|literal| self.watches.get(literal.index())).map(Vec::len).sum()
    }
}
