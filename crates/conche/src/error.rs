//! What can be wrong with a model or with the options of a solver.

use std::io;

use conche_dsl::Diagnostic;
use conche_model::{Fault, Mistake};
use conche_search::LimitsError;

use crate::{ConstraintId, Status};

/// Why a solver cannot be built, cannot take a constraint, or has found a solution that fails its check.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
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
        cause: Fault,
    },
    /// A variable, an objective, a branching or the argument of a call cannot be represented.
    #[error(transparent)]
    Model(#[from] Mistake),
    /// The options do not go together, or they or a call do not suit the model.
    #[error(transparent)]
    Options(#[from] OptionsError),
    /// An engine description is wrong, or does not suit the model.
    #[error("the engine description is refused\n{0}")]
    Engine(Box<Diagnostic>),
    /// A worker of a portfolio panicked, or its thread could not start.
    #[error(transparent)]
    Worker(#[from] WorkerError),
    /// The stop flag was raised before the solver was built.
    #[error("building the solver was interrupted")]
    Interrupted,
    /// The limit on [time](crate::Limits::time) was reached before the solver was built.
    #[error("the time limit was reached before the solver was built")]
    OutOfTime,
    /// The process met its limit on [memory](crate::Limits::memory) before the solver was built.
    #[error("the memory limit was reached before the solver was built")]
    OutOfMemory,
}

impl Error {
    /// If it only says that building the solver was stopped: the status of a solve that is stopped in the same way.
    pub fn as_stop(&self) -> Option<Status> {
        match self {
            Self::Interrupted => Some(Status::Interrupted),
            Self::OutOfTime => Some(Status::LimitReached),
            Self::OutOfMemory => Some(Status::OutOfMemory),
            _ => None,
        }
    }
}

/// Why a solver cannot do what its options, or a call, ask for.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionsError {
    /// The limits cannot be obeyed.
    #[error(transparent)]
    Limits(#[from] LimitsError),
    /// The option of this name steers the search, and free search is asked for too.
    #[error("free search makes its own choices, so it cannot be given `{0}`")]
    SteersFreeSearch(&'static str),
    /// The option of this name is about the techniques of free search, which is turned off.
    #[error("`{0}` is about the techniques of free search, so it cannot go with `free_search(false)`")]
    NeedsFreeSearch(&'static str),
    /// There is no engine of this name, but only those of the others.
    #[error("there is no engine `{0}`; the names are {names}", names = .1.join(", "))]
    UnknownEngine(String, Vec<&'static str>),
    /// The option of this name has a variable or an expression with a fault.
    #[error("the variables of `{0}`: {1}")]
    Variables(&'static str, Fault),
    /// The option or the method of this name cannot work with a real objective.
    #[error("`{0}` takes no real objective")]
    RealObjective(&'static str),
    /// A solve for several objectives was given none.
    #[error("there must be at least one objective")]
    NoObjective,
    /// [`Solver::extend`](crate::Solver::extend) was used to put another model in place of the solver's.
    #[error("a solver's model cannot be replaced")]
    ModelReplaced,
    /// [`Solver::extend`](crate::Solver::extend) was used to set an objective or a branching.
    #[error("a solver keeps its branching, and has `set_objective` and `set_hints`")]
    SearchReplaced,
    /// A split was asked for no subproblems.
    #[error("a model cannot be split into 0 subproblems")]
    NoSubproblems,
    /// A portfolio has no workers, or more than so many.
    #[error("a portfolio has from 1 to {0} workers")]
    WorkerCount(usize),
    /// A worker of a portfolio has a [cut](crate::Options::cut).
    #[error("the workers of a portfolio share one bound, so none can have a cut")]
    CutInPortfolio,
}

/// What became of a worker of a portfolio. The first field is its index.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WorkerError {
    /// The system refused its thread.
    #[error("worker {0} cannot start: {1}")]
    NotStarted(usize, io::ErrorKind),
    /// It panicked, with this message.
    #[error("worker {0} panicked: {1}")]
    Panicked(usize, String),
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Engine(Box::new(diagnostic))
    }
}

impl From<LimitsError> for Error {
    fn from(error: LimitsError) -> Self {
        Self::Options(error.into())
    }
}

impl From<conche_model::Error> for Error {
    fn from(error: conche_model::Error) -> Self {
        match error {
            conche_model::Error::Constraint { id, name, fault } => Self::Constraint { id, name, cause: fault },
            conche_model::Error::Model(mistake) => Self::Model(mistake),
        }
    }
}
