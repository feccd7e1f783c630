//! Files that say what they are and in which version, end with their checksum, and appear whole or not at all.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use tempfile::NamedTempFile;

/// The version of the job folder's format.
const VERSION: &str = "1";
const DRAFT_SUFFIX: &str = ".draft";

/// The 64-bit FNV-1a hash.
#[derive(Clone, Copy)]
pub(super) struct Checksum(u64);

impl Checksum {
    pub(super) fn of(bytes: &[u8]) -> Self {
        Self(0xcbf2_9ce4_8422_2325).then(bytes)
    }

    fn then(self, bytes: &[u8]) -> Self {
        Self(bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)))
    }

    pub(super) fn text(self) -> String {
        format!("{:016x}", self.0)
    }

    fn line(self) -> String {
        format!("checksum {}\n", self.text())
    }
}

pub(super) fn cannot(action: &str, path: &Path, error: io::Error) -> anyhow::Error {
    anyhow!("cannot {action} {}: {error}", path.display())
}

pub(super) fn corrupt(path: &Path) -> anyhow::Error {
    anyhow!("{} is cut short or corrupt", path.display())
}

/// What lies between the first and the last line of a file of this kind.
pub(super) fn read(path: &Path, kind: &str) -> Result<String> {
    let bytes = fs::read(path).map_err(|error| cannot("read", path, error))?;
    let text = String::from_utf8(bytes).map_err(|_| corrupt(path))?;
    let parts = text.strip_prefix(&format!("conche {kind} ")).and_then(|rest| rest.split_once('\n'));
    let (version, rest) = parts.ok_or_else(|| corrupt(path))?;
    if version != VERSION {
        let path = path.display();
        bail!("{path} has format version {version}, and this program reads {VERSION}");
    }
    let sealed = &text.as_bytes()[..text.len().saturating_sub(Checksum(0).line().len())];
    rest.strip_suffix(&Checksum::of(sealed).line()).map(str::to_owned).ok_or_else(|| corrupt(path))
}

/// A file that is being written under a hidden name. Dropping it removes it.
pub(super) struct Draft {
    out: BufWriter<NamedTempFile>,
    checksum: Checksum,
    path: PathBuf,
}

/// How the names of the drafts of `path` begin.
fn draft_prefix(path: &Path) -> String {
    format!(".{}.", path.file_name().unwrap_or_default().to_string_lossy())
}

/// Whether the file `name`, beside `path`, is a draft of it.
pub(super) fn is_draft(name: &OsStr, path: &Path) -> bool {
    let name = name.to_string_lossy();
    name.starts_with(&draft_prefix(path)) && name.ends_with(DRAFT_SUFFIX)
}

/// Removes the drafts of `path` that killed runs have left. They only take up space, so a failure does not matter.
pub(super) fn remove_drafts(path: &Path) {
    let entries = path.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    for entry in entries.filter(|entry| is_draft(&entry.file_name(), path)) {
        let _ = fs::remove_file(entry.path());
    }
}

impl Draft {
    pub(super) fn new(path: &Path, kind: &str) -> Result<Self> {
        let folder = path.parent().expect("a job's files are in its folder");
        // The crate's own files are private to their user, and a job may be shared.
        let create = |hidden: &Path| File::create_new(hidden);
        let file = tempfile::Builder::new().prefix(&draft_prefix(path)).suffix(DRAFT_SUFFIX).make_in(folder, create);
        let out = BufWriter::new(file.map_err(|error| cannot("write", path, error))?);
        let mut draft = Self { out, checksum: Checksum::of(&[]), path: path.into() };
        draft.write(&format!("conche {kind} {VERSION}\n"))?;
        Ok(draft)
    }

    pub(super) fn write(&mut self, text: &str) -> Result<()> {
        self.checksum = self.checksum.then(text.as_bytes());
        self.out.write_all(text.as_bytes()).map_err(|error| cannot("write", &self.path, error))
    }

    /// Ends it with `record` as a line of JSON, and gives it its name.
    pub(super) fn commit(mut self, record: &impl serde::Serialize) -> Result<()> {
        self.write(&format!("{}\n", serde_json::to_string(record)?))?;
        self.write(&self.checksum.line())?;
        let store = || -> io::Result<()> {
            let file = self.out.into_inner()?;
            file.as_file().sync_all()?;
            file.persist(&self.path)?;
            Ok(())
        };
        store().map_err(|error| cannot("write", &self.path, error))
    }
}
