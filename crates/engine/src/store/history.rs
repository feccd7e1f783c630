//! The past as conflict analysis sees it: moments, and the facts that became true at them.

use super::{Origin, Store};
use crate::Atom;

/// A place in the event log. Later changes have greater moments, and backtracking frees them for reuse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment(pub(crate) u32);

impl Moment {
    /// The moment of all that holds at the root.
    pub const ROOT: Self = Self(0);

    /// Its number, below that of [`Store::now`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An atom that holds, and the change that made it true. That change may say more than the atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub(crate) atom: Atom,
    pub(crate) moment: Moment,
}

impl Fact {
    /// The atom.
    #[inline]
    pub fn atom(self) -> Atom {
        self.atom
    }

    /// When it became true.
    #[inline]
    pub fn moment(self) -> Moment {
        self.moment
    }
}

impl Store {
    /// The moment that the next change will have.
    #[inline]
    pub fn now(&self) -> Moment {
        Moment(self.log.entries.len() as u32)
    }

    /// The moment of each logged change, the oldest first.
    pub fn moments(&self) -> impl DoubleEndedIterator<Item = Moment> + use<> {
        (1..self.now().0).map(Moment)
    }

    /// The level of a moment.
    #[inline]
    pub fn level_of(&self, moment: Moment) -> usize {
        self.log.entries[moment.index()].level as usize
    }

    /// Whether the change at `moment` is a decision.
    #[inline]
    pub fn is_decision(&self, moment: Moment) -> bool {
        matches!(self.log.entries[moment.index()].cause.origin(), Origin::Decision)
    }

    /// Whether the reason of the change at `moment` can be had without asking a propagator.
    #[inline]
    pub fn has_stored_reason(&self, moment: Moment) -> bool {
        !matches!(self.log.entries[moment.index()].cause.origin(), Origin::Decision | Origin::Propagator { .. })
    }

    /// All that the change at `moment` says.
    #[inline]
    pub fn fact_at(&self, moment: Moment) -> Fact {
        Fact { atom: self.log.entries[moment.index()].atom, moment }
    }

    /// The weakest fact that implies two facts of one moment.
    #[inline]
    pub fn merge(&self, first: Fact, second: Fact) -> Fact {
        debug_assert_eq!(first.moment, second.moment);
        if first.atom == second.atom {
            return first;
        }
        let (first, second) = (self.as_logged(first), self.as_logged(second));
        Fact { atom: if first.atom.implies(second.atom) { first.atom } else { second.atom }, ..first }
    }

    /// The fact in the form of its log entry: a value that a bound passed becomes that bound.
    #[inline]
    pub(crate) fn as_logged(&self, fact: Fact) -> Fact {
        let logged = self.log.entries[fact.moment.index()].atom;
        if fact.atom.is_bound() || !logged.is_bound() {
            return fact;
        }
        Fact { atom: Atom::bound(logged.side(), logged.side().signed(fact.atom.raw) + 1), ..fact }
    }
}
