//! Finding the instances of a folder.

use std::path::{Path, PathBuf};

use crate::Result;

pub(super) struct Instance {
    pub(super) name: String,
    /// A FlatZinc file, or a model and perhaps its data.
    pub(super) files: Vec<PathBuf>,
}

/// Each FlatZinc file under `folder`, and each model with each data file beside it.
pub(super) fn find(folder: &Path) -> Result<Vec<Instance>> {
    let mut instances = Vec::new();
    collect(folder, folder, &mut instances).map_err(|error| format!("{}: {error}", folder.display()))?;
    if instances.is_empty() {
        Err(format!("{} has no .mzn or .fzn file", folder.display()).into())
    } else {
        Ok(instances)
    }
}

fn collect(top: &Path, folder: &Path, instances: &mut Vec<Instance>) -> Result {
    let mut paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    let has_kind =
        |path: &Path, kinds: &[&str]| path.extension().is_some_and(|kind| kinds.iter().any(|&wanted| kind == wanted));
    let data: Vec<&PathBuf> = paths.iter().filter(|path| has_kind(path, &["dzn", "json"])).collect();
    for path in &paths {
        let name = path.strip_prefix(top)?.with_extension("").display().to_string();
        if path.is_dir() {
            collect(top, path, instances)?;
        } else if has_kind(path, &["fzn"]) || (has_kind(path, &["mzn"]) && data.is_empty()) {
            instances.push(Instance { name, files: vec![path.clone()] });
        } else if has_kind(path, &["mzn"]) {
            instances.extend(data.iter().map(|&data| Instance {
                name: format!("{name} {}", data.file_stem().unwrap_or_default().display()),
                files: vec![path.clone(), data.clone()],
            }));
        }
    }
    Ok(())
}
