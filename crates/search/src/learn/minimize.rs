//! Shortening a nogood: recursive minimisation (Sörensson and Biere), then by the meaning of its atoms.

use conche_engine::{Comparison, Fact, Moment, Store};

use super::Analysis;
use crate::State;

/// How far back a chain of reasons is followed.
const DEEPEST: usize = 24;
/// The reasons that may be read for each atom of the nogood, since a propagator's can be long.
const EFFORT_PER_ATOM: usize = 40;
/// So many steps of a propagator that looks for its reason count as reading one more.
const STEPS_PER_EFFORT: u64 = 32;

impl Analysis {
    /// Drops the facts whose reasons lead back to other facts of the nogood.
    pub(super) fn drop_implied(&mut self, state: &mut State) {
        self.glue(state);
        let budget = EFFORT_PER_ATOM * self.nogood.len();
        let (mut effort, mut kept) = (budget as isize, 1);
        for index in 1..self.nogood.len() {
            let fact = self.nogood[index];
            if !self.follows(state, fact, 0, &mut effort) {
                self.nogood[kept] = fact;
                kept += 1;
            }
        }
        self.nogood.truncate(kept);
        state.analysis_work += 3 * (budget as isize - effort) as u64;
    }

    fn follows(&mut self, state: &mut State, fact: Fact, depth: usize, effort: &mut isize) -> bool {
        // A propagator is only asked about the nogood's own facts: further back, its reasons cost more than they save.
        let is_affordable = *effort > 0 && depth <= DEEPEST && (depth == 0 || state.has_stored_reason(fact.moment()));
        if !is_affordable || state.is_decision(fact.moment()) {
            return false;
        }
        let (start, steps) = (self.reasons.len(), state.counters().steps);
        state.engine.explain(fact, &mut self.reasons);
        let end = self.reasons.len();
        *effort -= 2 + (end - start) as isize + ((state.counters().steps - steps) / STEPS_PER_EFFORT) as isize;
        let is_hopeless = |index| self.is_known(state, self.reasons[index]) == Some(false);
        let follows = !(start..end).any(is_hopeless)
            && (start..end).all(|index| {
                let reason = self.reasons[index];
                self.is_known(state, reason).unwrap_or_else(|| {
                    let follows = self.follows(state, state.fact_at(reason.moment()), depth + 1, effort);
                    self.marks[reason.moment().index()].is_implied = Some(follows);
                    self.marked.push(reason.moment());
                    follows
                })
            });
        self.reasons.truncate(start);
        follows
    }

    /// Whether `fact` follows from the nogood, if that can be told without its reasons.
    #[inline]
    fn is_known(&self, store: &Store, fact: Fact) -> Option<bool> {
        let mark = self.marks[fact.moment().index()];
        if fact.moment() == Moment::ROOT || mark.needed.is_some_and(|needed| needed.atom().implies(fact.atom())) {
            return Some(true);
        }
        mark.is_implied.or((!self.has_level(store.level_of(fact.moment()))).then_some(false))
    }

    /// Drops the facts that another on the same variable implies.
    pub(super) fn drop_subsumed(&mut self) {
        let uip = self.nogood[0];
        // On each variable, the `!=` come last, so a fact is only compared with the few others.
        self.nogood.sort_unstable_by_key(|fact| {
            (fact.atom().var(), fact.atom().comparison() == Comparison::Differs, std::cmp::Reverse(fact.moment()))
        });
        let (mut kept, mut first_on_var) = (0, 0);
        for index in 0..self.nogood.len() {
            let fact = self.nogood[index];
            if self.nogood[first_on_var].atom().var() != fact.atom().var() {
                first_on_var = kept;
            }
            let mut stronger = self.nogood[first_on_var..kept].iter().take(3);
            if fact == uip || !stronger.any(|other| other.atom().implies(fact.atom())) {
                self.nogood[kept] = fact;
                kept += 1;
            }
        }
        self.nogood.truncate(kept);
        let place = self.nogood.iter().position(|&fact| fact == uip).expect("the first fact is kept");
        self.nogood.swap(0, place);
    }
}
