//! What a propagator is handed when it explains a change.

use crate::{Atom, BoolView, IntView, Store, Var};

/// A change that a propagator made, or its failure.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub(crate) atom: Option<Atom>,
    pub(crate) payload: u32,
}

impl Change {
    /// The word that the propagator passed with it.
    #[inline]
    pub fn payload(self) -> usize {
        self.payload as usize
    }

    /// The atom to explain, or nothing for [`Context::fail`](crate::Context::fail).
    ///
    /// A bound may be weaker than the one that was set, since the conflict may need no more.
    #[inline]
    pub fn atom(self) -> Option<Atom> {
        self.atom
    }

    /// The constant of that atom as a value of `x`, the view that was changed: the bound that is needed, the value
    /// that was given or the value that was removed.
    ///
    /// # Panics
    /// For a failure.
    #[inline]
    pub fn value(self, x: IntView) -> i64 {
        let atom = self.atom.expect("a failure has no value");
        debug_assert_eq!(atom.var(), x.var(), "the change is on another variable");
        x.side.signed(atom.value()).saturating_add(x.offset)
    }
}

/// The domains just before a change. They may be tighter than what the propagator had read, never wider.
#[derive(Debug)]
pub struct Past<'a> {
    pub(crate) store: &'a Store,
    pub(crate) moment: u32,
    pub(crate) scope: &'a [Var],
}

impl Past<'_> {
    /// The least value of `x`.
    #[inline]
    pub fn min(&self, x: IntView) -> i64 {
        self.store.bound_before(x.side, self.moment) + x.offset
    }

    /// The greatest value of `x`.
    #[inline]
    pub fn max(&self, x: IntView) -> i64 {
        -self.min(-x)
    }

    /// The least value of `x` at the root. A bound that holds there is free in a reason.
    #[inline]
    pub fn root_min(&self, x: IntView) -> i64 {
        self.store.root_min(x)
    }

    /// The greatest value of `x` at the root.
    #[inline]
    pub fn root_max(&self, x: IntView) -> i64 {
        self.store.root_max(x)
    }

    /// The value of `x`, if it was fixed.
    #[inline]
    pub fn value(&self, x: IntView) -> Option<i64> {
        self.store.value(x).filter(|&value| self.min(x) == value && self.max(x) == value)
    }

    /// Whether `x` could take `value`.
    #[inline]
    pub fn contains(&self, x: IntView, value: i64) -> bool {
        !self.holds(x.ne(value))
    }

    /// Which of the 64 values from `first` on `x` could take: bit `i` stands for `first + i`.
    #[inline]
    pub fn window(&self, x: IntView, first: i64) -> u64 {
        let (low, high) = (self.min(x).max(first), self.max(x).min(first.saturating_add(63)));
        if low > high { 0 } else { self.store.window_before(x, low, high, self.moment) << (low - first) }
    }

    /// Whether `b` was known to be true.
    #[inline]
    pub fn is_true(&self, b: BoolView) -> bool {
        self.store.is_true(b) && self.min(b.int()) == 1
    }

    /// Whether `atom` held.
    #[inline]
    pub fn holds(&self, atom: Atom) -> bool {
        self.store.holds(atom) && self.store.fact(atom).moment.0 < self.moment
    }

    /// The level at which `atom`, which held, became true. Of two reasons, the one with lower levels is better.
    #[inline]
    pub fn level_of(&self, atom: Atom) -> usize {
        self.store.level_of(self.store.fact(atom).moment)
    }
}

/// The atoms of a reason. Repeats, and atoms that hold at the root, do no harm.
#[derive(Clone, Debug, Default)]
pub struct Reason {
    pub(crate) atoms: Vec<Atom>,
    pub(crate) steps: u64,
}

impl Reason {
    /// Adds an atom.
    #[inline]
    pub fn push(&mut self, atom: impl Into<Atom>) {
        self.atoms.push(atom.into());
    }

    /// Tells of the work of an explanation that reads much more than its variables, as
    /// [`Context::charge`](crate::Context::charge) does.
    #[inline]
    pub fn charge(&mut self, steps: usize) {
        self.steps += steps as u64;
    }

    /// Adds the past domain of `x`: its value, or its bounds and the holes between them.
    pub fn push_domain(&mut self, past: &Past<'_>, x: IntView) {
        let x = x.var().view();
        let (min, max) = (past.min(x), past.max(x));
        if min == max {
            return self.push(x.eq(min));
        }
        self.extend([x.ge(min), x.le(max)]);
        let holes = past.store.log.chain(x.ne(0)).iter().take_while(|link| link.moment < past.moment);
        self.extend(holes.map(|link| link.value).filter(|value| (min..=max).contains(value)).map(|value| x.ne(value)));
    }

    /// Adds the past domain of every variable that the propagator subscribed to. That is always a sound reason.
    pub fn push_scope(&mut self, past: &Past<'_>) {
        past.scope.iter().for_each(|var| self.push_domain(past, var.view()));
    }
}

impl Extend<Atom> for Reason {
    #[inline]
    fn extend<I: IntoIterator<Item = Atom>>(&mut self, atoms: I) {
        self.atoms.extend(atoms);
    }
}
