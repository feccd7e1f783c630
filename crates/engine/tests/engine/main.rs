//! The engine alone, on propagators that the tests bring.

mod control;
mod delta;
mod fixpoints;
mod rules;
