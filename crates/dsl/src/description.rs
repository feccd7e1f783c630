//! The way from text to a checked description.

use crate::diagnostic::{Diagnostic, Severity};
use crate::syntax::Tree;
use crate::vocabulary::Vocabulary;
use crate::{parser, resolve};

/// A propagation order, checked as far as is possible without a model.
#[derive(Clone, Debug)]
pub struct Description {
    #[allow(dead_code)]
    pub(crate) tree: Tree,
    warnings: Vec<Diagnostic>,
}

impl Description {
    /// Reads and checks a description.
    ///
    /// # Errors
    ///
    /// The first mistake found: bad syntax, an unknown name, a key or comparison that makes no sense, or
    /// structures or predicates nested more than 64 deep.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let locate_error = |remark| Diagnostic::locate(Severity::Error, remark, text);
        let tree = parser::parse(text).map_err(locate_error)?;
        let remarks = resolve::resolve(&tree, &Vocabulary::standard()).map_err(locate_error)?;
        let warnings = remarks.into_iter().map(|remark| Diagnostic::locate(Severity::Warning, remark, text)).collect();
        Ok(Self { tree, warnings })
    }

    /// What is allowed but probably not meant, in the order of the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
