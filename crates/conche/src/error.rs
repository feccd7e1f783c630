//! What can be wrong with a model or with the options of a solver.

use conche_dsl::Diagnostic;

use crate::ConstraintId;

/// Why a solver cannot be built or cannot take a constraint.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A constraint cannot be represented.
    #[error("constraint {name}: {cause}")]
    #[non_exhaustive]
    Constraint {
        /// Which one.
        id: ConstraintId,
        /// Its name, or its number if it has none.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A variable, an objective or a branching cannot be represented.
    #[error("{0}")]
    Model(String),
    /// The options do not go together, or do not suit the model.
    #[error("{0}")]
    Options(String),
    /// An engine description is wrong, or does not suit the model.
    #[error("the engine description is refused\n{0}")]
    Engine(Box<Diagnostic>),
    /// A worker of a [`Portfolio`](crate::Portfolio) panicked, or its thread could not start.
    #[error("{0}")]
    Worker(String),
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Engine(Box::new(diagnostic))
    }
}

/// What is wrong with an expression or a constraint, before it is known which constraint it is part of.
pub(crate) type Fault = std::borrow::Cow<'static, str>;

pub(crate) const FOREIGN: &str = "a variable belongs to another model";
pub(crate) const OVERFLOW: &str = "a coefficient or a constant overflows 64 bits";
pub(crate) const TOO_LARGE: &str = "its coefficients or values are too large (values lie within ±2^62)";
