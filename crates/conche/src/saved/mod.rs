//! Saving and loading models and solutions as JSON. It needs the feature `serde`.
//!
//! ```
//! use conche::{Model, Solution};
//!
//! let mut model = Model::new();
//! let x = model.int("x", 0..=9);
//! model.maximize(x);
//!
//! let loaded = Model::from_json(model.to_json()?)?;
//! let text = loaded.solver()?.solve().solution.unwrap().to_json()?;
//! assert_eq!(Solution::from_json(text, &model)?[x], 9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A loaded model has handles of its own. [`Model`] and [`Solution`] also have serde's traits, which keep the handles
//! valid, and are for sending them to another process of the same version.

mod search;
mod solution;
mod text;

use std::io;
use std::path::{Path, PathBuf};

use conche_model::Lineage;
use conche_model::saved::SavedModel;
pub use conche_model::saved::{Names, REPRESENTATIONS, Refusal, STRENGTHS, TABLE_ALGORITHMS};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use self::search::SavedBranching;
pub use self::search::{HEURISTICS, OPERATORS, VALUE_ORDERS, VAR_ORDERS};
use self::solution::SavedSolution;
use crate::{Model, Solution};

/// The version of the format that is written. Every earlier one is read too.
pub const VERSION: u64 = 1;
/// A file has fewer bytes than this, which is 2 GiB.
pub const TOO_LONG: usize = 1 << 31;
const FORMAT: &str = "conche";

/// Why something cannot be saved or loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The file cannot be read or written.
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, #[source] io::Error),
    /// The model has a mistake, or a part that is code.
    #[error("cannot save {0}")]
    Unsavable(Refusal),
    /// The text is JSON, but not of this format.
    #[error("it is no file that Conche has saved, since its \"format\" is not \"{FORMAT}\"")]
    OtherFormat,
    /// The text is of this later version of the format.
    #[error("it has version {0} of the format, and this Conche reads up to {VERSION}; install a newer one")]
    Newer(u64),
    /// The text has [`TOO_LONG`] bytes or more.
    #[error("it is 2 GiB or longer")]
    TooLong,
    /// The text breaks the format, or does not hold what was asked for.
    #[error("{0}")]
    Damaged(Refusal),
}

/// All of a file.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    format: String,
    version: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    model: Option<SavedModel>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    search: Vec<SavedBranching>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    solution: Option<SavedSolution>,
}

impl Document {
    fn empty() -> Self {
        Self { format: FORMAT.into(), version: VERSION, model: None, search: Vec::new(), solution: None }
    }

    fn of_model(model: &Model) -> Result<Self, Refusal> {
        Ok(Self { model: Some(SavedModel::of(model)?), search: search::save(model)?, ..Self::empty() })
    }

    fn into_model(self, lineage: Option<&Lineage>) -> Result<Model, Refusal> {
        let saved = self.model.ok_or_else(|| Refusal::new("it holds no model, as the file of a solution does not"))?;
        let mut model = Model { data: saved.load(lineage)?, ..Model::new() };
        model.branch(search::load(&model, self.search).map_err(|refusal| refusal.within("the search"))?);
        model.error().cloned().map_or(Ok(model), |error| Err(Refusal::new(error)))
    }
}

impl Model {
    /// The model as JSON, with its names, its objective, its branching and its hints.
    ///
    /// # Errors
    /// If it has a mistake, or a custom constraint, domain or strategy. The error names that.
    pub fn to_json(&self) -> Result<String, FileError> {
        let document = Document::of_model(self).map_err(FileError::Unsavable)?;
        let text = text::write(&document)?;
        // A program can put data into a constraint unchecked. What loading would refuse must not pass for saved.
        document.into_model(None).map_err(FileError::Unsavable)?;
        Ok(text)
    }

    /// Reads what [`to_json`](Self::to_json) has written. Get its variables by [`find`](conche_model::Model::find).
    pub fn from_json(bytes: impl AsRef<[u8]>) -> Result<Self, FileError> {
        text::read(bytes.as_ref())?.into_model(None).map_err(FileError::Damaged)
    }

    /// Writes [`to_json`](Self::to_json) to a file. If the model cannot be saved, the file is left alone.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        text::write_file(path.as_ref(), &self.to_json()?)
    }

    /// Reads a file that [`save`](Self::save) has written.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::from_json(text::read_file(path.as_ref())?)
    }
}

impl Solution {
    /// Its values as JSON, with the declarations of the variables, its objective, its bound and its time.
    pub fn to_json(&self) -> Result<String, FileError> {
        let solution = SavedSolution::of(self).map_err(FileError::Unsavable)?;
        text::write(&Document { solution: Some(solution), ..Document::empty() })
    }

    /// Reads what [`to_json`](Self::to_json) has written, as values for the variables of `model`.
    ///
    /// That may be a changed model, for which the values are a hint or an earlier plan. Variables are then matched by
    /// name. One that has no match, or no longer has its value, is not recorded. The values are not checked against the
    /// constraints.
    pub fn from_json(bytes: impl AsRef<[u8]>, model: &Model) -> Result<Self, FileError> {
        let saved = text::read(bytes.as_ref())?.solution.ok_or_else(|| Refusal::new("it holds no solution"));
        saved.and_then(|saved| solution::moved(&saved.load(None)?, model)).map_err(FileError::Damaged)
    }

    /// Writes [`to_json`](Self::to_json) to a file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        text::write_file(path.as_ref(), &self.to_json()?)
    }

    /// Reads a file that [`save`](Self::save) has written, as [`from_json`](Self::from_json) does.
    pub fn load(path: impl AsRef<Path>, model: &Model) -> Result<Self, FileError> {
        Self::from_json(text::read_file(path.as_ref())?, model)
    }
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.lineage(), Document::of_model(self).map_err(ser::Error::custom)?).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (lineage, document) = <(Lineage, Document)>::deserialize(deserializer)?;
        document.into_model(Some(&lineage)).map_err(de::Error::custom)
    }
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.variables().lineage(), SavedSolution::of(self).map_err(ser::Error::custom)?).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Solution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (lineage, saved) = <(Lineage, SavedSolution)>::deserialize(deserializer)?;
        saved.load(Some(&lineage)).map_err(de::Error::custom)
    }
}
