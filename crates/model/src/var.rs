//! Handles to the variables of a model.

use std::hash::{Hash, Hasher};
use std::ops::Not;

/// An integer variable of a model, or of its clones.
///
/// Rust's `==` tells whether two handles are the same variable, which is for hash maps. To compare the values, use the
/// methods here, [`constraint!`](crate::constraint) and [`max`](crate::expressions::max). Handles have no order, so
/// sort them by their [`index`](Self::index).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct IntVar {
    pub(crate) model: u32,
    pub(crate) index: u32,
}

impl IntVar {
    /// How many variables of its model were made before it.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// The random number by which it is told from the variables of other models.
    pub fn mark(self) -> u32 {
        self.model
    }
}

/// The mark of its model is random, and the order of a hash map must not depend on that.
impl Hash for IntVar {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

/// A Boolean variable or its negation. It is a constraint, and in an expression it counts as 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct BoolVar {
    pub(crate) var: IntVar,
    pub(crate) is_negated: bool,
}

impl BoolVar {
    /// The 0/1 variable under it, whether or not it is negated.
    pub fn var(self) -> IntVar {
        self.var
    }

    /// Whether it is true when that variable is 0.
    pub fn is_negated(self) -> bool {
        self.is_negated
    }
}

impl Not for BoolVar {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

/// A variable whose value is a real number. A solution gives an interval for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RealVar {
    /// The entry of the model that holds the codes of its values.
    pub(crate) codes: IntVar,
}

impl RealVar {
    /// The entry of the model that stands for it, whose values are ordered codes for reals.
    pub fn codes(self) -> IntVar {
        self.codes
    }
}

/// A variable whose value is a set of integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SetVar {
    /// The Booleans of its elements are the variables that follow this one.
    pub(crate) size: IntVar,
    pub(crate) capacity: u32,
}

impl SetVar {
    /// Its number of elements.
    pub fn size(self) -> IntVar {
        self.size
    }

    /// The 0/1 variable of each element of its envelope, ascending.
    pub fn members(self) -> impl Iterator<Item = IntVar> + Clone {
        (1..=self.capacity).map(move |offset| IntVar { index: self.size.index + offset, ..self.size })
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
    pub fn parts(self) -> impl Iterator<Item = IntVar> {
        (0..self.count).map(move |offset| IntVar { index: self.first.index + offset, ..self.first })
    }
}

impl<T: Copy + Into<Self>> From<&T> for AnyVar {
    fn from(var: &T) -> Self {
        (*var).into()
    }
}

impl From<IntVar> for AnyVar {
    #[inline]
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
        Self { count: set.capacity + 1, ..set.size.into() }
    }
}
