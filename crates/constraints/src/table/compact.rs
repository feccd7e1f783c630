//! Allowed tuples by Compact-Table: domain consistent, in O(entries × words of tuples left).
//!
//! The tuples left are a sparse bitset, and each entry has a mask of its tuples (Demeulenaere, Hartert, Lecoutre,
//! Perez, Perron, Régin and Schaus, "Compact-Table: efficiently filtering table constraints with reversible sparse
//! bit-sets").

use conche_engine::{Change, Conflict, Context, Level, Notice, Past, Propagator, Reason, Setup, Status};
use conche_trail::{Rev, RevArray};

use super::columns::Columns;
use super::relation::Relation;
use crate::bits::{self, Matrix};

pub(super) struct CompactTable {
    relation: Relation,
    columns: Columns,
    masks: Matrix,
    /// The word in which each entry last found a tuple.
    residues: Box<[u32]>,
    words: RevArray<u64>,
    /// The numbers of the words. The first `occupied` are those that are not 0.
    order: Box<[u32]>,
    occupied: Rev<usize>,
    /// A union of masks, laid out as `order`.
    union: Box<[u64]>,
}

impl CompactTable {
    pub(super) fn fits(relation: &Relation) -> bool {
        // With many more values than tuples to a value, the masks are mostly empty words.
        let words = relation.entry_count() * relation.tuple_count.div_ceil(64);
        words <= (4 * relation.tuple_count * relation.xs.len()).clamp(1 << 12, 1 << 24)
    }

    pub(super) fn new(relation: Relation) -> Self {
        let mut masks = Matrix::new(relation.entry_count(), relation.tuple_count);
        for entry in 0..relation.entry_count() {
            relation.holders(entry).for_each(|tuple| bits::insert(&mut masks[entry], tuple));
        }
        let words = relation.tuple_count.div_ceil(64);
        Self {
            columns: Columns::default(),
            masks,
            residues: vec![0; relation.entry_count()].into(),
            words: RevArray::default(),
            order: (0..words as u32).collect(),
            occupied: Rev::default(),
            union: vec![0; words].into(),
            relation,
        }
    }

    /// Drops the tuples of the entries at the `lost` slots, by way of those that are left if they are fewer.
    fn update(&mut self, cx: &mut Context<'_>, column: usize, lost: std::ops::Range<usize>) -> Result<(), Conflict> {
        let (slots, flip) = if lost.len() < lost.start { (lost, u64::MAX) } else { (0..lost.start, 0) };
        let mut occupied = cx.get(self.occupied);
        let union = &mut self.union[..occupied];
        union.fill(0);
        for slot in slots {
            let mask = &self.masks[self.columns.entry(column, slot)];
            union.iter_mut().zip(&self.order).for_each(|(word, &number)| *word |= mask[number as usize]);
        }
        for (place, word) in union.iter().enumerate().rev() {
            let cell = self.words.at(self.order[place] as usize);
            let kept = cx.get(cell) & (word ^ flip);
            if kept != cx.get(cell) {
                cx.set(cell, kept);
                if kept == 0 {
                    occupied -= 1;
                    self.order.swap(place, occupied);
                }
            }
        }
        cx.set(self.occupied, occupied);
        if occupied == 0 { Err(cx.fail(0)) } else { Ok(()) }
    }

    fn filter(&mut self, cx: &mut Context<'_>, column: usize) -> Result<(), Conflict> {
        let order = &self.order[..cx.get(self.occupied)];
        for slot in (0..self.columns.len(cx, column)).rev() {
            let entry = self.columns.entry(column, slot);
            let (words, mask) = (cx.trail().words(self.words), &self.masks[entry]);
            let supports = |number: u32| words[number as usize] & mask[number as usize] != 0;
            if supports(self.residues[entry]) {
                continue;
            }
            if let Some(&number) = order.iter().find(|&&number| supports(number)) {
                self.residues[entry] = number;
            } else {
                self.columns.drop_entry(cx, column, entry);
                cx.remove(self.relation.xs[column], self.relation.value(entry), entry)?;
            }
        }
        Ok(())
    }
}

impl Propagator for CompactTable {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.columns = Columns::new(cx, &self.relation);
        let tuples = self.relation.tuple_count;
        let word = |number: usize| u64::MAX >> (64 * (number + 1)).saturating_sub(tuples);
        self.words = cx.trail_mut().array((0..self.order.len()).map(word));
        self.occupied = cx.trail_mut().cell(self.order.len());
        cx.reads_back();
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn notify(&mut self, cx: &mut Notice<'_>, column: usize) -> bool {
        self.columns.notify(cx, &self.relation, column)
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_fresh() {
            self.columns.mark_all();
        }
        let (mut updates, mut last) = (0, 0);
        while let Some((column, lost)) = self.columns.next_loss(cx, &self.relation) {
            self.update(cx, column, lost)?;
            (updates, last) = (updates + 1, column);
        }
        for column in 0..self.relation.xs.len() {
            // A column's own losses cost its other entries nothing.
            if updates > usize::from(column == last) && self.columns.len(cx, column) > 1 {
                self.filter(cx, column)?;
            }
        }
        Ok(Status::entailed_if(self.columns.is_settled(cx)))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        self.relation.explain_loss(change, past, reason);
    }
}
