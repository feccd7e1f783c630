//! Atoms: the comparisons of a variable with a constant, which decisions, clauses and reasons are made of.

use std::fmt;
use std::ops::Not;

use conche_domain::MAX_VALUE;

use super::{Side, Var};

/// How an [`Atom`] compares its variable with its value. There are exactly these four.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `x >= v`
    AtLeast,
    /// `x <= v`
    AtMost,
    /// `x = v`
    Equal,
    /// `x != v`
    Differs,
}

/// `x >= v`, `x <= v`, `x = v` or `x != v`. Make one from an [`IntView`](crate::IntView), and negate it with `!`.
///
/// An atom is a plain value: making one stores nothing. The order sorts atoms by variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(C, packed(4))]
pub struct Atom {
    /// Twice a side, plus 1 for the equalities. The lower side has `=` and the upper side `!=`.
    code: u32,
    /// For a bound, the least value of the side. For an equality, a value of the variable.
    pub(crate) raw: i64,
}

impl Atom {
    /// An atom that always holds.
    pub const TRUE: Self = Self::bound(Side(1), 0);
    /// The negation of [`TRUE`](Self::TRUE).
    pub const FALSE: Self = Self::bound(Side(0), 1);

    #[inline]
    pub(crate) const fn bound(side: Side, min: i64) -> Self {
        Self { code: side.0 * 2, raw: min }
    }

    #[inline]
    pub(crate) fn equal(var: Var, value: i64) -> Self {
        Self { code: var.lower().0 * 2 + 1, raw: value }
    }

    /// Brings a constant next to the range of variables, where it means the same and cannot overflow.
    #[inline]
    pub(crate) fn clamp(value: i64) -> i64 {
        value.clamp(-MAX_VALUE - 1, MAX_VALUE + 1)
    }

    #[inline]
    pub(crate) fn side(self) -> Side {
        Side(self.code / 2)
    }

    /// A dense number for the pair of variable and comparison.
    #[inline]
    pub(crate) fn chain(self) -> usize {
        self.code as usize
    }

    /// Whether it is `>=` or `<=`.
    #[inline]
    pub fn is_bound(self) -> bool {
        self.code & 1 == 0
    }

    /// Its variable.
    #[inline]
    pub fn var(self) -> Var {
        self.side().var()
    }

    /// Its comparison.
    #[inline]
    pub fn comparison(self) -> Comparison {
        match self.code & 3 {
            0 => Comparison::AtLeast,
            1 => Comparison::Equal,
            2 => Comparison::AtMost,
            _ => Comparison::Differs,
        }
    }

    /// The constant that its variable is compared with.
    #[inline]
    pub fn value(self) -> i64 {
        if self.comparison() == Comparison::AtMost { -self.raw } else { self.raw }
    }

    /// Whether it holds when its variable is `value`.
    #[inline]
    pub fn accepts(self, value: i64) -> bool {
        if self.is_bound() {
            self.side().signed(value) >= self.raw
        } else {
            (value == self.raw) != self.side().is_upper()
        }
    }

    /// Whether `other` is about the same variable and follows from this atom, whatever the domain.
    #[inline]
    pub fn implies(self, other: Self) -> bool {
        if self.code == other.code {
            return if self.is_bound() { self.raw >= other.raw } else { self.raw == other.raw };
        }
        self.var() == other.var()
            && match (self.comparison(), other.comparison()) {
                (Comparison::Equal, _) => other.accepts(self.raw),
                (_, Comparison::Differs) => !self.accepts(other.raw),
                _ => false,
            }
    }
}

impl Not for Atom {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { code: self.code ^ 2, raw: if self.is_bound() { 1 - self.raw } else { self.raw } }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AtLeast => ">=",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::Differs => "!=",
        })
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "x{} {} {}", self.var().index(), self.comparison(), self.value())
    }
}
