//! Reading domains.

use conche_domain::IntSet;
use conche_trail::{Rev, Trail, Word};

use super::holes::Holes;
use super::{Atoms, Store};
use crate::{Atom, BoolView, Comparison, IntView, Var};

impl Store {
    /// The least value of `x`.
    #[inline(always)]
    pub fn min(&self, x: IntView) -> i64 {
        self.bounds.get(x.side) + x.offset
    }

    /// The greatest value of `x`.
    #[inline(always)]
    pub fn max(&self, x: IntView) -> i64 {
        x.offset - self.bounds.get(x.side.opposite())
    }

    /// The least value of `x` at the root.
    #[inline]
    pub fn root_min(&self, x: IntView) -> i64 {
        self.bounds.root(x.side) + x.offset
    }

    /// The greatest value of `x` at the root.
    #[inline]
    pub fn root_max(&self, x: IntView) -> i64 {
        -self.root_min(-x)
    }

    /// Whether `x` has one value left.
    #[inline(always)]
    pub fn is_fixed(&self, x: IntView) -> bool {
        self.bounds.get(x.side) + self.bounds.get(x.side.opposite()) == 0
    }

    /// The value of `x`, if it is fixed.
    #[inline(always)]
    pub fn value(&self, x: IntView) -> Option<i64> {
        self.is_fixed(x).then(|| self.min(x))
    }

    /// Whether `x` can take `value`.
    #[inline(always)]
    pub fn contains(&self, x: IntView, value: i64) -> bool {
        self.min(x) <= value
            && value <= self.max(x)
            && self.vars[x.var().index()].holes.contains(&self.trail, x.side.signed(value - x.offset))
    }

    /// The number of values of `x`.
    #[inline]
    pub fn size(&self, x: IntView) -> u64 {
        let x = x.var().view();
        self.vars[x.var().index()].holes.size(&self.trail, self.min(x), self.max(x))
    }

    /// Whether a value is missing between the bounds of `x`.
    #[inline]
    pub fn has_holes(&self, x: IntView) -> bool {
        self.size(x) <= self.max(x).abs_diff(self.min(x))
    }

    /// The least value of `x` above `value`.
    #[inline]
    pub fn next(&self, x: IntView, value: i64) -> Option<i64> {
        (value < self.max(x)).then(|| {
            let from = self.min(x).max(value + 1) - x.offset;
            self.vars[x.var().index()].holes.skip(&self.trail, x.side, from) + x.offset
        })
    }

    /// The greatest value of `x` below `value`.
    #[inline]
    pub fn previous(&self, x: IntView, value: i64) -> Option<i64> {
        self.next(-x, value.saturating_neg()).map(|value| -value)
    }

    /// The values of `x`, ascending. To change the store on the way, step with [`next`](Self::next).
    #[inline]
    pub fn values(&self, x: IntView) -> Values<'_> {
        Values { store: self, x, first: self.min(x), window: self.window(x, self.min(x)) }
    }

    /// Which of the 64 values from `first` on `x` can take: bit `i` stands for `first + i`.
    #[inline]
    pub fn window(&self, x: IntView, first: i64) -> u64 {
        let (low, high) = (self.min(x).max(first), self.max(x).min(first.saturating_add(63)));
        if low > high {
            return 0;
        }
        let spare = 63 - (high - low);
        let bits = match &self.vars[x.var().index()].holes {
            Holes::None => u64::MAX >> spare,
            Holes::Dense(values) if x.is_negated() => {
                values.window(&self.trail, x.offset - high).reverse_bits() >> spare
            }
            Holes::Dense(values) => values.window(&self.trail, low - x.offset) & u64::MAX >> spare,
            _ => self.rare_window(x, low, high),
        };
        bits << (low - first)
    }

    #[inline(never)]
    fn rare_window(&self, x: IntView, low: i64, high: i64) -> u64 {
        if let Holes::Sparse(values) = &self.vars[x.var().index()].holes {
            let spare = 63 - (high - low);
            return match x.is_negated() {
                true => values.window(&self.trail, x.offset - high).reverse_bits() >> spare,
                false => values.window(&self.trail, low - x.offset) & u64::MAX >> spare,
            };
        }
        let values = std::iter::successors(self.next(x, low - 1), |&value| self.next(x, value));
        values.take_while(|&value| value <= high).fold(0, |bits, value| bits | 1 << (value - low))
    }

    /// A copy of the domain of `x`.
    ///
    /// The time follows its size for a bitset, a bucket or a custom domain, and else its holes.
    pub fn domain(&self, x: IntView) -> IntSet {
        let (min, max) = (self.min(x), self.max(x));
        match &self.vars[x.var().index()].holes {
            Holes::None => (min..=max).into(),
            Holes::Sparse(values) => {
                let ranges = values.to_set(&self.trail);
                let seen = ranges.ranges().iter().map(|&(first, last)| {
                    let ends = [first, last].map(|end| x.side.signed(end).saturating_add(x.offset));
                    (ends[0].min(ends[1]).max(min), ends[0].max(ends[1]).min(max))
                });
                IntSet::from_ranges(seen)
            }
            _ => self.values(x).collect(),
        }
    }

    /// Whether `b` is known to be true.
    #[inline(always)]
    pub fn is_true(&self, b: BoolView) -> bool {
        self.bounds.get(b.0) == b.bound_when_true()
    }

    /// Whether `b` is known to be false.
    #[inline(always)]
    pub fn is_false(&self, b: BoolView) -> bool {
        self.is_true(!b)
    }

    /// Whether every value left satisfies `atom`.
    #[inline]
    pub fn holds(&self, atom: Atom) -> bool {
        match atom.comparison() {
            Comparison::AtLeast | Comparison::AtMost => self.bounds.get(atom.side()) >= atom.raw,
            Comparison::Equal => self.value(atom.var().view()) == Some(atom.raw),
            Comparison::Differs => !self.contains(atom.var().view(), atom.raw),
        }
    }

    /// Whether `atom` is true, false or still open.
    #[inline]
    pub fn truth(&self, atom: Atom) -> Option<bool> {
        if self.holds(atom) { Some(true) } else { self.holds(!atom).then_some(false) }
    }

    /// Whether search should split `x` and not assign it.
    #[inline]
    pub fn is_bounds_only(&self, x: IntView) -> bool {
        self.vars[x.var().index()].bounds_only
    }

    /// Whether `var` was made by [`Poster::new_ordinal`](crate::Poster::new_ordinal).
    #[inline]
    pub fn is_ordinal(&self, var: Var) -> bool {
        self.vars[var.index()].ordinal
    }

    /// The atom that `var` follows, if it was made for one by [`Poster::bool_view`](crate::Poster::bool_view).
    pub fn atom_behind(&self, var: Var) -> Option<Atom> {
        let Atoms::Boolean(literal) = self.vars[var.index()].atoms else { return None };
        Some(self.literals.atom(literal)).filter(|atom| atom.var() != var)
    }

    #[inline]
    pub(crate) fn is_boolean(&self, var: Var) -> bool {
        matches!(self.vars[var.index()].atoms, Atoms::Boolean(_))
    }

    /// The number of variables. The first is the constant 0.
    pub fn var_count(&self) -> usize {
        self.vars.len()
    }

    /// Every variable.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = Var> + use<> {
        (0..self.vars.len() as u32).map(Var)
    }

    /// The number of open decisions: 0 at the root.
    #[inline]
    pub fn level(&self) -> usize {
        self.trail.level()
    }

    /// The reversible memory.
    #[inline]
    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    /// The value of a reversible cell.
    #[inline]
    pub fn get<T: Word>(&self, cell: Rev<T>) -> T {
        self.trail.get(cell)
    }

    /// Whether any variable was made with an unbounded side.
    pub fn has_unbounded(&self) -> bool {
        self.has_unbounded
    }

    /// Whether an unbounded variable was ever pushed as far as [`FAR`](crate::FAR), or met a value that large in a
    /// constraint. If so, a failure may rest on the range of the integers, and a search that ends has proved
    /// nothing.
    pub fn met_invented_bound(&self) -> bool {
        self.met_invented_bound
    }
}

/// The values of a view, ascending.
#[derive(Clone, Debug)]
pub struct Values<'a> {
    store: &'a Store,
    x: IntView,
    first: i64,
    /// What is left of the 64 values from `first` on.
    window: u64,
}

impl Iterator for Values<'_> {
    type Item = i64;

    #[inline]
    fn next(&mut self) -> Option<i64> {
        if self.window == 0 {
            self.first = self.store.next(self.x, self.first + 63)?;
            self.window = self.store.window(self.x, self.first);
        }
        let value = self.first + i64::from(self.window.trailing_zeros());
        self.window &= self.window - 1;
        Some(value)
    }
}
