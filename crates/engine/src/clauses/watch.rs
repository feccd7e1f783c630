//! Unit propagation with two watched literals and blockers.

use super::Clauses;
use super::arena::SCAN;
use crate::store::Cause;
use crate::{Conflict, Literal, Store};

const BINARY: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be read.
    pub(super) blocker: Literal,
    /// The clause, or `BINARY`.
    word: u32,
}

impl Watch {
    pub(super) fn binary(other: Literal) -> Self {
        Self { blocker: other, word: BINARY }
    }

    #[inline(always)]
    pub(super) fn long(blocker: Literal, clause: u32) -> Self {
        Self { blocker, word: clause }
    }

    #[inline(always)]
    pub(super) fn is_binary(self) -> bool {
        self.word & BINARY != 0
    }
}

impl Clauses {
    /// Propagates until the clauses have seen every decided literal.
    #[inline(never)]
    pub(crate) fn propagate(&mut self, store: &mut Store) -> Result<(), Conflict> {
        while let Some(literal) = store.literals.next_unseen() {
            let Some(list) = self.watches.get_mut(literal.index()).filter(|list| !list.is_empty()) else { continue };
            let mut list = std::mem::take(list);
            self.visits += list.len() as u64;
            let outcome = self.visit(literal, &mut list, store);
            // No watch moves to a false literal, so the list left in its place is still empty.
            std::mem::forget(std::mem::replace(&mut self.watches[literal.index()], list));
            outcome?;
        }
        Ok(())
    }

    #[inline(always)]
    fn visit(&mut self, literal: Literal, list: &mut Vec<Watch>, store: &mut Store) -> Result<(), Conflict> {
        let mut place = 0;
        while let Some(watch) = list.get_mut(place) {
            place += 1;
            if store.literals.is_true(watch.blocker) {
                continue;
            }
            if watch.is_binary() {
                if store.literals.is_false(watch.blocker) {
                    return Err(store.fail(Cause::implication(literal), Some(store.atom(watch.blocker))));
                }
                store.assign(watch.blocker, Cause::implication(literal));
                continue;
            }
            let clause = watch.word;
            let (header, literals) = self.arena.open(clause);
            let other = Literal(literals[0] ^ literals[1] ^ (!literal).0);
            watch.blocker = other;
            if store.literals.is_true(other) {
                continue;
            }
            let is_left = |&word: &u32| !store.literals.is_false(Literal(word));
            let resume = header[SCAN] as usize;
            let found = (literals[resume..].iter().position(is_left).map(|offset| resume + offset))
                .or_else(|| literals[2..resume].iter().position(is_left).map(|offset| 2 + offset));
            if let Some(found) = found {
                let replacement = Literal(literals[found]);
                header[SCAN] = found as u32;
                if store.literals.is_true(replacement) {
                    watch.blocker = replacement;
                    continue;
                }
                (literals[0], literals[1], literals[found]) = (other.0, replacement.0, (!literal).0);
                self.watch(replacement, Watch::long(other, clause));
                place -= 1;
                list.swap_remove(place);
            } else if store.literals.is_false(other) {
                return Err(store.fail(Cause::clause(clause), None));
            } else {
                (literals[0], literals[1]) = (other.0, (!literal).0);
                store.assign(other, Cause::clause(clause));
            }
        }
        Ok(())
    }
}
