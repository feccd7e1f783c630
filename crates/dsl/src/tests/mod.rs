//! Tests of the front end. They live inside the crate because the tree is private.

mod diagnostics;
mod figures;
mod outline;
mod robustness;
