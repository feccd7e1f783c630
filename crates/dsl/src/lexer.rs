//! Text to tokens. No word is reserved, and a comment runs from `%` or `//` to the end of its line.

use crate::diagnostic::Remark;
use crate::suggest::did_you_mean;
use crate::syntax::{LINE_ENDS, Span};

/// A symbol comes before its prefixes.
const SYMBOLS: [&str; 17] = ["&&", "||", "==", "!=", "<=", ">=", "<", ">", "!", "(", ")", "{", "}", ",", ";", ":", "."];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Integer,
    Quoted,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    /// As written, quotes included.
    pub(crate) text: &'a str,
    pub(crate) span: Span,
}

/// The tokens of `text`, of which the last is [`Kind::End`].
pub(crate) fn tokenize(text: &str) -> Result<Vec<Token<'_>>, Remark> {
    let mut tokens = Vec::new();
    let mut end = 0;
    loop {
        let rest = skip_blanks(&text[end..]);
        let start = text.len() - rest.len();
        let Some(first) = rest.chars().next() else {
            // What is missing is missing after the last token, not after the blank lines that follow it.
            tokens.push(Token { kind: Kind::End, text: "", span: Span { start: end, end } });
            return Ok(tokens);
        };
        let (kind, length) = scan(first, rest).ok_or_else(|| stray(first, start))?;
        end = start + length;
        tokens.push(Token { kind, text: &rest[..length], span: Span { start, end } });
    }
}

fn skip_blanks(text: &str) -> &str {
    let mut rest = text.trim_start_matches('\u{feff}').trim_start();
    while rest.starts_with('%') || rest.starts_with("//") {
        rest = rest.trim_start_matches(|c| !LINE_ENDS.contains(&c)).trim_start();
    }
    rest
}

/// The kind and length of the token that `rest` starts with.
fn scan(first: char, rest: &str) -> Option<(Kind, usize)> {
    let run = |belongs: fn(&u8) -> bool| 1 + rest.bytes().skip(1).take_while(belongs).count();
    match first {
        'a'..='z' | 'A'..='Z' | '_' => Some((Kind::Word, run(|&c| c.is_ascii_alphanumeric() || c == b'_'))),
        '0'..='9' => Some((Kind::Integer, run(u8::is_ascii_digit))),
        '+' | '-' => Some((Kind::Integer, run(u8::is_ascii_digit))).filter(|&(_, length)| length > 1),
        '"' => {
            let length = run(|&c| c != b'"' && !LINE_ENDS.contains(&c.into()));
            rest[length..].starts_with('"').then_some((Kind::Quoted, length + 1))
        }
        _ => SYMBOLS.iter().find(|&symbol| rest.starts_with(symbol)).map(|symbol| (Kind::Symbol, symbol.len())),
    }
}

fn stray(character: char, start: usize) -> Remark {
    let span = Span { start, end: start + character.len_utf8() };
    let unexpected = Remark::new(span, format!("unexpected character `{}`", character.escape_debug()));
    match character {
        '"' => Remark::new(span, "this string is not closed").help("expected `\"` before the end of the line"),
        '&' | '|' | '=' => unexpected.help(did_you_mean(&character.to_string().repeat(2))),
        _ => unexpected,
    }
}
