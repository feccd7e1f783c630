//! Finding the column of a view or an atom, and making it if need be.

use conche_domain::IntSet;
use conche_engine::{Atom, Comparison, IntView, Store};
use rustc_hash::FxHashMap;

use crate::column::{Affine, Column, Origin, Range};

#[derive(Debug)]
pub(super) struct Columns<'a> {
    store: &'a Store,
    /// Whether the store's domains are those of the root. If not, only the bounds of level 0 are known.
    is_at_root: bool,
    pub(super) list: Vec<Column>,
    numbers: FxHashMap<Origin, u32>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(store: &'a Store, is_at_root: bool) -> Self {
        Self { store, is_at_root, list: Vec::new(), numbers: FxHashMap::default() }
    }

    pub(super) fn range(&self, x: IntView) -> Range {
        if self.is_at_root {
            (self.store.min(x), self.store.max(x))
        } else {
            (self.store.root_min(x), self.store.root_max(x))
        }
    }

    pub(super) fn contains(&self, x: IntView, value: i64) -> bool {
        let (min, max) = self.range(x);
        if self.is_at_root { self.store.contains(x, value) } else { (min..=max).contains(&value) }
    }

    pub(super) fn values(&self, x: IntView, most: u64) -> Option<IntSet> {
        let (min, max) = self.range(x);
        match self.is_at_root {
            true => (self.store.size(x) <= most).then(|| self.store.domain(x)),
            false => (max.abs_diff(min) < most).then(|| (min..=max).into()),
        }
    }

    pub(super) fn find(&self, origin: Origin) -> Option<u32> {
        self.numbers.get(&origin).copied()
    }

    fn intern(&mut self, origin: Origin, root: Range) -> Affine {
        let column = *self.numbers.entry(origin).or_insert_with(|| {
            self.list.push(Column::new(origin, root));
            self.list.len() as u32 - 1
        });
        Affine { term: Some((column, 1)), constant: 0 }
    }

    pub(super) fn of_view(&mut self, x: IntView) -> Affine {
        let (min, max) = self.range(x.var().view());
        let plain = match self.store.atom_behind(x.var()) {
            _ if min == max => Affine::constant(min),
            Some(atom) => self.of_atom(atom),
            None => self.intern(Origin::Int(x.var().view()), (min, max)),
        };
        let sign = if x.is_negated() { -1 } else { 1 };
        Affine { term: plain.term.map(|(column, weight)| (column, sign * weight)), constant: x.apply(plain.constant) }
    }

    /// Only `x = v` and `x >= v` get columns, and only if `x` has a wider range than two values.
    pub(super) fn of_atom(&mut self, atom: Atom) -> Affine {
        let (x, value) = (atom.var().view(), atom.value());
        let (min, max) = self.range(x);
        match atom.comparison() {
            Comparison::AtMost | Comparison::Differs => self.of_atom(!atom).complement(),
            Comparison::Equal if !self.contains(x, value) => Affine::constant(0),
            Comparison::AtLeast if value > max => Affine::constant(0),
            Comparison::AtLeast if value <= min => Affine::constant(1),
            _ if min == max => Affine::constant(1),
            _ if min + 1 == max => {
                let is_high = self.of_view(x - min);
                if value == max { is_high } else { is_high.complement() }
            }
            _ => self.intern(Origin::Atom(atom), (0, 1)),
        }
    }
}
