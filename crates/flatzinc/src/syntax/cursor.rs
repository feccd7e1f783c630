//! A position in the text, and the tokens that both forms share.

use std::borrow::Cow;

use super::MAX_NESTING;

/// Why a read ends early.
pub(super) enum Halt {
    Invalid { offset: usize, cause: String },
    Aborted,
}

/// The error is boxed to keep the results of the hot functions small.
pub(super) type Parse<T> = Result<T, Box<Halt>>;

#[cold]
pub(super) fn invalid<T>(offset: usize, cause: impl Into<String>) -> Parse<T> {
    Err(Box::new(Halt::Invalid { offset, cause: cause.into() }))
}

/// Quotes a piece of the input for a message, cut to a readable length.
pub(super) fn quoted(text: &str) -> String {
    let mut characters = text.chars();
    let head: String = characters.by_ref().take(60).flat_map(char::escape_debug).collect();
    format!("`{head}{}`", if characters.next().is_some() { "..." } else { "" })
}

const IS_WORD_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// Between calls, `at` is on a token or at the end: each method skips the blanks after what it takes.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'s> {
    text: &'s str,
    at: usize,
    depth: usize,
}

impl<'s> Cursor<'s> {
    pub(super) fn new(text: &'s str) -> Self {
        let mut cursor = Self { text, at: 0, depth: 0 };
        cursor.advance(0);
        cursor
    }

    pub(super) fn offset(&self) -> usize {
        self.at
    }

    pub(super) fn rest(&self) -> &'s str {
        &self.text[self.at..]
    }

    fn bytes(&self) -> &'s [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Moves over `length` bytes, then over whitespace and comments.
    #[inline]
    pub(super) fn advance(&mut self, length: usize) {
        self.at += length;
        loop {
            match self.peek() {
                Some(b' ' | b'\t'..=b'\r') => self.at += 1,
                Some(b'%') => self.skip_comment(),
                _ => return,
            }
        }
    }

    #[cold]
    fn skip_comment(&mut self) {
        self.at += self.bytes().iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
    }

    /// Takes the punctuation `token` if it is next.
    #[inline]
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.bytes().starts_with(token.as_bytes());
        if found {
            self.advance(token.len());
        }
        found
    }

    #[inline]
    pub(super) fn expect(&mut self, token: &str) -> Parse<()> {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    /// The run of letters, digits and underscores that is next, which may be empty.
    #[inline]
    pub(super) fn peek_word(&self) -> &'s str {
        let length = self.bytes().iter().take_while(|&&byte| IS_WORD_BYTE[usize::from(byte)]).count();
        &self.text[self.at..self.at + length]
    }

    #[inline]
    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        let after = self.bytes().strip_prefix(keyword.as_bytes());
        let found = after.is_some_and(|after| after.first().is_none_or(|&byte| !IS_WORD_BYTE[usize::from(byte)]));
        if found {
            self.advance(keyword.len());
        }
        found
    }

    pub(super) fn expect_keyword(&mut self, keyword: &str) -> Parse<()> {
        if self.eat_keyword(keyword) { Ok(()) } else { self.expected(&format!("`{keyword}`")) }
    }

    #[inline]
    pub(super) fn name(&mut self) -> Parse<&'s str> {
        let word = self.peek_word();
        if word.as_bytes().first().is_none_or(u8::is_ascii_digit) {
            return self.expected("a name");
        }
        self.advance(word.len());
        Ok(word)
    }

    /// Takes an opening bracket. Follow with `while cursor.next_element(close, &mut first)?`.
    #[inline]
    pub(super) fn open(&mut self, bracket: &str) -> Parse<()> {
        if self.depth == MAX_NESTING {
            return invalid(self.at, format!("brackets are nested deeper than the limit of {MAX_NESTING}"));
        }
        self.depth += 1;
        self.expect(bracket)
    }

    /// Moves to the next element of a comma-separated list, or over its closing bracket. A last comma is allowed.
    #[inline(always)]
    pub(super) fn next_element(&mut self, close: &str, first: &mut bool) -> Parse<bool> {
        let separated = std::mem::take(first) || self.eat(",");
        if self.eat(close) {
            self.depth -= 1;
            Ok(false)
        } else if separated {
            Ok(true)
        } else {
            self.next_element_after_annotations(close)
        }
    }

    /// MiniZinc 2.10 leaves an annotation such as `:: mzn_expression_name("a")` on a literal argument, even in JSON.
    /// Neither grammar has it and it means nothing there, so it is skipped.
    #[cold]
    fn next_element_after_annotations(&mut self, close: &str) -> Parse<bool> {
        if !self.bytes().starts_with(b"::") {
            return self.expected(&format!("`,` or `{close}`"));
        }
        while self.eat("::") {
            self.name()?;
            if self.eat("(") {
                self.skip_to_closing_parenthesis()?;
            }
        }
        self.next_element(close, &mut false)
    }

    /// Moves past the `)` that matches a `(` just taken. It never runs on into the next item.
    pub(super) fn skip_to_closing_parenthesis(&mut self) -> Parse<()> {
        let mut unclosed = 1usize;
        while unclosed > 0 {
            match self.rest().chars().next() {
                None | Some(';') => return self.expected("`)`"),
                Some('"') => drop(self.string()?),
                Some(character) => {
                    unclosed = unclosed + usize::from(character == '(') - usize::from(character == ')');
                    self.advance(character.len_utf8());
                }
            }
        }
        Ok(())
    }

    /// A string in double quotes, with the escapes of C and of JSON. It is copied only if it has one.
    pub(super) fn string(&mut self) -> Parse<Cow<'s, str>> {
        if self.peek() != Some(b'"') {
            return self.expected("a string");
        }
        let mut decoded = String::new();
        let mut rest = &self.rest()[1..];
        loop {
            let stop = rest.bytes().position(|byte| matches!(byte, b'"' | b'\\' | b'\n'));
            let (plain, tail) = rest.split_at(stop.unwrap_or(rest.len()));
            // Two names that differ in such bytes would be taken for one.
            if !plain.is_ascii() && plain.contains(char::REPLACEMENT_CHARACTER) {
                return invalid(self.at, "this string has bytes that are not UTF-8; save the file as UTF-8");
            }
            match tail.as_bytes().first() {
                Some(b'"') => {
                    self.advance(self.bytes().len() - tail.len() + 1);
                    return Ok(if decoded.is_empty() { plain.into() } else { (decoded + plain).into() });
                }
                Some(b'\\') => {
                    let Some((character, after)) = unescape(&tail[1..]) else {
                        return invalid(self.text.len() - tail.len(), "this escape is not valid");
                    };
                    decoded.push_str(plain);
                    decoded.push(character);
                    rest = after;
                }
                _ => return invalid(self.at, "this string is not closed"),
            }
        }
    }

    #[cold]
    pub(super) fn expected<T>(&self, what: &str) -> Parse<T> {
        let found = match (self.peek_word(), self.rest().chars().next()) {
            (_, None) => "the end of the file".to_owned(),
            ("", Some('"')) => "a string".to_owned(),
            ("", Some(char::REPLACEMENT_CHARACTER)) => "bytes that are not UTF-8".to_owned(),
            ("", Some(character)) => quoted(&character.to_string()),
            (word, _) => quoted(word),
        };
        invalid(self.at, format!("expected {what}, found {found}"))
    }
}

/// The character meant by the text after a backslash, and the text that remains.
fn unescape(text: &str) -> Option<(char, &str)> {
    let character = match *text.as_bytes().first()? {
        b'n' => '\n',
        b't' => '\t',
        b'r' => '\r',
        b'a' => '\x07',
        b'b' => '\x08',
        b'v' => '\x0B',
        b'f' => '\x0C',
        byte @ (b'"' | b'\'' | b'\\' | b'/' | b'?') => char::from(byte),
        b'0'..=b'7' => return character_code(text, 8, 3),
        b'x' => return character_code(&text[1..], 16, 2),
        b'u' => return utf16_escape(&text[1..]),
        _ => return None,
    };
    Some((character, &text[1..]))
}

fn character_code(text: &str, radix: u32, max_digits: usize) -> Option<(char, &str)> {
    let length = text.chars().take(max_digits).take_while(|digit| digit.is_digit(radix)).count();
    Some((char::from_u32(u32::from_str_radix(&text[..length], radix).ok()?)?, &text[length..]))
}

fn utf16_escape(text: &str) -> Option<(char, &str)> {
    let unit = |text: &str| u16::from_str_radix(text.get(..4)?, 16).ok();
    let first = unit(text)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Some((character, &text[4..]));
    }
    let text = text[4..].strip_prefix("\\u")?;
    Some((char::decode_utf16([first, unit(text)?]).next()?.ok()?, &text[4..]))
}
