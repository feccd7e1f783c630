//! FlatZinc for Conche: reads models in the text and JSON forms, and prints solutions as MiniZinc expects them.

#[allow(dead_code, unused_imports)]
mod output;
#[allow(dead_code, unused_imports)]
mod syntax;

pub use syntax::{InputError, Source};
