//! Garbage collection: dropping clauses, compacting the arena and freeing the literals that nothing uses.

use super::arena::SCAN;
use super::watch::Watch;
use super::{Clauses, LearntClause};
use crate::store::{Cause, Origin};
use crate::{Literal, Store};

impl Clauses {
    /// The words that [`collect`](Self::collect) goes over.
    pub(crate) fn word_count(&self) -> usize {
        self.arena.words.len()
    }

    /// Drops the learnt clauses that `keep` rejects, except the reasons of logged changes. At the root, which must
    /// be at its fixpoint, it also drops true clauses and false literals.
    pub(crate) fn collect(&mut self, store: &mut Store, mut keep: impl FnMut(LearntClause) -> bool) {
        let at_root = store.level() == 0;
        let reason_of = |cause: Cause| if let Origin::Clause(clause) = cause.origin() { Some(clause) } else { None };
        let mut reasons: Vec<u32> = store.log.entries.iter().filter_map(|entry| reason_of(entry.cause)).collect();
        reasons.sort_unstable();

        for (index, list) in self.watches.iter_mut().enumerate() {
            let decided = at_root && !store.is_open(Literal(index as u32));
            list.retain(|watch| watch.is_binary() && !decided && !(at_root && store.literals.is_true(watch.blocker)));
        }
        let emptied = self.arena.emptied();
        let mut old = std::mem::replace(&mut self.arena, emptied);
        let mut literals = Vec::new();
        for clause in old.clauses().collect::<Vec<_>>() {
            if old.learnt(clause).is_some_and(|learnt| !keep(learnt)) && reasons.binary_search(&clause).is_err() {
                continue;
            }
            literals.clear();
            literals.extend(old.literals(clause).iter().map(|&word| Literal(word)));
            if at_root {
                if literals.iter().any(|&literal| store.literals.is_true(literal)) {
                    continue;
                }
                literals.retain(|&literal| !store.literals.is_false(literal));
            }
            if literals.len() == 2 {
                self.attach(&literals, None);
                continue;
            }
            let moved = self.arena.push_copy(&old, clause, &literals);
            self.watch(literals[0], Watch::long(literals[1], moved));
            self.watch(literals[1], Watch::long(literals[0], moved));
            old.words[clause as usize + SCAN] = moved;
        }
        for entry in &mut store.log.entries {
            if let Some(clause) = reason_of(entry.cause) {
                entry.cause = Cause::clause(old.words[clause as usize + SCAN]);
            }
        }
        for list in self.watches.iter_mut().filter(|list| list.capacity() > 4 * list.len() + 16) {
            list.shrink_to(2 * list.len());
        }
        self.free_unused_literals(store);
    }

    fn free_unused_literals(&self, store: &mut Store) {
        let mut used = vec![false; store.literal_pairs()];
        let in_arena = self.arena.clauses().flat_map(|clause| self.literals(clause));
        let unsettled = self.unsettled.iter().flatten().copied();
        in_arena.chain(unsettled).for_each(|literal| used[literal.pair()] = true);
        store.literals.free_unused(|literal| used[literal.pair()] || self.watchers(literal) > 0);
    }
}
