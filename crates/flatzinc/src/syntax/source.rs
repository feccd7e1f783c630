//! A file's bytes decoded to text, and errors that point into it.

use std::borrow::Cow;

/// The longest decoded input. It lets the reader index everything with 32 bits.
const MAX_BYTES: usize = 1 << 31;

/// The name and decoded text of a FlatZinc file, in either form.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

/// What is wrong with an input, and where. It displays as `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}:{line}:{column}: {cause}")]
#[non_exhaustive]
pub struct InputError {
    /// The name of the source.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What is wrong there.
    pub cause: String,
}

impl Source {
    /// Decodes `bytes` as UTF-8, or as UTF-16 if a byte-order mark says so. Bytes that are neither become U+FFFD,
    /// which the reader allows only in a comment. `name` appears in errors only.
    ///
    /// # Errors
    /// If the text is 2 GiB or longer.
    pub fn new(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, InputError> {
        let source = Self { name: name.into(), text: decode(bytes) };
        if source.text.len() >= MAX_BYTES {
            return Err(source.error_at(0, "the file is over the limit of 2 GiB"));
        }
        Ok(source)
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error at a byte offset that the reader gave. Lines are counted only here, so reading does not pay for them.
    pub(crate) fn error_at(&self, offset: usize, cause: impl Into<String>) -> InputError {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        let (mut line, mut column, mut previous) = (1, 1, 0);
        for &byte in before {
            match byte {
                b'\n' if previous == b'\r' => {}
                b'\n' | b'\r' => (line, column) = (line + 1, 1),
                0x80..0xC0 => {} // continues a character
                _ => column += 1,
            }
            previous = byte;
        }
        InputError { file: self.name.clone(), line, column, cause: cause.into() }
    }
}

fn decode(bytes: Vec<u8>) -> String {
    match encoding_rs::UTF_8.decode(&bytes).0 {
        // A copy would double the memory for a large file.
        Cow::Borrowed(text) if text.len() == bytes.len() => String::from_utf8(bytes).expect("it is the text"),
        text => text.into_owned(),
    }
}
