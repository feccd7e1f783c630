//! Numeric literals.

use super::cursor::{Cursor, Parse, invalid, quoted};

/// `infinity` is read as a float; the range that it bounds may still be one of integers.
#[derive(Clone, Copy)]
pub(super) enum Number {
    Int(i64),
    Float(f64),
}

impl Cursor<'_> {
    pub(super) fn number(&mut self) -> Parse<Number> {
        let text = self.rest();
        let bytes = text.as_bytes();
        let negative = bytes.first() == Some(&b'-');
        let sign_length = usize::from(matches!(bytes.first(), Some(b'-' | b'+')));
        let (radix, start) = match bytes[sign_length..] {
            [b'0', b'x' | b'X', ..] => (16, sign_length + 2),
            [b'0', b'o', ..] => (8, sign_length + 2),
            _ => (10, sign_length),
        };
        let mut end = start;
        let mut magnitude = 0u64;
        while let Some(digit) = bytes.get(end).and_then(|&byte| char::from(byte).to_digit(radix)) {
            magnitude = magnitude.saturating_mul(radix.into()).saturating_add(digit.into());
            end += 1;
        }
        if end == start {
            self.advance(start);
            if radix == 10 && self.eat_keyword("infinity") {
                return Ok(Number::Float(if negative { f64::NEG_INFINITY } else { f64::INFINITY }));
            }
            return self.expected("a number");
        }
        let length = if radix == 10 { float_end(bytes, end) } else { end };
        let number = if length > end {
            text[..length].parse().ok().filter(|float: &f64| float.is_finite()).map(Number::Float)
        } else if negative {
            0i64.checked_sub_unsigned(magnitude).map(Number::Int)
        } else {
            i64::try_from(magnitude).ok().map(Number::Int)
        };
        let Some(number) = number else {
            return invalid(self.offset(), format!("the number {} does not fit in 64 bits", quoted(&text[..length])));
        };
        self.advance(length);
        Ok(number)
    }

    pub(super) fn integer(&mut self) -> Parse<i64> {
        let start = self.offset();
        match self.number()? {
            Number::Int(value) => Ok(value),
            Number::Float(_) => invalid(start, "expected an integer, found a float"),
        }
    }
}

/// The end of the fraction and exponent that follow the digits ending at `end`. A dot needs a digit after it,
/// which keeps `1..5` a range.
fn float_end(bytes: &[u8], mut end: usize) -> usize {
    let digits_from = |start: usize| start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
        end = digits_from(end + 1);
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_from(end + 2),
        _ => end,
    }
}
