//! Getting the model, and what else the command line names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use conche::dsl::Description;
use conche::saved::FileError;
use conche::{ConstraintId, Error, Limits, Model, Options, Solver};
use conche_flatzinc::{Problem, Source};

use crate::args::{Input, is_model};
use crate::failure::tell;
use crate::minizinc::Compiled;
use crate::watchdog;
use crate::workspace::Workspace;

const STANDARD_INPUT: &str = "-";
/// The reader takes less than this many bytes.
const TOO_LONG: u64 = 1 << 31;

fn cannot_read(path: &Path, cause: impl std::fmt::Display) -> anyhow::Error {
    anyhow!("cannot read {}: {cause}", path.display())
}

/// The bytes of a file or of standard input. One that is too long is refused before it fills the memory.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let read_all = || -> io::Result<Option<Vec<u8>>> {
        let mut bytes = Vec::new();
        let stream: Box<dyn Read> = if path == STANDARD_INPUT {
            Box::new(io::stdin())
        } else {
            let file = File::open(path)?;
            match file.metadata()?.len() {
                TOO_LONG.. => return Ok(None),
                length => bytes.try_reserve_exact(length as usize + 1)?,
            }
            Box::new(file)
        };
        stream.take(TOO_LONG).read_to_end(&mut bytes)?;
        Ok(((bytes.len() as u64) < TOO_LONG).then_some(bytes))
    };
    read_all().map_err(|error| cannot_read(path, error))?.ok_or_else(|| cannot_read(path, "it is 2 GiB or longer"))
}

/// A model with the text that it came from.
pub(crate) struct Loaded {
    name: String,
    /// There is none for a saved model, or once it has been let go.
    source: Option<Source>,
    pub(crate) problem: Problem,
}

impl Loaded {
    /// Reads the model, compiled first if it is MiniZinc, and tells its warnings.
    pub(crate) fn from_files(input: &Input, keeps_paths: bool) -> Result<Self> {
        let workspace = Workspace::default();
        if is_model(input.model()) {
            let shared = workspace.clone();
            watchdog::before_signal(move || shared.close())?;
        }
        let outcome = Self::in_workspace(input, keeps_paths, &workspace);
        workspace.clear();
        Ok(outcome?.0)
    }

    /// The same, with the compiled model if there is one. The caller must clear the workspace.
    pub(crate) fn in_workspace(
        input: &Input,
        keeps_paths: bool,
        workspace: &Workspace,
    ) -> Result<(Self, Option<Compiled>)> {
        let file = input.model();
        if !is_model(file) {
            if let Some(extra) = input.files().nth(1).or(input.data_files.first().map(|path| &**path)) {
                bail!("{}: only a .mzn model takes more files", extra.display());
            }
            if !input.assignments.is_empty() {
                bail!("{}: only a .mzn model takes -D", file.display());
            }
            return Ok((Self::from_bytes(file, read(file)?)?, None));
        }
        File::open(file).map_err(|error| cannot_read(file, error))?;
        let compiled = Compiled::new(input, keeps_paths, workspace)?;
        let name = format!("{} (compiled)", file.display());
        Ok((Self::from_bytes(Path::new(&name), compiled.flatzinc()?)?, Some(compiled)))
    }

    /// Reads FlatZinc or a saved model, whose bytes are at hand.
    pub(crate) fn from_bytes(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let name = if path == STANDARD_INPUT { "standard input".to_owned() } else { path.display().to_string() };
        let source = Source::new(&name, bytes)?;
        if let Some(model) = saved_model(source.text()).map_err(|error| anyhow!("{name}: {error}"))? {
            return Ok(Self { name, source: None, problem: Problem::of_model(model) });
        }
        let problem = Problem::read(&source)?;
        problem.warnings().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
        Ok(Self { name, source: Some(source), problem })
    }

    /// Frees the text, which is needed only to show where a constraint is.
    pub(crate) fn forget_text(&mut self) {
        self.source = None;
    }

    /// A line for each item behind these constraints.
    pub(crate) fn describe(&self, constraints: &[ConstraintId]) -> Result<Vec<String>> {
        match &self.source {
            Some(source) => Ok(self.problem.describe(source, constraints)?),
            None => Ok(self.problem.describe_by_name(constraints)),
        }
    }

    pub(crate) fn solver(&self, options: Options) -> Result<Solver> {
        self.problem.model().solver_with(options).map_err(|error| self.blame(&error))
    }

    /// The error with its place in the file, unless it may come from the command line.
    pub(crate) fn blame(&self, error: &Error) -> anyhow::Error {
        match (error, &self.source) {
            (Error::Options(_) | Error::Engine(_) | Error::Worker(_), _) => anyhow!("{error}"),
            _ if error.as_stop().is_some() => anyhow!("{error}"),
            (_, Some(source)) => self.problem.locate(source, error).into(),
            (_, None) => anyhow!("{}: {error}", self.name),
        }
    }
}

/// The model that Conche has saved as `text`, unless that is FlatZinc.
fn saved_model(text: &str) -> Result<Option<Model>, FileError> {
    // FlatZinc may be JSON too, and then should not be read twice.
    if !text.trim_start().starts_with('{') || !text.contains(r#""format""#) {
        return Ok(None);
    }
    match Model::from_json(text) {
        Err(FileError::OtherFormat) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Chooses the engine that has this name, or else the one that the file of this name describes.
pub(crate) fn with_engine(options: Options, name: &str) -> Result<Options> {
    if Options::engine_names().any(|known| known == name) {
        return Ok(options.engine(name));
    }
    let bytes = std::fs::read(name).map_err(|error| {
        let known = Options::engine_names().collect::<Vec<_>>().join(", ");
        anyhow!("the engine `{name}` is none of {known}, and cannot be read as a file: {error}")
    })?;
    let source = Source::new(name, bytes)?;
    let description = Description::parse(source.text()).map_err(|error| anyhow!("{name}: {}", Error::from(error)))?;
    Ok(options.engine_description(description))
}

/// `limits` with a time in milliseconds, where 0 means none.
pub(crate) fn within_time(limits: Limits, millis: Option<u64>) -> Limits {
    match millis {
        None | Some(0) => limits,
        Some(millis) => limits.time(Duration::from_millis(millis)),
    }
}
