//! Jobs: a model split into parts that any batch system can run. `docs/parallel.md` describes the folder.

mod folder;
mod manifest;
mod merge;
mod part_result;
mod sealed;
mod split;
mod work;

pub(crate) use self::merge::merge;
pub(crate) use self::split::split;
pub(crate) use self::work::work;

/// The most parts that a job may have, since each `work` reads the whole manifest.
pub(crate) const MAX_PARTS: u64 = 10_000;
