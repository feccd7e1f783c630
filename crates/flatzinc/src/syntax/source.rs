//! A file's bytes decoded to text, and errors that point into it.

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
    /// Decodes `bytes` as UTF-8 or UTF-16, with or without a byte-order mark. Stray bytes in UTF-8 are read as
    /// Latin-1. Clean UTF-8 is not copied. `name` appears in errors only.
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
    // FlatZinc starts with an ASCII character, so a zero byte gives away UTF-16 without a mark.
    let mut text = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => decode_utf16(&bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => decode_utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| decode_with_latin1(error.as_bytes())),
    };
    if text.starts_with('\u{FEFF}') {
        text.remove(0);
    }
    text
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd_byte) = bytes.as_chunks();
    char::decode_utf16(pairs.iter().copied().map(unit))
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .chain(odd_byte.iter().map(|_| char::REPLACEMENT_CHARACTER))
        .collect()
}

fn decode_with_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}
