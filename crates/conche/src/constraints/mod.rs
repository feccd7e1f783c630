//! Constraints beyond comparisons. Wherever one takes a variable, it also takes a constant or an expression.
//!
//! Indices count from 0. To count from elsewhere, pass `index - first`.

mod arithmetic;
mod distinct;

pub use arithmetic::{abs, div, element, maximum, minimum, modulo, odd, pow, times};
pub use distinct::all_different;
