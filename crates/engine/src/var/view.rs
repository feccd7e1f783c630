//! Handles to variables, and the views that propagators see them through.

use std::fmt;
use std::ops::{Add, Neg, Not, Sub};

use super::Atom;

/// A variable of a [`Store`](crate::Store).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub(crate) u32);

impl Var {
    /// Every store starts with this variable, fixed to 0. Constants are views of it.
    pub(crate) const ZERO: Self = Self(0);

    /// Its number, below [`Store::var_count`](crate::Store::var_count).
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The variable as it is, with no sign and no offset.
    #[inline]
    pub fn view(self) -> IntView {
        IntView { side: self.lower(), offset: 0 }
    }

    #[inline]
    pub(crate) fn lower(self) -> Side {
        Side(self.0 * 2)
    }

    #[inline]
    pub(crate) fn upper(self) -> Side {
        Side(self.0 * 2 + 1)
    }
}

/// `x` or `-x`. The store keeps a lower bound for each side, so one piece of code moves both bounds of `x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Side(pub(crate) u32);

impl Side {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn var(self) -> Var {
        Var(self.0 / 2)
    }

    #[inline]
    pub(crate) fn is_upper(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(crate) fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    pub(crate) fn view(self) -> IntView {
        IntView { side: self, offset: 0 }
    }

    /// Turns a value of the side into a value of its variable, and back.
    #[inline]
    pub(crate) fn signed(self, value: i64) -> i64 {
        if self.is_upper() { -value } else { value }
    }
}

/// `±x + offset` for a variable `x`, or a constant. A view costs no propagator: write `-x`, `x + 3` or `x - 3`.
///
/// Its offset and its values must lie within ±[`MAX_VALUE`](conche_domain::MAX_VALUE).
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(C, packed(4))]
pub struct IntView {
    pub(crate) side: Side,
    pub(crate) offset: i64,
}

impl IntView {
    /// The view that is always `value`.
    #[inline]
    pub fn constant(value: i64) -> Self {
        Var::ZERO.view() + value
    }

    /// The variable under the view.
    #[inline]
    pub fn var(self) -> Var {
        self.side.var()
    }

    /// Whether the view falls as its variable grows.
    #[inline]
    pub fn is_negated(self) -> bool {
        self.side.is_upper()
    }

    /// The view's value when its variable is 0.
    #[inline]
    pub fn offset(self) -> i64 {
        self.offset
    }

    /// The view's value when its variable is `value`.
    #[inline]
    pub fn apply(self, value: i64) -> i64 {
        self.side.signed(value) + self.offset
    }

    // These take a reference, or else on a `&IntView` they would mean the standard traits' methods.

    /// The atom `self >= value`.
    #[inline]
    pub fn ge(&self, value: i64) -> Atom {
        Atom::bound(self.side, Atom::clamp(value.saturating_sub(self.offset)))
    }

    /// The atom `self <= value`.
    #[inline]
    pub fn le(&self, value: i64) -> Atom {
        Atom::bound(self.side.opposite(), Atom::clamp(self.offset.saturating_sub(value)))
    }

    /// The atom `self = value`.
    #[inline]
    pub fn eq(&self, value: i64) -> Atom {
        Atom::equal(self.var(), self.side.signed(Atom::clamp(value.saturating_sub(self.offset))))
    }

    /// The atom `self != value`.
    #[inline]
    pub fn ne(&self, value: i64) -> Atom {
        !self.eq(value)
    }
}

impl Neg for IntView {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { side: self.side.opposite(), offset: -self.offset }
    }
}

impl Add<i64> for IntView {
    type Output = Self;

    #[inline]
    fn add(self, offset: i64) -> Self {
        Self { side: self.side, offset: self.offset + offset }
    }
}

impl Sub<i64> for IntView {
    type Output = Self;

    #[inline]
    fn sub(self, offset: i64) -> Self {
        Self { side: self.side, offset: self.offset - offset }
    }
}

impl fmt::Debug for IntView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, index) = (if self.is_negated() { "-" } else { "" }, self.var().index());
        match self.offset() {
            offset if self.var() == Var::ZERO => write!(f, "{offset}"),
            0 => write!(f, "{sign}x{index}"),
            offset => write!(f, "{sign}x{index}{offset:+}"),
        }
    }
}

/// A 0/1 variable or its negation. [`Poster::bool_view`](crate::Poster::bool_view) gives one for any atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BoolView(pub(crate) Side);

impl BoolView {
    /// The constant false.
    pub const FALSE: Self = Self(Side(0));
    /// The constant true.
    pub const TRUE: Self = Self(Side(1));

    /// The atom that holds when the view is true.
    #[inline]
    pub fn atom(self) -> Atom {
        Atom::bound(self.0, self.bound_when_true())
    }

    /// The view as an integer: 1 when true, 0 when false.
    #[inline]
    pub fn int(self) -> IntView {
        IntView { side: self.0, offset: i64::from(self.0.is_upper()) }
    }

    #[inline]
    pub(crate) fn bound_when_true(self) -> i64 {
        i64::from(!self.0.is_upper())
    }
}

impl Not for BoolView {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.opposite())
    }
}

impl From<BoolView> for IntView {
    fn from(view: BoolView) -> Self {
        view.int()
    }
}

impl From<BoolView> for Atom {
    fn from(view: BoolView) -> Self {
        view.atom()
    }
}
