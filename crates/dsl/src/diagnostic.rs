//! Errors and warnings, and how they are shown.

use std::fmt;

use crate::syntax::{LINE_ENDS, Span};

/// How many characters of a long line are shown on each side of the place.
const CONTEXT: usize = 80;

/// Something to say about a piece of text. It becomes a [`Diagnostic`] once its line is looked up.
#[derive(Debug)]
pub(crate) struct Remark {
    pub(crate) span: Span,
    message: String,
    help: Option<String>,
}

impl Remark {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// Whether a [`Diagnostic`] stops the description from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The description is refused.
    Error,
    /// The description is accepted.
    Warning,
}

/// An error or a warning about a description. It displays as the message, the line and a mark under the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    help: Option<String>,
    line: usize,
    column: usize,
    excerpt: String,
    underline: String,
}

impl Diagnostic {
    pub(crate) fn locate(severity: Severity, Remark { span, message, help }: Remark, text: &str) -> Self {
        let (before, after) = text.split_at(span.start);
        let left = before.rsplit(LINE_ENDS).next().unwrap_or_default();
        let right = after.split(LINE_ENDS).next().unwrap_or_default();
        let line = before.matches(LINE_ENDS).count() - before.matches("\r\n").count() + 1;
        let offset = left.chars().count();
        let indent = offset.min(CONTEXT);
        let shown = left.chars().skip(offset - indent).chain(right.chars().take(CONTEXT));
        // A tab or an escape code would move the text away from its underline.
        let excerpt = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
        let width = right[..right.len().min(span.end - span.start)].chars().count().clamp(1, CONTEXT);
        let underline = " ".repeat(indent) + &"^".repeat(width);
        Self { severity, message, help, line, column: offset + 1, excerpt, underline }
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it, such as the nearest known name.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The line of the place, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of the place, in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { message, line, column, excerpt, underline, .. } = self;
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        let margin = " ".repeat(line.to_string().len());
        writeln!(f, "{severity}: {message}\n{margin}--> line {line}, column {column}")?;
        write!(f, "{line} | {}\n{margin} | {underline}", excerpt.trim_end())?;
        self.help.iter().try_for_each(|help| write!(f, "\n{margin} = help: {help}"))
    }
}
