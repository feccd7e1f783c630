//! The text of a formula. It is cut short, so that making it takes constant time however large the formula is.

use std::fmt::{self, Arguments, Display, Write};

/// The most bytes of a text, before its ellipsis.
const LONGEST: usize = 200;
/// The most items that a list shows.
const MOST_ITEMS: usize = 8;

struct Capped(String);

impl Write for Capped {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let end = piece.floor_char_boundary(LONGEST.saturating_sub(self.0.len()));
        self.0.push_str(&piece[..end]);
        if end < piece.len() { Err(fmt::Error) } else { Ok(()) }
    }
}

pub(crate) fn capped(arguments: Arguments<'_>) -> String {
    let mut text = Capped(String::with_capacity(32));
    if text.write_fmt(arguments).is_err() {
        text.0.push_str("...");
    }
    text.0
}

/// Like `format!`, but cut short.
macro_rules! text {
    ($($part:tt)*) => { $crate::formula::capped(format_args!($($part)*)) };
}
pub(crate) use text;

/// The first few of `items`, as a Python list.
pub(crate) fn list<T: Display>(items: &[T]) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_str("[")?;
        for (place, item) in items.iter().take(MOST_ITEMS).enumerate() {
            write!(f, "{}{item}", if place == 0 { "" } else { ", " })?;
        }
        f.write_str(if items.len() > MOST_ITEMS { ", ...]" } else { "]" })
    })
}
