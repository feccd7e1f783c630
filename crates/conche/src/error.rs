//! What can be wrong with a model or with the options of a solver.

use conche_dsl::Diagnostic;

use crate::ConstraintId;

/// Why a solver cannot be built, cannot take a constraint, or has found a solution that fails its check.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A constraint cannot be represented, or a solution breaks it.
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
    /// A worker of a portfolio panicked, or its thread could not start.
    #[error("{0}")]
    Worker(String),
    /// The stop flag was raised during an [interruptible build](crate::Options::interruptible_build).
    #[error("building the solver was interrupted")]
    Interrupted,
    /// The process met the limit on [memory](crate::Limits::memory) before the solver was built.
    #[error("the memory limit was reached before the solver was built")]
    OutOfMemory,
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Engine(Box::new(diagnostic))
    }
}

impl From<conche_model::Error> for Error {
    fn from(error: conche_model::Error) -> Self {
        match error {
            conche_model::Error::Constraint { id, name, fault, .. } => {
                Self::Constraint { id, name, cause: fault.to_string() }
            }
            other => Self::Model(other.to_string()),
        }
    }
}
