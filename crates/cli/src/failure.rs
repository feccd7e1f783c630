//! What the program says on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use log::{Log, Metadata, Record};

/// Tells the user of an error. Exit status 1 must follow.
pub(crate) fn tell_error(error: &anyhow::Error) {
    tell(format_args!("error: {error}"));
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "conche: {message}");
}

/// The logger of `-v`.
pub(crate) struct StandardError;

impl Log for StandardError {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        tell(record.args());
    }

    fn flush(&self) {}
}
