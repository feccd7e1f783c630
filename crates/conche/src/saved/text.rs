//! From a document to bytes and back.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::ser::Formatter;
use serde_json::{Serializer, Value};

use super::{Document, FORMAT, FileError, Refusal, TOO_LONG, VERSION};

/// The items of the lists at this depth are the variables and the constraints.
const DEEPEST_ON_OWN_LINE: usize = 3;

/// Gives each variable and each constraint a line, so that a file can be compared with another, and an error can
/// point into it.
#[derive(Default)]
struct Lines {
    depth: usize,
}

impl Lines {
    fn open<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        out.write_all(bracket)
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(bracket)
    }

    fn separate<W: Write + ?Sized>(&self, out: &mut W, is_first: bool, deepest: usize) -> io::Result<()> {
        out.write_all(if is_first { b"" } else { b"," })?;
        out.write_all(if self.depth <= deepest { b"\n" } else { b"" })
    }
}

impl Formatter for Lines {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        self.separate(out, is_first, DEEPEST_ON_OWN_LINE)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        self.separate(out, is_first, DEEPEST_ON_OWN_LINE - 1)
    }
}

pub(super) fn write(document: &Document) -> Result<String, FileError> {
    let mut bytes = Vec::new();
    let written = document.serialize(&mut Serializer::with_formatter(&mut bytes, Lines::default()));
    written.map_err(|error| FileError::Unsavable(Refusal::new(error)))?;
    bytes.push(b'\n');
    if bytes.len() >= TOO_LONG {
        return Err(FileError::TooLong);
    }
    Ok(String::from_utf8(bytes).expect("JSON is UTF-8"))
}

/// What every version has. It is read first, since a later version may differ in all the rest.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Header {
    format: Option<Value>,
    version: Option<Value>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Document, FileError> {
    if bytes.len() >= TOO_LONG {
        return Err(FileError::TooLong);
    }
    let damaged = |cause: &dyn ToString| FileError::Damaged(Refusal::new(cause.to_string()));
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
    if is_malformed {
        return Err(damaged(&"it is not text in UTF-8, or in UTF-16 with a byte-order mark"));
    }
    let header: Header = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
    if header.format.is_none_or(|format| format != FORMAT) {
        return Err(FileError::OtherFormat);
    }
    match header.version.and_then(|version| version.as_u64()) {
        Some(VERSION) => serde_json::from_str(&text).map_err(|error| damaged(&error)),
        Some(version) if version > VERSION => Err(FileError::Newer(version)),
        _ => Err(damaged(&"its \"version\" must be a whole number from 1")),
    }
}

pub(super) fn write_file(path: &Path, text: &str) -> Result<(), FileError> {
    std::fs::write(path, text).map_err(|error| FileError::Io(path.into(), error))
}

/// One that is too long is refused before it fills the memory.
pub(super) fn read_file(path: &Path) -> Result<Vec<u8>, FileError> {
    let (mut bytes, unreadable) = (Vec::new(), |error| FileError::Io(path.into(), error));
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() >= TOO_LONG as u64 {
        return Err(FileError::TooLong);
    }
    file.take(TOO_LONG as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}
