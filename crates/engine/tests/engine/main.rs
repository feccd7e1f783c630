//! The engine alone, on propagators that the tests bring.

mod control;
mod fixpoints;
mod rules;
