//! Noticing that bounds creep, at the cost of a countdown for each event.
//!
//! The detector looks up after so many events: its patience. If the same propagation is still running, it notes which
//! bounds the next so many events move. Patience doubles when that leads nowhere, so a propagation that is merely long
//! pays for few looks. It shrinks when a cycle is found, and slowly while propagations are short.

use smart_default::SmartDefault;

use crate::store::EventKind;
use crate::var::Side;
use crate::{Conflict, Var};

/// A look gathers inequalities and builds a graph, so a network gets early ones only once it has crept or run for long.
const FIRST_PATIENCE: u64 = 256;
const LEAST_PATIENCE: u64 = 64;
/// A new propagation inherits no more, or ones that each creep twice as far would all end before their watch does.
const PATIENCE_PER_VARIABLE: u64 = 64;
/// A look that finds another propagation running takes this part off the patience.
const DECAY: u64 = 256;
/// A bound creeps if it moves this often while it is watched.
const CREEPING_MOVES: usize = 3;
/// Reasoning by cases is for a bound that moves this often.
const STUBBORN_MOVES: usize = 8;
/// It first waits for so many events of one propagation, and may take so many steps for each event that it waited.
const FIRST_WAIT_FOR_CASES: u64 = 512;
const STEPS_PER_EVENT: u64 = 16;

#[derive(SmartDefault)]
pub(crate) struct Detector {
    /// The events until the next look, and the count of events then.
    #[default(FIRST_PATIENCE)]
    countdown: u64,
    #[default(FIRST_PATIENCE)]
    due: u64,
    #[default(FIRST_PATIENCE)]
    patience: u64,
    /// The number of the current propagation, and of that at the last look.
    propagation: u64,
    last_seen: u64,
    /// How many events have been watched, and the bounds that they moved.
    watched: u64,
    moves: Vec<Side>,
    /// The events when this propagation was first seen or last had a suspect, and how many more the next one needs.
    waiting_since: u64,
    #[default(FIRST_WAIT_FOR_CASES)]
    wait_for_cases: u64,
    /// How many suspects it has named.
    suspects: usize,
}

impl Detector {
    /// The number of events so far.
    pub(crate) fn events(&self) -> u64 {
        self.due - self.countdown
    }

    #[inline(always)]
    pub(crate) fn start_propagation(&mut self) {
        self.propagation += 1;
    }

    /// Counts an event, and tells whether it must be shown to [`look`](Self::look).
    #[inline(always)]
    pub(crate) fn count(&mut self) -> bool {
        self.countdown -= 1;
        self.countdown == 0
    }

    /// At the end of a watch, gives the sides that creep, ascending. [`resume`](Self::resume) must then follow.
    pub(crate) fn look(&mut self, var: Var, kind: EventKind, var_count: usize) -> Option<Vec<Side>> {
        if std::mem::replace(&mut self.last_seen, self.propagation) != self.propagation {
            self.waiting_since = self.events();
            self.wait_for_cases = FIRST_WAIT_FOR_CASES;
            let decayed = self.patience - self.patience.div_ceil(DECAY);
            let patience = if self.watched > 0 { 2 * self.patience } else { decayed };
            self.rest(patience.min(PATIENCE_PER_VARIABLE * var_count as u64));
            return None;
        }
        match kind {
            EventKind::Min => self.moves.push(var.lower()),
            EventKind::Max => self.moves.push(var.upper()),
            _ => {}
        }
        self.watched += 1;
        if self.watched < self.patience {
            self.wait(1);
            return None;
        }
        self.moves.sort_unstable();
        Some(
            self.moves.chunk_by(Side::eq).filter(|moves| moves.len() >= CREEPING_MOVES).map(|moves| moves[0]).collect(),
        )
    }

    fn wants_cases(&self) -> bool {
        self.events() - self.waiting_since >= self.wait_for_cases
    }

    /// At the end of a watch, a side to reason on by cases and a budget for that, if the propagation has gone on for
    /// long enough. The sides take turns, since some may only follow the others for a part of the way.
    pub(crate) fn suspect(&self) -> Option<(Side, u64)> {
        let stubborn: Vec<_> = self.moves.chunk_by(Side::eq).filter(|moves| moves.len() >= STUBBORN_MOVES).collect();
        if !self.wants_cases() || stubborn.is_empty() {
            return None;
        }
        Some((stubborn[self.suspects % stubborn.len()][0], STEPS_PER_EVENT * self.wait_for_cases))
    }

    /// Hears whether reasoning on the suspect pruned.
    pub(crate) fn close_suspect(&mut self, has_paid: bool) {
        self.suspects += 1;
        self.waiting_since = self.events();
        self.wait_for_cases += if has_paid { FIRST_WAIT_FOR_CASES } else { self.wait_for_cases };
    }

    /// Hears whether the look pruned or failed.
    pub(crate) fn resume(&mut self, outcome: Result<bool, Conflict>) {
        // Cycles that each gain a little must not keep the watches too short to show a suspect.
        let may_shrink = outcome.is_err() || (outcome == Ok(true) && !self.wants_cases());
        self.rest(if may_shrink { self.patience - self.patience / 4 } else { 2 * self.patience });
    }

    fn rest(&mut self, patience: u64) {
        (self.patience, self.watched) = (patience.max(LEAST_PATIENCE), 0);
        self.moves.clear();
        self.wait(self.patience);
    }

    fn wait(&mut self, events: u64) {
        (self.countdown, self.due) = (events, self.due + events);
    }
}
