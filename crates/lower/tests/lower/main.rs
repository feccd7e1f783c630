//! Lowering alone: an engine has the solutions that the definitions give its model.

mod finite;
mod rounds;
mod unbounded;
