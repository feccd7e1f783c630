//! A streaming reader of FlatZinc, text and JSON.
//!
//! No syntax tree is built. Each item is handed to the consumer with its names resolved, borrowing from the source
//! and from buffers that the next item reuses. Only the names and the values of parameters and arrays are kept.

mod cursor;
mod emitter;
mod item;
mod json;
mod json_value;
mod number;
mod pool;
mod ranges;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod text_value;
mod value;

use std::ops::ControlFlow;

use cursor::{Cursor, Halt};
use emitter::Emitter;
pub(crate) use item::{Constraint, Declaration, Goal, Item, OutputItem, Solve};
pub use source::{InputError, Source};
pub(crate) use value::{Annotation, List, Type, Value, Var};

/// How deep arrays and annotations may nest. It bounds the reader's recursion.
const MAX_NESTING: usize = 256;

/// Hands each item of `source` to `consume`, with the byte offset that [`Source::error_at`] takes.
///
/// A name is declared before it is used, and a successful read has exactly one [`Item::Solve`], which comes last.
/// The first error from `consume` ends the read and is returned.
pub(crate) fn read<E: From<InputError>>(
    source: &Source,
    mut consume: impl FnMut(usize, Item<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let mut outcome = Ok(());
    let mut forward = |offset: usize, item: Item<'_>| {
        outcome = consume(offset, item);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let cursor = Cursor::new(source.text());
    let emitter = Emitter::new(&mut forward);
    let result = if cursor.peek() == Some(b'{') { json::read(cursor, emitter) } else { text::read(cursor, emitter) };
    match result.map_err(|halt| *halt) {
        Err(Halt::Invalid { offset, cause }) if source.text().contains('\0') => {
            Err(source.error_at(offset, cause + "; the file has zero bytes, and UTF-16 needs a byte-order mark").into())
        }
        Err(Halt::Invalid { offset, cause }) => Err(source.error_at(offset, cause).into()),
        Ok(()) | Err(Halt::Aborted) => outcome,
    }
}
