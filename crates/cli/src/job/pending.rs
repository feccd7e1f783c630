//! `conche pending`: the parts of a job that still need `work`.

use std::path::Path;

use anyhow::Result;

use super::folder::Folder;
use crate::report::print_line;

pub(crate) fn pending(dir: &Path) -> Result<()> {
    let folder = Folder::open(dir)?;
    let mut parts = Vec::new();
    for part in 0..folder.manifest.parts.len() {
        // A result that cannot be read counts as none, since `work` replaces it.
        let Ok(Some(result)) = folder.result(part) else {
            parts.push(part);
            continue;
        };
        if folder.manifest.wants_one() && !result.solutions.is_empty() {
            return Ok(());
        }
        if !result.record.complete {
            parts.push(part);
        }
    }
    parts.into_iter().try_for_each(print_line)
}
