//! The way from text to a checked description.

use crate::diagnostic::{Diagnostic, Remark, Severity};
use crate::syntax::Tree;
use crate::uses::Uses;
use crate::{Language, parser, resolve};

/// A propagation order, checked as far as is possible without a model.
#[derive(Clone, Debug)]
pub struct Description {
    pub(crate) tree: Tree,
    pub(crate) language: Language,
    pub(crate) uses: Uses,
    text: String,
    warnings: Vec<Diagnostic>,
}

impl Description {
    /// The names and texts of the descriptions that [`bundled`](Self::bundled) knows.
    pub const BUNDLED: &[(&str, &str)] = &[
        ("heap-var", include_str!("bundled/heap-var.engine")),
        ("heap-var-prio", include_str!("bundled/heap-var-prio.engine")),
    ];

    /// Reads and checks a description.
    ///
    /// # Errors
    ///
    /// The first mistake found: bad syntax, an unknown name, a key or comparison that makes no sense, or
    /// structures or predicates nested more than 64 deep.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        Self::parse_in(Language::new(), text)
    }

    fn parse_in(language: Language, text: &str) -> Result<Self, Diagnostic> {
        let locate_error = |remark| Diagnostic::locate(Severity::Error, remark, text);
        let tree = parser::parse(text).map_err(locate_error)?;
        let remarks = resolve::resolve(&tree, &language.vocabulary).map_err(locate_error)?;
        let warnings = remarks.into_iter().map(|remark| Diagnostic::locate(Severity::Warning, remark, text)).collect();
        let uses = Uses::of(&tree, &language.vocabulary);
        Ok(Self { tree, language, uses, text: text.to_owned(), warnings })
    }

    /// One of the [`BUNDLED`](Self::BUNDLED) descriptions.
    pub fn bundled(name: &str) -> Option<Self> {
        let (_, text) = Self::BUNDLED.iter().find(|entry| entry.0 == name)?;
        Some(Self::parse(text).expect("a bundled description is correct"))
    }

    /// What is allowed but probably not meant, in the order of the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Whether it reads [`Names`](crate::Names) at all.
    pub fn needs_names(&self) -> bool {
        self.uses.names
    }

    pub(crate) fn locate(&self, severity: Severity, remark: Remark) -> Diagnostic {
        Diagnostic::locate(severity, remark, &self.text)
    }
}

impl Language {
    /// [`Description::parse`] for this language.
    pub fn parse(&self, text: &str) -> Result<Description, Diagnostic> {
        Description::parse_in(self.clone(), text)
    }
}
