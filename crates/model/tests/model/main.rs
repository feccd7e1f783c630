//! The model alone: what its constraints mean, the check of a solution, and printing.

mod checker;
mod definitions;
mod printing;
