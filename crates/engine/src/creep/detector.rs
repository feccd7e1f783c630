//! Noticing that bounds creep, at the cost of a countdown for each event.
//!
//! The detector looks up after so many events: its patience. If the same propagation is still running, it notes which
//! bounds the next so many events move. Patience doubles when that leads nowhere, so a propagation that is merely long
//! pays for few looks. It shrinks when a cycle is found, and slowly while propagations are short.

use crate::Var;
use crate::store::EventKind;
use crate::var::Side;

/// A look gathers inequalities and builds a graph, so a network gets early ones only once it has crept or run for long.
const FIRST_PATIENCE: u64 = 256;
const LEAST_PATIENCE: u64 = 64;
/// A look that finds another propagation running takes this part off the patience.
const DECAY: u64 = 256;
/// A bound creeps if it moves this often while it is watched.
const CREEPING_MOVES: usize = 3;

pub(crate) struct Detector {
    /// The events until the next look, and the count of events then.
    countdown: u64,
    due: u64,
    patience: u64,
    /// The number of the current propagation, and of that at the last look.
    propagation: u64,
    last_seen: u64,
    /// How many events have been watched, and the bounds that they moved.
    watched: u64,
    moves: Vec<Side>,
}

impl Default for Detector {
    fn default() -> Self {
        let patience = FIRST_PATIENCE;
        Self { countdown: patience, due: patience, patience, propagation: 0, last_seen: 0, watched: 0, moves: vec![] }
    }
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
    pub(crate) fn look(&mut self, var: Var, kind: EventKind) -> Option<Vec<Side>> {
        if std::mem::replace(&mut self.last_seen, self.propagation) != self.propagation {
            let decayed = self.patience - self.patience.div_ceil(DECAY);
            self.rest(if self.watched > 0 { 2 * self.patience } else { decayed });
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

    pub(crate) fn resume(&mut self, has_paid: bool) {
        self.rest(if has_paid { self.patience - self.patience / 4 } else { 2 * self.patience });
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
