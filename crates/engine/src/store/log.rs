//! The event log: while learning is on, every change above the root with its cause.

use smart_default::SmartDefault;

use super::Literal;
use super::removals::Removals;
use crate::{Atom, Comparison, Reason};

/// Who made a change, and one word of payload. It is packed to travel in registers; [`Origin`] is its plain form.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cause {
    who: u32,
    word: u32,
}

pub(crate) enum Origin {
    Decision,
    /// All the decisions before it.
    Refutation,
    /// A reason that was stored at once, by its number.
    Given(u32),
    Clause(u32),
    /// A binary clause, by the literal that implied the change.
    Implication(Literal),
    /// The bound of a variable that was given its value.
    Instantiated,
    /// A bound that moved over holes.
    SkippedHoles,
    /// The value of a variable whose bounds met.
    BoundsMet,
    Propagator {
        id: u32,
        payload: u32,
        through_slot: bool,
        asked_as: Option<Comparison>,
    },
}

impl Cause {
    pub(crate) const MAX_PROPAGATORS: u32 = 1 << 28;
    const ASKED_EQUAL: u32 = 1 << 28;
    const ASKED_DIFFERS: u32 = 1 << 29;
    const THROUGH_SLOT: u32 = 1 << 30;
    const SPECIAL: u32 = 1 << 31;
    /// In a propagator's word: the rest is the number of a given reason.
    pub(crate) const GIVEN: u32 = 1 << 31;

    /// The `who` of an event that wakes all its subscribers.
    pub(crate) const NOBODY: u32 = Self::SPECIAL;
    pub(crate) const DECISION: Self = Self::special(0, 0);
    pub(crate) const REFUTATION: Self = Self::special(1, 0);
    pub(super) const INSTANTIATED: Self = Self::special(2, 0);
    pub(super) const SKIPPED_HOLES: Self = Self::special(3, 0);
    pub(super) const BOUNDS_MET: Self = Self::special(4, 0);

    const fn special(kind: u32, word: u32) -> Self {
        Self { who: Self::SPECIAL | kind, word }
    }

    pub(crate) fn given(reason: u32) -> Self {
        Self::special(5, reason)
    }

    #[inline]
    pub(crate) fn clause(clause: u32) -> Self {
        Self::special(6, clause)
    }

    #[inline]
    pub(crate) fn implication(premise: Literal) -> Self {
        Self::special(7, premise.0)
    }

    #[inline]
    pub(crate) fn propagator(id: u32, word: u32) -> Self {
        Self { who: id, word }
    }

    #[inline]
    pub(super) fn who(self) -> u32 {
        self.who
    }

    /// The propagator behind it, whether or not it gave its reason at once.
    pub(crate) fn propagator_id(self) -> Option<u32> {
        (self.who & Self::SPECIAL == 0).then_some(self.who % Self::MAX_PROPAGATORS)
    }

    /// A 0/1 variable only has bounds, but its propagator must be asked about the change that it made.
    #[inline]
    pub(super) fn asked_as(self, comparison: Comparison) -> Self {
        let flag = if comparison == Comparison::Equal { Self::ASKED_EQUAL } else { Self::ASKED_DIFFERS };
        Self { who: self.who | flag, ..self }
    }

    /// The propagator set a slot, and the log has the atom behind the slot.
    #[inline]
    pub(super) fn through_slot(self) -> Self {
        Self { who: self.who | Self::THROUGH_SLOT, ..self }
    }

    #[inline]
    pub(crate) fn origin(self) -> Origin {
        let id = self.who % Self::MAX_PROPAGATORS;
        if self.who & Self::SPECIAL != 0 {
            return match id {
                0 => Origin::Decision,
                1 => Origin::Refutation,
                2 => Origin::Instantiated,
                3 => Origin::SkippedHoles,
                4 => Origin::BoundsMet,
                5 => Origin::Given(self.word),
                6 => Origin::Clause(self.word),
                _ => Origin::Implication(Literal(self.word)),
            };
        }
        if self.word & Self::GIVEN != 0 {
            return Origin::Given(self.word & !Self::GIVEN);
        }
        let asked_as = if self.who & Self::ASKED_EQUAL != 0 {
            Some(Comparison::Equal)
        } else {
            (self.who & Self::ASKED_DIFFERS != 0).then_some(Comparison::Differs)
        };
        Origin::Propagator { id, payload: self.word, through_slot: self.who & Self::THROUGH_SLOT != 0, asked_as }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) atom: Atom,
    pub(crate) level: u32,
    pub(crate) cause: Cause,
}

/// An entry, among those with the same variable and comparison.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Link {
    pub(crate) moment: u32,
    /// The bound that it replaced, or the value of an `=` or a `!=`.
    pub(crate) value: i64,
}

/// The number of leading links that `is_early` accepts. The answer is usually near the end.
#[inline(always)]
pub(crate) fn count_early(links: &[Link], is_early: impl Fn(&Link) -> bool) -> usize {
    const SCANNED: usize = 6;

    let scan_from = links.len().saturating_sub(SCANNED);
    match links[scan_from..].iter().rposition(&is_early) {
        Some(place) => scan_from + place + 1,
        None => links[..scan_from].partition_point(is_early),
    }
}

#[derive(SmartDefault)]
pub(crate) struct Log {
    enabled: bool,
    recording: bool,
    /// Entry 0 stands for all that holds at the root.
    #[default(vec![Entry { atom: Atom::TRUE, cause: Cause::DECISION, level: 0 }])]
    pub(crate) entries: Vec<Entry>,
    /// The entries of each integer variable and comparison, oldest first. It grows as it is used.
    chains: Vec<Vec<Link>>,
    /// The chain of each link, in the order that they were added.
    linked: Vec<u32>,
    removals: Vec<Removals>,
    /// The reasons given at once, end to end, and where each starts.
    pub(crate) given: Reason,
    given_starts: Vec<usize>,
    /// The numbers of entries, of reasons and of links when each level began.
    level_starts: Vec<(usize, usize, usize)>,
}

impl Log {
    /// At the root only.
    pub(crate) fn set_enabled(&mut self, enabled: bool) {
        self.enabled = enabled;
    }

    pub(crate) fn is_enabled(&self) -> bool {
        self.enabled
    }

    #[inline(always)]
    pub(crate) fn is_recording(&self) -> bool {
        self.recording
    }

    #[inline(always)]
    pub(super) fn latest(&self) -> u32 {
        self.entries.len() as u32 - 1
    }

    /// Logs the change of a 0/1 variable, which its literal remembers.
    #[inline(always)]
    pub(super) fn record_boolean(&mut self, atom: Atom, cause: Cause) {
        if self.recording {
            self.entries.push(Entry { atom, cause, level: self.level_starts.len() as u32 });
        }
    }

    #[inline(always)]
    pub(super) fn record(&mut self, atom: Atom, value: i64, cause: Cause) {
        if self.recording {
            self.link(atom, value, cause);
        }
    }

    #[inline(never)]
    fn link(&mut self, atom: Atom, value: i64, cause: Cause) {
        if self.chains.len() <= atom.chain() {
            self.chains.resize_with(atom.chain() + 1, Vec::new);
        }
        self.chains[atom.chain()].push(Link { moment: self.entries.len() as u32, value });
        self.linked.push(atom.chain() as u32);
        self.record_boolean(atom, cause);
    }

    pub(super) fn record_hole(&mut self, atom: Atom, cause: Cause) {
        self.record(atom, atom.raw, cause);
        let (latest, var) = (self.latest(), atom.var().index());
        if self.removals.len() <= var {
            self.removals.resize_with(var + 1, Removals::default);
        }
        self.removals[var].set(atom.raw, latest);
    }

    /// The entry of `atom`, a `!=`, if its value was removed by name.
    #[inline]
    pub(super) fn find_hole(&self, atom: Atom) -> Option<u32> {
        let moment = self.removals.get(atom.var().index())?.get(atom.raw)?;
        self.entries.get(moment as usize).is_some_and(|entry| entry.atom == atom).then_some(moment)
    }

    /// The entries with the variable and comparison of `atom`, oldest first.
    #[inline(always)]
    pub(crate) fn chain(&self, atom: Atom) -> &[Link] {
        self.chains.get(atom.chain()).map_or(&[], Vec::as_slice)
    }

    /// Starts a reason: what is pushed on `given` from now on. Returns its number.
    pub(crate) fn start_given(&mut self) -> u32 {
        self.given_starts.push(self.given.atoms.len());
        self.given_starts.len() as u32 - 1
    }

    pub(crate) fn give(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Cause {
        if !self.recording {
            return Cause::REFUTATION;
        }
        let reason = self.start_given();
        self.given.extend(atoms);
        Cause::given(reason)
    }

    pub(crate) fn given_atoms(&self, reason: u32) -> &[Atom] {
        let end = self.given_starts.get(reason as usize + 1).copied().unwrap_or(self.given.atoms.len());
        &self.given.atoms[self.given_starts[reason as usize]..end]
    }

    /// The entries of the decisions before `moment`.
    pub(crate) fn decisions_before(&self, moment: u32) -> impl Iterator<Item = u32> {
        let starts = self.level_starts.iter().map(|start| start.0 as u32);
        // A level whose decision already held has no entry of its own.
        let is_decision = move |&(level, start): &(usize, u32)| {
            let entry = &self.entries[start as usize];
            entry.level as usize == level + 1 && matches!(entry.cause.origin(), Origin::Decision)
        };
        starts.take_while(move |&start| start < moment).enumerate().filter(is_decision).map(|(_, start)| start)
    }

    #[inline]
    pub(super) fn push_level(&mut self) {
        if self.enabled {
            self.level_starts.push((self.entries.len(), self.given_starts.len(), self.linked.len()));
            self.recording = true;
        }
    }

    #[inline]
    pub(super) fn backtrack_to(&mut self, level: usize) {
        if !self.enabled {
            return;
        }
        let (entries, reasons, links) = self.level_starts[level];
        self.linked.drain(links..).for_each(|chain| _ = self.chains[chain as usize].pop());
        self.entries.truncate(entries);
        if let Some(&start) = self.given_starts.get(reasons) {
            self.given.atoms.truncate(start);
            self.given_starts.truncate(reasons);
        }
        self.level_starts.truncate(level);
        self.recording = level > 0;
    }
}
