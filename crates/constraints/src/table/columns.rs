//! The entries that a table still has in each column, and the columns whose variable has changed since.

use conche_engine::{Context, Setup, Store, Trigger};
use conche_trail::RevSparseSet;

use super::relation::Relation;

#[derive(Default)]
pub(super) struct Columns {
    columns: Vec<Column>,
    changed: Vec<usize>,
}

struct Column {
    first_entry: usize,
    alive: RevSparseSet,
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
            Column { first_entry: entries.start, alive, covers_domain, is_changed: false }
        });
        Self { columns: columns.collect(), changed: Vec::with_capacity(relation.xs.len()) }
    }

    /// Hears of a change, and tells whether it may be news.
    #[inline]
    pub(super) fn notify(&mut self, store: &Store, relation: &Relation, column: usize) -> bool {
        let state = &self.columns[column];
        let known = !state.is_changed
            && state.covers_domain
            && store.size(relation.xs[column]) == self.len(store, column) as u64;
        if !known {
            self.mark(column);
        }
        !known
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
            for slot in (0..before).rev() {
                let entry = self.entry(column, slot);
                if !cx.contains(x, relation.value(entry)) {
                    self.drop_entry(cx, column, entry);
                }
            }
            if self.len(cx, column) < before {
                return Some((column, self.len(cx, column)..before));
            }
        }
        None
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
