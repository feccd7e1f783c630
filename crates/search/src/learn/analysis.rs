//! Conflict analysis: walking the event log backwards from a failure, replacing facts by their reasons.
//!
//! Each change in the log is needed for at most one atom, the weakest that covers all its uses. So a propagator is
//! asked to explain no more than the conflict needs.

use conche_engine::{Atom, Fact, Moment, Store};

use crate::State;

#[derive(Clone, Copy, Default, Debug)]
pub(super) struct Mark {
    /// What the conflict needs of this change, while the change is in the nogood.
    pub(super) needed: Option<Fact>,
    /// Whether all that the change says follows from the nogood, once that is known.
    pub(super) is_implied: Option<bool>,
}

#[derive(Default, Debug)]
pub(super) struct Analysis {
    pub(super) marks: Vec<Mark>,
    pub(super) marked: Vec<Moment>,
    pub(super) reasons: Vec<Fact>,
    /// The facts that cannot all hold. The one of the failure's level comes first.
    pub(super) nogood: Vec<Fact>,
    /// The last stamp that each level was given, to count distinct levels.
    level_stamps: Vec<u64>,
    stamp: u64,
    /// How many of the reasons that the last analysis used were learnt clauses.
    pub(super) learnt_reasons: usize,
}

impl Analysis {
    fn reset(&mut self, store: &Store) {
        self.marked.drain(..).for_each(|moment| self.marks[moment.index()] = Mark::default());
        if self.marks.len() < store.now().index() {
            self.marks.resize(store.now().index(), Mark::default());
        }
        if self.level_stamps.len() <= store.level() {
            self.level_stamps.resize(store.level() + 1, 0);
        }
        self.reasons.clear();
        self.nogood.clear();
        self.learnt_reasons = 0;
    }

    /// Moves the reasons into the nogood, and returns how many of them are new and at `level` or above.
    #[inline]
    fn absorb(&mut self, state: &mut State, level: usize) -> usize {
        let mut added = 0;
        state.analysis_work += 10 + 3 * self.reasons.len() as u64;
        for fact in self.reasons.drain(..) {
            let needed = &mut self.marks[fact.moment().index()].needed;
            if let Some(earlier) = needed {
                *earlier = state.merge(*earlier, fact);
            } else if fact.moment() != Moment::ROOT {
                *needed = Some(fact);
                self.marked.push(fact.moment());
                added += usize::from(state.level_of(fact.moment()) >= level);
            }
        }
        added
    }

    /// Takes the latest fact before `cursor` out of the nogood.
    #[inline]
    fn take_latest(&mut self, cursor: &mut usize) -> Fact {
        loop {
            *cursor -= 1;
            if let Some(fact) = self.marks[*cursor].needed.take() {
                return fact;
            }
        }
    }

    /// The levels of the decisions that `atom`, or else the failure, follows from, ascending.
    pub(super) fn levels_behind(&mut self, state: &mut State, atom: Option<Atom>) -> Vec<usize> {
        self.reset(state);
        match atom {
            Some(atom) => self.reasons.push(state.fact(atom)),
            None => state.engine.explain_conflict(&mut self.reasons),
        }
        let (mut levels, mut cursor, mut open) = (Vec::new(), state.now().index(), self.absorb(state, 0));
        while open > 0 {
            let fact = self.take_latest(&mut cursor);
            if state.is_decision(fact.moment()) {
                levels.push(state.level_of(fact.moment()));
            }
            state.engine.explain(fact, &mut self.reasons);
            open += self.absorb(state, 0);
            open -= 1;
        }
        levels.reverse();
        levels
    }

    /// Resolves the failure up to its first unique implication point, and leaves the result in `nogood`. That is
    /// empty if the failure follows from the root.
    pub(super) fn first_uip(&mut self, state: &mut State) {
        self.reset(state);
        state.engine.explain_conflict(&mut self.reasons);
        self.reward(state, state.now());
        let Some(latest) = self.reasons.iter().map(|fact| fact.moment()).max().filter(|&at| at != Moment::ROOT) else {
            return;
        };
        let (level, mut cursor) = (state.level_of(latest), latest.index() + 1);
        let mut open = self.absorb(state, level);
        let uip = loop {
            let fact = self.take_latest(&mut cursor);
            open -= 1;
            if open == 0 {
                break fact;
            }
            bump(state, fact.atom());
            state.engine.explain(fact, &mut self.reasons);
            self.reward(state, fact.moment());
            open += self.absorb(state, level);
        };
        self.nogood.push(uip);
        self.nogood.extend(self.marked.iter().filter_map(|moment| self.marks[moment.index()].needed));
    }

    /// Tells a learnt clause that it was of use. Its reasons are in `self.reasons`.
    #[inline]
    fn reward(&mut self, state: &mut State, moment: Moment) {
        let Self { reasons, level_stamps, stamp, .. } = self;
        let glue = |store: &Store, old| if old > 2 { count_levels(store, reasons, level_stamps, stamp) } else { old };
        self.learnt_reasons += usize::from(state.engine.reward(moment, glue));
    }

    /// The number of levels in the nogood, which are stamped for [`has_level`](Self::has_level).
    pub(super) fn glue(&mut self, store: &Store) -> usize {
        count_levels(store, &self.nogood, &mut self.level_stamps, &mut self.stamp)
    }

    #[inline]
    pub(super) fn has_level(&self, level: usize) -> bool {
        self.level_stamps[level] == self.stamp
    }
}

impl State {
    /// The levels of the decisions that `atom`, which holds, follows from, ascending. Without an atom, those of the
    /// current failure. While the engine's log is off, these are all the levels.
    pub fn levels_behind(&mut self, atom: Option<Atom>) -> Vec<usize> {
        if !self.is_logging() {
            return (1..=self.level()).collect();
        }
        Analysis::default().levels_behind(self, atom)
    }
}

#[inline]
fn count_levels(store: &Store, facts: &[Fact], stamps: &mut [u64], stamp: &mut u64) -> usize {
    *stamp += 1;
    facts.iter().filter(|fact| std::mem::replace(&mut stamps[store.level_of(fact.moment())], *stamp) != *stamp).count()
}

#[inline]
pub(super) fn bump(state: &mut State, atom: Atom) {
    if state.activity.is_wanted
        && let Some(literal) = state.literal(atom)
    {
        state.activity.bump(literal);
    }
}
