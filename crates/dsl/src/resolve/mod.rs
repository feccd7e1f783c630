//! The checks that need no model: every name means something, and is used where it makes sense.

mod groups;
mod keys;
mod structure;

use std::collections::HashSet;

use crate::diagnostic::Remark;
use crate::syntax::{Group, Tree};
use crate::vocabulary::Vocabulary;

struct Resolver<'a> {
    vocabulary: &'a Vocabulary,
    groups: &'a [Group],
    declared: HashSet<&'a str>,
    placed: HashSet<&'a str>,
    warnings: Vec<Remark>,
}

/// Returns the warnings in the order of the text, or the first error.
pub(crate) fn resolve(tree: &Tree, vocabulary: &Vocabulary) -> Result<Vec<Remark>, Remark> {
    let mut resolver = Resolver {
        vocabulary,
        groups: &tree.groups,
        declared: HashSet::new(),
        placed: HashSet::new(),
        warnings: Vec::new(),
    };
    resolver.declare_groups()?;
    resolver.top_level(&tree.top)?;
    resolver.warn_of_unused_groups();
    resolver.warnings.sort_by_key(|warning| warning.span.start);
    Ok(resolver.warnings)
}
