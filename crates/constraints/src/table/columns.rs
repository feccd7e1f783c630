//! The entries that a table still has in each column, and the columns whose variable has changed since.

use conche_engine::{Context, Setup, Store, Trigger};
use conche_trail::{Rev, RevSparseSet};

use super::relation::Relation;

/// A column with more entries left than this is worth trimming before it is scanned.
const LONG_COLUMN: usize = 64;

#[derive(Default)]
pub(super) struct Columns {
    columns: Vec<Column>,
    changed: Vec<usize>,
}

struct Column {
    first_entry: usize,
    alive: RevSparseSet,
    /// No entry is left before `start`, or from `end` on.
    start: Rev<usize>,
    end: Rev<usize>,
    /// Whether every value of the variable is an entry, so that equal sizes mean equal sets.
    covers_domain: bool,
    is_changed: bool,
}

impl Columns {
    /// Also subscribes to each variable, with its column as the index.
    pub(super) fn new(cx: &mut Setup<'_>, relation: &Relation) -> Self {
        let columns = relation.xs.iter().enumerate().map(|(column, &x)| {
            cx.advise(x, Trigger::Domain, column);
            let entries = relation.entries_of(column);
            let present = entries.clone().filter(|&entry| cx.contains(x, relation.value(entry))).count();
            let covers_domain = present == entries.len() && present as u64 == cx.size(x);
            let alive = RevSparseSet::full(cx.trail_mut(), entries.len());
            let (start, end) = (cx.trail_mut().cell(entries.start), cx.trail_mut().cell(entries.end));
            Column { first_entry: entries.start, alive, start, end, covers_domain, is_changed: false }
        });
        Self { columns: columns.collect(), changed: Vec::with_capacity(relation.xs.len()) }
    }

    /// Hears of a change, and tells whether it may be news.
    #[inline]
    pub(super) fn notify(&mut self, store: &Store, relation: &Relation, column: usize) -> bool {
        let known = !self.columns[column].is_changed && self.is_current(store, relation, column);
        if !known {
            self.mark(column);
        }
        !known
    }

    /// Whether a column has surely lost nothing that it still lists.
    #[inline]
    fn is_current(&self, store: &Store, relation: &Relation, column: usize) -> bool {
        self.columns[column].covers_domain && store.size(relation.xs[column]) == self.len(store, column) as u64
    }

    #[inline]
    fn mark(&mut self, column: usize) {
        if !std::mem::replace(&mut self.columns[column].is_changed, true) {
            self.changed.push(column);
        }
    }

    pub(super) fn mark_all(&mut self) {
        (0..self.columns.len()).for_each(|column| self.mark(column));
    }

    /// Brings the next changed column up to date. Returns it, with the slots of the entries that it has just lost.
    #[inline]
    pub(super) fn next_loss(
        &mut self,
        cx: &mut Context<'_>,
        relation: &Relation,
    ) -> Option<(usize, std::ops::Range<usize>)> {
        while let Some(column) = self.changed.pop() {
            self.columns[column].is_changed = false;
            let (x, before) = (relation.xs[column], self.len(cx, column));
            if before <= LONG_COLUMN || !self.trim(cx, relation, column) {
                for slot in (0..self.len(cx, column)).rev() {
                    let entry = self.entry(column, slot);
                    if !cx.contains(x, relation.value(entry)) {
                        self.drop_entry(cx, column, entry);
                    }
                }
            }
            if self.len(cx, column) < before {
                return Some((column, self.len(cx, column)..before));
            }
        }
        None
    }

    /// Drops the entries that the bounds have passed, and tells whether the column is then surely up to date.
    fn trim(&mut self, cx: &mut Context<'_>, relation: &Relation, column: usize) -> bool {
        let (x, &Column { start, end, .. }) = (relation.xs[column], &self.columns[column]);
        let mut left = cx.get(start)..cx.get(end);
        while !left.is_empty() && relation.value(left.start) < cx.min(x) {
            self.drop_entry(cx, column, left.start);
            left.start += 1;
        }
        while !left.is_empty() && relation.value(left.end - 1) > cx.max(x) {
            left.end -= 1;
            self.drop_entry(cx, column, left.end);
        }
        cx.set(start, left.start);
        cx.set(end, left.end);
        let is_current = self.is_current(cx, relation, column);
        if !is_current {
            cx.charge(self.len(cx, column));
        }
        is_current
    }

    /// The number of entries left in a column. They have the first slots.
    #[inline]
    pub(super) fn len(&self, store: &Store, column: usize) -> usize {
        self.columns[column].alive.len(store.trail())
    }

    #[inline]
    pub(super) fn entry(&self, column: usize, slot: usize) -> usize {
        self.columns[column].first_entry + self.columns[column].alive.at(slot)
    }

    /// Tells whether the entry was still there.
    #[inline]
    pub(super) fn drop_entry(&mut self, cx: &mut Context<'_>, column: usize, entry: usize) -> bool {
        let Column { first_entry, alive, .. } = &mut self.columns[column];
        alive.remove(cx.trail_mut(), entry - *first_entry)
    }

    /// Whether at most one column has a choice, so that supported entries make only allowed tuples.
    pub(super) fn is_settled(&self, store: &Store) -> bool {
        self.columns.iter().filter(|column| column.alive.len(store.trail()) > 1).nth(1).is_none()
    }
}
