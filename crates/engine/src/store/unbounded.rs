//! Noticing when a search may rest on an invented bound.
//!
//! A side with no bound is stored as the end of the range of the integers. That loses nothing while the stand-in
//! meets only values that are far from it. So the store takes note of each way for the two to meet: a variable is
//! pushed out to the stand-in, a constraint names a value out there, or an offset carries the stand-in inwards.

use conche_domain::IntSet;

use super::{FAR, Store};
use crate::{Atom, Comparison, IntView, Var};

/// A smaller offset cannot carry a stand-in from the end of the range to [`FAR`], even along a chain of all the 2^29
/// variables that a store can hold.
const LARGE_OFFSET: u64 = 1 << 32;

/// What one propagator has subscribed to so far.
#[derive(Debug, Default)]
pub(crate) struct FarViews {
    has_stand_in: bool,
    has_far_value: bool,
}

impl Store {
    #[cold]
    pub(crate) fn note_far(&mut self, var: Var) {
        self.met_invented_bound |= self.has_unbounded && !self.is_ordinal(var);
    }

    /// Takes note if only far values of a side that may have no bound satisfy `atom`.
    #[inline]
    pub(crate) fn note_atom(&mut self, atom: Atom) {
        if !self.has_unbounded {
            return;
        }
        let (side, least) = match atom.comparison() {
            Comparison::AtLeast | Comparison::AtMost => (atom.side(), atom.raw),
            Comparison::Equal if atom.raw < 0 => (atom.var().upper(), -atom.raw),
            Comparison::Equal => (atom.var().lower(), atom.raw),
            Comparison::Differs => return,
        };
        if least >= FAR && self.bounds.get(side.opposite()) <= -FAR {
            self.note_far(side.var());
        }
    }

    /// Takes note if a whole range of `values` lies far out on a side of `x` that may have no bound.
    pub(crate) fn note_values(&mut self, x: IntView, values: &IntSet) {
        if let Some((lowest, highest)) = values.ranges().first().zip(values.ranges().last()) {
            self.note_atom(x.le(lowest.1));
            self.note_atom(x.ge(highest.0));
        }
    }

    /// Takes note if the propagator that subscribes to `x` could take a stand-in for a true bound.
    pub(crate) fn note_subscription(&mut self, x: IntView, seen: &mut FarViews) {
        if !self.has_unbounded || self.is_ordinal(x.var()) {
            return;
        }
        let bare = x.var().view();
        if [bare, -bare].into_iter().any(|side| self.max(side) >= FAR && self.min(side) < FAR) {
            seen.has_stand_in = true;
            seen.has_far_value |= x.offset().unsigned_abs() >= LARGE_OFFSET;
        } else {
            seen.has_far_value |= self.min(x) <= -FAR || self.max(x) >= FAR;
        }
        self.met_invented_bound |= seen.has_stand_in && seen.has_far_value;
    }
}
