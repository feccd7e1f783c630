//! What the tasks need to know about the workspace.

use std::path::{Path, PathBuf};
use std::process::Command;

use walkdir::WalkDir;

use crate::Result;

/// The folder of the workspace's manifest.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the workspace")
}

/// The cargo that started this task, set to run in the workspace's folder.
pub(crate) fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    command
}

/// The program that the variable `MINIZINC` names, or else `minizinc`.
pub(crate) fn minizinc() -> Command {
    Command::new(std::env::var_os("MINIZINC").unwrap_or_else(|| "minizinc".into()))
}

/// The Rust files under `folder`, at any depth.
pub(crate) fn rust_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = WalkDir::new(folder).into_iter().map(|entry| Ok(entry?.into_path())).collect::<Result<Vec<_>>>()?;
    files.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
    Ok(files)
}

/// Runs a command that prints for itself, and fails if it does.
pub(crate) fn run_to_end(command: &mut Command) -> Result {
    let status =
        command.status().map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
    if status.success() {
        Ok(())
    } else {
        Err(format!("{} ended with {status}", command.get_program().display()).into())
    }
}
