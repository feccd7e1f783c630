//! Linear expressions over the views and atoms of an engine.

use std::ops::{Add, Mul, Sub};

use conche_engine::{Atom, IntView};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    One,
    Int(IntView),
    Atom(Atom),
    Column(u32),
}

/// A weighted sum of views, atoms and a constant, where an atom counts as 1 if it holds and as 0 if not.
///
/// Its arithmetic saturates, and a row with a weight that large is left out.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Sum(pub(super) SmallVec<[(i128, Operand); 2]>);

impl From<i64> for Sum {
    fn from(constant: i64) -> Self {
        Self(smallvec![(constant.into(), Operand::One)])
    }
}

impl From<IntView> for Sum {
    fn from(x: IntView) -> Self {
        Self(smallvec![(1, Operand::Int(x))])
    }
}

impl From<Atom> for Sum {
    fn from(atom: Atom) -> Self {
        Self(smallvec![(1, Operand::Atom(atom))])
    }
}

impl From<&Self> for Sum {
    fn from(sum: &Self) -> Self {
        sum.clone()
    }
}

impl<T: Into<Self>> Add<T> for Sum {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self.0.extend(other.into().0);
        self
    }
}

impl<T: Into<Self>> Sub<T> for Sum {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self + other.into() * -1
    }
}

impl Mul<i64> for Sum {
    type Output = Self;

    fn mul(mut self, factor: i64) -> Self {
        self.0.iter_mut().for_each(|term| term.0 = term.0.saturating_mul(factor.into()));
        self
    }
}

impl<T: Into<Self>> std::iter::Sum<T> for Sum {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}
