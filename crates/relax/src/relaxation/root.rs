//! What the relaxation does at its root: it takes the bounds as lasting, and sheds the columns that are fixed.

use conche_engine::{Atom, Conflict, Context, IntView, Store};

use super::Relaxation;
use crate::column::{self, Origin};
use crate::deduction::AT_ROOT;
use crate::lp::{Entry, Lp, Role};

/// The simplex starts again on fewer columns once this many in ten are fixed.
const FIXED_IN_TEN: usize = 3;
const INTEGRALITY: f64 = 1e-6;

impl Relaxation {
    pub(super) fn tighten_root(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.restore_snapshot();
        // A jump above the context has undone what was found under it.
        if !self.context.is_empty() {
            let bounds =
                self.lp.columns.iter().flat_map(|of| [of.origin.at_least(of.root.0), of.origin.at_most(of.root.1)]);
            self.settled.iter().copied().chain(bounds).try_for_each(|atom| cx.assert(atom, AT_ROOT).map(drop))?;
        }
        self.lp.load_bounds(cx);
        self.lp.columns.iter_mut().for_each(|column| column.root = column.bounds);
        let fixed = self.lp.columns.iter().filter(|column| column.root.0 == column.root.1).count();
        if fixed > 0 && 10 * fixed >= FIXED_IN_TEN * self.lp.columns.len() {
            self.drop_fixed_columns();
        }
        Ok(())
    }

    /// Keeps a copy of the simplex when search first goes below the root.
    pub(super) fn take_snapshot(&mut self) {
        if self.is_at_root {
            self.pool.entries.iter_mut().for_each(|entry| entry.is_in_snapshot = false);
            self.lp.entries.iter_mut().for_each(|entry| entry.is_in_snapshot = true);
            (self.snapshot, self.drift) = (Some(self.lp.clone()), 0);
            self.work += self.lp.size() as u64 / 2;
        }
    }

    /// Goes back to that copy, since pivoting back from a deep node can take longer than solving from cold.
    fn restore_snapshot(&mut self) {
        if let Some(snapshot) = self.snapshot.take().filter(|snapshot| self.drift > snapshot.size() as u64) {
            self.pool.entries.extend(std::mem::replace(&mut self.lp, snapshot).entries);
            self.pool.entries.retain(|entry| !entry.is_in_snapshot);
            let (used, now) = (self.lp.entries.iter_mut(), self.solves);
            used.for_each(|entry| entry.last_used = now);
        }
    }

    fn drop_fixed_columns(&mut self) {
        let Lp { mut columns, entries, .. } = std::mem::take(&mut self.lp);
        let (is_in_context, mut offset) = (!self.context.is_empty(), self.offset);
        let places = column::retain(&mut columns, |_, of| {
            let value = of.root.0;
            let moved = of.cost.checked_mul(value).and_then(|cost| cost.checked_add(offset));
            let Some(moved) = moved.filter(|&moved| value == of.root.1 && moved.unsigned_abs() < 1 << 60) else {
                return true;
            };
            offset = moved;
            self.settled
                .extend([of.origin.at_least(value), of.origin.at_most(value)].into_iter().filter(|_| is_in_context));
            false
        });
        self.offset = offset;
        self.structures.renumber(&places);
        self.pseudo_costs.renumber(&places);
        let mut is_kept = places.iter().map(|place| place.term.is_some());
        self.root_point.retain(|_| is_kept.next() == Some(true));

        let renumber = |entry: &Entry| Some(Entry { row: entry.row.renumbered(&places, &columns)?, ..*entry });
        self.work += 8 * (self.pool.size() + entries.iter().map(|entry| entry.row.terms.len()).sum::<usize>()) as u64;
        self.pool.entries = self.pool.entries.iter().filter_map(renumber).collect();
        let entries: Vec<Entry> = entries.iter().filter_map(renumber).collect();
        self.lp = Lp::new(columns);
        for entry in entries {
            if entry.role == Role::Core || entry.last_used + 1 >= self.solves {
                self.lp.add(entry)
            } else {
                self.pool.entries.push(entry)
            }
        }
    }

    pub(super) fn note_root_optimum(&mut self, store: &Store) {
        self.root_point.clear();
        self.root_point.extend(self.lp.point());
        // The objective's own bound may be better, but that is no credit to the relaxation.
        let bound = self.objective.map(|z| ((self.value() - INTEGRALITY).ceil() as i64).min(store.min(z)));
        self.statistics.bound = self.statistics.bound.max(bound);
    }

    /// For each column that stands for something, atoms that confine it to the integers next to its value at the last
    /// optimum of the root. They are the neighbourhood of RENS, and RINS keeps those that the best solution agrees with.
    pub fn around_root_point(&self) -> impl Iterator<Item = Rounding> {
        let columns = self.lp.columns.iter().zip(&self.root_point).filter(|(of, _)| of.origin != Origin::Auxiliary);
        columns.map(|(of, value)| {
            let [floor, ceiling] = neighbors(*value, of.root);
            Rounding { atoms: [of.origin.at_least(floor), of.origin.at_most(ceiling)], is_integral: floor == ceiling }
        })
    }
}

/// The integers next to a column's value.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rounding {
    /// That the column is at least the one below, and at most the one above.
    pub atoms: [Atom; 2],
    /// Whether the two are the same.
    pub is_integral: bool,
}

impl Rounding {
    /// The integers next to `value` that `x` may take at the root.
    pub fn of(x: IntView, value: f64, store: &Store) -> Self {
        let [floor, ceiling] = neighbors(value, (store.root_min(x), store.root_max(x)));
        Self { atoms: [x.ge(floor), x.le(ceiling)], is_integral: floor == ceiling }
    }
}

fn neighbors(value: f64, (min, max): (i64, i64)) -> [i64; 2] {
    [(value + INTEGRALITY).floor(), (value - INTEGRALITY).ceil()].map(|end| (end as i64).clamp(min, max))
}
