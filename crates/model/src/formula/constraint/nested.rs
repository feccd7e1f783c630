//! The parts of a combined constraint, with how deep they go.
//!
//! Cloning, dropping and lowering a constraint all recurse. So one that would be too deep is never built: an error
//! takes its place, and stays within whatever is built on top.

use super::Kind;
use crate::Fault;

/// How deep constraints may nest.
pub(super) const MAX_DEPTH: usize = 1000;

/// The parts of a combination, to which it dereferences.
#[derive(Clone, Debug, derive_more::Deref)]
pub struct Nested<T> {
    #[deref]
    parts: T,
    depth: usize,
}

impl<T> Nested<T> {
    /// The combination that `combine` makes of `parts`, the deepest of which has `deepest` levels.
    pub(super) fn build(parts: T, deepest: usize, combine: impl FnOnce(Self) -> Kind) -> Kind {
        if deepest >= MAX_DEPTH {
            return Kind::Invalid(Fault::TooDeep(MAX_DEPTH));
        }
        combine(Self { parts, depth: deepest + 1 })
    }

    /// Other parts, which go as deep.
    pub(super) fn with<U>(&self, parts: U) -> Nested<U> {
        Nested { parts, depth: self.depth }
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    pub(crate) fn into_parts(self) -> T {
        self.parts
    }
}

impl<'a> IntoIterator for &'a Nested<Vec<Kind>> {
    type Item = &'a Kind;
    type IntoIter = std::slice::Iter<'a, Kind>;

    fn into_iter(self) -> Self::IntoIter {
        self.parts.iter()
    }
}
