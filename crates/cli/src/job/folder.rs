//! A job's folder: where its files lie, and the checks that they belong together.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use super::manifest::Manifest;
use super::part_result::PartResult;
use super::sealed::{self, Checksum, Draft, cannot, corrupt};
use crate::args::Input;
use crate::input::Loaded;

const MANIFEST: &str = "job";
const MODEL: &str = "model.fzn";
const RESULTS: &str = "results";

pub(super) struct Folder {
    path: PathBuf,
    pub(super) manifest: Manifest,
    /// The checksum of the manifest, which ties results to it.
    pub(super) id: String,
}

impl Folder {
    /// A job needs a folder that is new or empty, or that has only what a killed `split` has left.
    pub(super) fn check_free(path: &Path) -> Result<()> {
        let entries = fs::read_dir(path).into_iter().flatten().flatten();
        let (drafts, others): (Vec<_>, Vec<_>) =
            entries.map(|entry| entry.file_name()).partition(|name| sealed::is_draft(name, &path.join(MANIFEST)));
        let is_left_over = !drafts.is_empty() && others.iter().all(|name| name == MODEL || name == RESULTS);
        if others.is_empty() || is_left_over {
            return Ok(());
        }
        Err(anyhow!("{} is not empty; a job needs a folder of its own", path.display()))
    }

    /// Writes a job, or after an error nothing. The manifest is begun first, so its draft shows whose the other files
    /// are. It is ended last, so a folder that has one is whole.
    pub(super) fn create(path: &Path, model: &[u8], manifest: &Manifest) -> Result<()> {
        let unwritable = |error| cannot("write to", path, error);
        fs::create_dir_all(path).map_err(unwritable)?;
        let draft = Draft::new(&path.join(MANIFEST), "job")?;
        let written = fs::create_dir_all(path.join(RESULTS)).and_then(|()| fs::write(path.join(MODEL), model));
        let outcome = written.map_err(unwritable).and_then(|()| draft.commit(manifest));
        if outcome.is_err() {
            let _ = fs::remove_file(path.join(MODEL));
            let _ = fs::remove_dir(path.join(RESULTS));
        }
        sealed::remove_drafts(&path.join(MANIFEST));
        outcome
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        let file = path.join(MANIFEST);
        let body = sealed::read(&file, "job")?;
        let manifest = serde_json::from_str(&body).ok().filter(|manifest: &Manifest| !manifest.parts.is_empty());
        let (manifest, model) = (manifest.ok_or_else(|| corrupt(&file))?, path.join(MODEL));
        let bytes = fs::read(&model).map_err(|error| cannot("read", &model, error))?;
        if Checksum::of(&bytes).text() != manifest.model_checksum {
            let model = model.display();
            bail!("{model} is not the model that was split: its checksum differs");
        }
        Ok(Self { path: path.into(), manifest, id: Checksum::of(body.as_bytes()).text() })
    }

    pub(super) fn load_model(&self) -> Result<Loaded> {
        Loaded::from_files(&Input::of(&self.path.join(MODEL)), false)
    }

    pub(super) fn result_path(&self, part: usize) -> PathBuf {
        self.path.join(RESULTS).join(part.to_string())
    }

    pub(super) fn draft_result(&self, part: usize) -> Result<Draft> {
        // Some ways to copy a folder leave out the empty ones in it.
        fs::create_dir_all(self.path.join(RESULTS)).map_err(|error| cannot("write to", &self.path, error))?;
        Draft::new(&self.result_path(part), "result")
    }

    /// The result of a part, if it has one.
    pub(super) fn result(&self, part: usize) -> Result<Option<PartResult>> {
        let path = self.result_path(part);
        if !path.try_exists().map_err(|error| cannot("read", &path, error))? {
            return Ok(None);
        }
        let result = PartResult::parse(sealed::read(&path, "result")?).ok_or_else(|| corrupt(&path))?;
        if result.record.job != self.id || result.record.part != part {
            bail!("{} is the result of another job or part", path.display());
        }
        Ok(Some(result))
    }

    /// The results that can be read. A bad one is for `merge` to report, and must not stop the other parts.
    pub(super) fn sound_results(&self) -> impl Iterator<Item = PartResult> {
        let entries = fs::read_dir(self.path.join(RESULTS)).into_iter().flatten().flatten();
        let parts = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        parts.filter_map(|part| self.result(part).ok()?)
    }
}
