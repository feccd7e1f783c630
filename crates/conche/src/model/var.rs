//! Handles to the variables of a model.

use std::ops::Not;

use crate::{RealVar, SetVar};

/// An integer variable of a [`Model`](crate::Model), or of its clones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct IntVar {
    pub(crate) model: u32,
    pub(crate) index: u32,
}

impl IntVar {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.index as usize
    }
}

/// A Boolean variable or its negation. It is a constraint, and in an expression it counts as 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BoolVar {
    pub(crate) var: IntVar,
    pub(crate) is_negated: bool,
}

impl BoolVar {
    /// The 0/1 variable under it, whether or not it is negated.
    pub fn var(self) -> IntVar {
        self.var
    }
}

impl Not for BoolVar {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

/// A variable of any kind. Each kind of handle converts to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AnyVar {
    first: IntVar,
    count: u32,
}

impl AnyVar {
    /// The variables that it is made of.
    pub(crate) fn parts(self) -> impl Iterator<Item = IntVar> {
        (0..self.count).map(move |offset| IntVar { index: self.first.index + offset, ..self.first })
    }
}

impl<T: Copy + Into<Self>> From<&T> for AnyVar {
    fn from(var: &T) -> Self {
        (*var).into()
    }
}

impl From<IntVar> for AnyVar {
    fn from(var: IntVar) -> Self {
        Self { first: var, count: 1 }
    }
}

impl From<BoolVar> for AnyVar {
    fn from(b: BoolVar) -> Self {
        b.var.into()
    }
}

impl From<RealVar> for AnyVar {
    fn from(real: RealVar) -> Self {
        real.codes.into()
    }
}

impl From<SetVar> for AnyVar {
    fn from(set: SetVar) -> Self {
        Self { first: set.size, count: set.capacity + 1 }
    }
}
