//! Getting the model's text.

use std::path::Path;

use conche_flatzinc::Source;

use crate::failure::Failure;

pub(crate) fn read(path: &Path) -> Result<Source, Failure> {
    let bytes =
        std::fs::read(path).map_err(|error| Failure::new(format!("cannot read {}: {error}", path.display())))?;
    Ok(Source::new(path.display().to_string(), bytes)?)
}
