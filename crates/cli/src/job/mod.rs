//! Jobs: a model split into parts that any batch system can run. `docs/parallel.md` describes the folder.

mod folder;
mod manifest;
mod merge;
mod part_result;
mod pending;
mod sealed;
mod split;
mod work;

pub(crate) use self::merge::merge;
pub(crate) use self::pending::pending;
pub(crate) use self::split::split;
pub(crate) use self::work::work;
