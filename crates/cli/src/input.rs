//! Getting the model, and what else the command line names.

use std::path::Path;
use std::time::Duration;

use conche::dsl::Description;
use conche::{Error, Limits, Options, Solver};
use conche_flatzinc::{Problem, Source};

use crate::failure::{Failure, tell};

/// A model with the text that it came from.
pub(crate) struct Loaded {
    pub(crate) source: Source,
    pub(crate) problem: Problem,
}

impl Loaded {
    /// Reads the model, and tells its warnings.
    pub(crate) fn from_file(path: &Path) -> Result<Self, Failure> {
        let bytes =
            std::fs::read(path).map_err(|error| Failure::new(format!("cannot read {}: {error}", path.display())))?;
        Self::from_bytes(path, bytes)
    }

    /// The same for a file whose bytes are at hand.
    pub(crate) fn from_bytes(path: &Path, bytes: Vec<u8>) -> Result<Self, Failure> {
        let source = Source::new(path.display().to_string(), bytes)?;
        let problem = Problem::read(&source)?;
        problem.warnings().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
        Ok(Self { source, problem })
    }

    pub(crate) fn solver(&self, options: Options) -> Result<Solver, Failure> {
        self.problem.model().solver_with(options).map_err(|error| self.blame(&error))
    }

    /// The error with its place in the file, unless it may come from the command line.
    pub(crate) fn blame(&self, error: &Error) -> Failure {
        match error {
            Error::Options(_) | Error::Engine(_) | Error::Worker(_) => Failure::new(error),
            _ => self.problem.locate(&self.source, error).into(),
        }
    }
}

/// Chooses the engine that has this name, or else the one that the file of this name describes.
pub(crate) fn with_engine(options: Options, name: &str) -> Result<Options, Failure> {
    if Options::engine_names().any(|known| known == name) {
        return Ok(options.engine(name));
    }
    let text = std::fs::read_to_string(name).map_err(|error| {
        let known = Options::engine_names().collect::<Vec<_>>().join(", ");
        Failure::new(format!("the engine `{name}` is none of {known}, and cannot be read as a file: {error}"))
    })?;
    let description =
        Description::parse(&text).map_err(|error| Failure::new(format!("{name}: {}", Error::from(error))))?;
    Ok(options.engine_description(description))
}

/// The limits for a time in milliseconds, where 0 means none.
pub(crate) fn limits(millis: Option<u64>) -> Limits {
    millis
        .filter(|&millis| millis > 0)
        .map_or(Limits::new(), |millis| Limits::new().time(Duration::from_millis(millis)))
}
