//! The tuples of a table, indexed by value, and the reasons that they give.
//!
//! An entry is a value in a column. Entries are numbered column by column, so nothing follows a domain's width.

use std::cell::RefCell;
use std::ops::Range;

use conche_engine::{Atom, Change, IntView, Past, Reason, Store};

pub(super) struct Relation {
    pub(super) xs: Box<[IntView]>,
    /// The column and the value of each entry, ascending.
    entries: Vec<(usize, i64)>,
    column_starts: Vec<usize>,
    pub(super) tuple_count: usize,
    /// The entries of the tuples, end to end.
    cells: Vec<u32>,
    /// The tuples of the entries, end to end.
    holders: Vec<u32>,
    holder_starts: Vec<usize>,
    notes: RefCell<Notes>,
}

/// What the current explanation knows of each entry.
struct Notes {
    explanation: u64,
    /// The explanation that last looked at it, and the level at which it was gone.
    entries: Vec<(u64, usize)>,
}

/// In place of a level: the entry was still there.
const PRESENT: usize = usize::MAX;

impl Relation {
    /// Keeps the distinct tuples that fit the domains, unless there is none.
    pub(super) fn new(
        store: &Store,
        xs: &[IntView],
        tuples: impl IntoIterator<Item = impl AsRef<[i64]>>,
    ) -> Option<Self> {
        let fits = |tuple: &[i64]| {
            assert_eq!(tuple.len(), xs.len(), "a tuple has a value for each variable");
            xs.iter().zip(tuple).all(|(&x, &value)| store.contains(x, value))
        };
        let mut tuples: Vec<_> = tuples.into_iter().filter(|tuple| fits(tuple.as_ref())).collect();
        tuples.sort_unstable_by(|a, b| a.as_ref().cmp(b.as_ref()));
        tuples.dedup_by(|a, b| a.as_ref() == b.as_ref());
        if tuples.is_empty() {
            return None;
        }
        let (mut entries, mut column_starts, mut holder_starts) = (Vec::new(), vec![0], vec![0]);
        let (mut cells, mut holders) = (vec![0; tuples.len() * xs.len()], Vec::with_capacity(tuples.len() * xs.len()));
        for column in 0..xs.len() {
            let mut sorted: Vec<(i64, u32)> = tuples.iter().map(|tuple| tuple.as_ref()[column]).zip(0..).collect();
            sorted.sort_unstable();
            for run in sorted.chunk_by(|a, b| a.0 == b.0) {
                for &(_, tuple) in run {
                    cells[tuple as usize * xs.len() + column] = entries.len() as u32;
                    holders.push(tuple);
                }
                entries.push((column, run[0].0));
                holder_starts.push(holders.len());
            }
            column_starts.push(entries.len());
        }
        let notes = RefCell::new(Notes { explanation: 0, entries: vec![(0, PRESENT); entries.len()] });
        let (xs, tuple_count) = (xs.into(), tuples.len());
        Some(Self { xs, entries, column_starts, tuple_count, cells, holders, holder_starts, notes })
    }

    pub(super) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn entries_of(&self, column: usize) -> Range<usize> {
        self.column_starts[column]..self.column_starts[column + 1]
    }

    #[inline]
    pub(super) fn column(&self, entry: usize) -> usize {
        self.entries[entry].0
    }

    #[inline]
    pub(super) fn value(&self, entry: usize) -> i64 {
        self.entries[entry].1
    }

    /// The entries of a tuple.
    #[inline]
    pub(super) fn tuple(&self, tuple: usize) -> impl Iterator<Item = usize> {
        self.cells[tuple * self.xs.len()..][..self.xs.len()].iter().map(|&entry| entry as usize)
    }

    /// The tuples that have an entry.
    #[inline]
    pub(super) fn holders(&self, entry: usize) -> impl ExactSizeIterator<Item = usize> {
        self.holders[self.holder_starts[entry]..self.holder_starts[entry + 1]].iter().map(|&tuple| tuple as usize)
    }

    fn absence(&self, entry: usize) -> Atom {
        self.xs[self.column(entry)].ne(self.value(entry))
    }

    /// Explains that every tuple was gone, or every one with the entry in the payload.
    pub(super) fn explain_loss(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        match change.atom() {
            Some(_) => self.cover(self.holders(change.payload()), Some(change.payload()), past, reason),
            None => self.cover(0..self.tuple_count, None, past, reason),
        }
    }

    /// Pushes a lost entry of each tuple: one that is in the reason already, or else the one that was lost first.
    fn cover(&self, tuples: impl Iterator<Item = usize>, except: Option<usize>, past: &Past<'_>, reason: &mut Reason) {
        let Notes { explanation, entries } = &mut *self.notes.borrow_mut();
        *explanation += 1;
        for tuple in tuples {
            let mut best = (PRESENT, 0);
            for entry in self.tuple(tuple).filter(|&entry| Some(entry) != except) {
                if entries[entry].0 != *explanation {
                    let absence = self.absence(entry);
                    entries[entry] = (*explanation, if past.holds(absence) { past.level_of(absence) } else { PRESENT });
                }
                best = best.min((entries[entry].1, entry));
                if best.0 == 0 {
                    break;
                }
            }
            if best.0 != 0 {
                reason.push(self.absence(best.1));
                // From now on it is as free as what holds at the root.
                entries[best.1].1 = 0;
            }
        }
    }
}
