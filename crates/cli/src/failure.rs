//! How the program ends when something is wrong.

use std::fmt::Display;
use std::io::{self, Write};

/// Tells the user of an error. Exit status 1 must follow.
pub(crate) fn tell_error(error: &anyhow::Error) {
    tell(format_args!("error: {error}"));
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "conche: {message}");
}
