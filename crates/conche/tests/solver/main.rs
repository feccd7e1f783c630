//! The facade against brute force and against published values.

mod agreement;
mod globals;
mod incremental;
mod kernel_paper;
mod presolve;
mod random;
