//! Allowed and forbidden tuples by counting: domain consistent, in time linear in the table over a whole branch.
//!
//! Each entry counts its tuples that are left (Mohr and Henderson's AC-4, and Mohr and Masini's n-ary form). An allowed
//! entry goes when it has none, and a forbidden one when it has every combination of the other variables.

use conche_engine::{Change, Conflict, Context, Level, Notice, Past, Propagator, Reason, Setup, Status};
use conche_trail::{RevArray, RevBitSet};

use super::columns::Columns;
use super::relation::Relation;

struct Counts {
    relation: Relation,
    columns: Columns,
    tuples: RevBitSet,
    counts: RevArray<usize>,
}

impl Counts {
    fn new(relation: Relation) -> Self {
        Self { relation, columns: Columns::default(), tuples: RevBitSet::default(), counts: RevArray::default() }
    }

    fn setup(&mut self, cx: &mut Setup<'_>) {
        let relation = &self.relation;
        self.columns = Columns::new(cx, relation);
        self.tuples = RevBitSet::full(cx.trail_mut(), relation.tuple_count);
        self.counts = cx.trail_mut().array((0..relation.entry_count()).map(|entry| relation.holders(entry).len()));
    }

    /// Drops the tuples of lost entries, and passes each entry whose count reaches 0 to `exhausted`.
    fn update(&mut self, cx: &mut Context<'_>, mut exhausted: impl FnMut(usize)) {
        while let Some((column, lost)) = self.columns.next_loss(cx, &self.relation) {
            for tuple in lost.flat_map(|slot| self.relation.holders(self.columns.entry(column, slot))) {
                if !self.tuples.contains(cx.trail(), tuple) {
                    continue;
                }
                self.tuples.remove(cx.trail_mut(), tuple);
                for entry in self.relation.tuple(tuple) {
                    let count = cx.get(self.counts.at(entry)) - 1;
                    cx.set(self.counts.at(entry), count);
                    if count == 0 {
                        exhausted(entry);
                    }
                }
            }
        }
    }
}

pub(super) struct Allowed {
    counts: Counts,
    exhausted: Vec<usize>,
}

impl Allowed {
    pub(super) fn new(relation: Relation) -> Self {
        Self { exhausted: Vec::with_capacity(relation.entry_count()), counts: Counts::new(relation) }
    }
}

impl Propagator for Allowed {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.counts.setup(cx);
        cx.reads_back();
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn notify(&mut self, cx: &mut Notice<'_>, column: usize) -> bool {
        self.counts.columns.notify(cx, &self.counts.relation, column)
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_fresh() {
            self.counts.columns.mark_all();
        }
        self.exhausted.clear();
        self.counts.update(cx, |entry| self.exhausted.push(entry));
        let Counts { relation, columns, .. } = &mut self.counts;
        for &entry in &self.exhausted {
            if columns.drop_entry(cx, relation.column(entry), entry) {
                cx.remove(relation.xs[relation.column(entry)], relation.value(entry), entry)?;
            }
        }
        Ok(Status::entailed_if(columns.is_settled(cx)))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        self.counts.relation.explain_loss(change, past, reason);
    }
}

pub(super) struct Forbidden(Counts);

impl Forbidden {
    pub(super) fn new(relation: Relation) -> Self {
        Self(Counts::new(relation))
    }
}

impl Propagator for Forbidden {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.0.setup(cx);
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        // A stale count would prune too much, and a framework may hide holes, so it does not rely on notices.
        self.0.columns.mark_all();
        self.0.update(cx, |_| {});
        let Counts { relation, columns, counts, .. } = &self.0;
        if (0..relation.xs.len()).any(|column| columns.len(cx, column) == 0) {
            return Ok(Status::Entailed);
        }
        let product = relation.xs.iter().fold(1_u128, |product, &x| product.saturating_mul(cx.size(x).into()));
        for (column, &x) in relation.xs.iter().enumerate() {
            let (combinations, mut changed) = (product / u128::from(cx.size(x)), false);
            if combinations > relation.tuple_count as u128 {
                continue;
            }
            for entry in (0..columns.len(cx, column)).map(|slot| columns.entry(column, slot)) {
                if cx.get(counts.at(entry)) as u128 == combinations {
                    changed |= cx.remove(x, relation.value(entry), column)?;
                }
            }
            if changed {
                return Ok(Status::Again);
            }
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let others = self.0.relation.xs.iter().enumerate().filter(|&(column, _)| column != change.payload());
        others.for_each(|(_, &x)| reason.push_domain(past, x));
    }
}
