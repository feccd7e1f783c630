//! What can be wrong with a model, and the number by which a constraint is named.

use std::borrow::Cow;

/// A posted constraint, known by its place in the order of posting. It does not know its model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstraintId(pub(crate) u32);

impl ConstraintId {
    /// How many constraints were posted before it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A mistake in a model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A constraint cannot be represented.
    #[error("constraint {name}: {fault}")]
    #[non_exhaustive]
    Constraint {
        /// Which one.
        id: ConstraintId,
        /// Its name, or its number if it has none.
        name: String,
        /// What is wrong with it.
        fault: Fault,
    },
    /// A variable or an objective cannot be represented.
    #[error("{0}")]
    Model(String),
}

/// What is wrong with an expression or a constraint, before it is known which constraint it is part of.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A variable belongs to another model.
    #[error("a variable belongs to another model")]
    Foreign,
    /// The arithmetic that built an expression overflowed.
    #[error("a coefficient or a constant overflows 64 bits")]
    Overflow,
    /// Its values do not fit the range of the integers.
    #[error("its coefficients or values are too large (values lie within ±2^62)")]
    TooLarge,
    /// It is not linear, or is made of several constraints, in a place that takes neither.
    #[error("it is not linear; give its value a variable with `Model::define`")]
    NotFlat,
    /// Its arguments do not go together.
    #[error("{0}")]
    Arguments(Cow<'static, str>),
}
