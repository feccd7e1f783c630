//! A file for a drawing, which is made before the solve so that a wrong path costs no time.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

pub(crate) struct Drawing {
    path: PathBuf,
    file: File,
}

fn cannot_write(path: &Path, error: io::Error) -> anyhow::Error {
    anyhow!("cannot write {}: {error}", path.display())
}

impl Drawing {
    /// Creates the file that `flag` names.
    pub(crate) fn create(flag: &str, path: &Path) -> Result<Self> {
        // The flag's value is easily forgotten, and the model must not be overwritten in its place.
        if path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("svg")) {
            bail!("{flag} {}: the drawing's name must end in .svg", path.display());
        }
        Ok(Self { path: path.to_owned(), file: File::create(path).map_err(|error| cannot_write(path, error))? })
    }

    pub(crate) fn write(mut self, svg: &str) -> Result<()> {
        self.file.write_all(svg.as_bytes()).map_err(|error| cannot_write(&self.path, error))
    }
}
