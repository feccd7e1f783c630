//! The MiniZinc library, which tells the compiler which constraints Conche takes whole.

/// The name and the text of each file of the solver's MiniZinc library.
pub const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));
