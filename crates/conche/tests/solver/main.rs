//! The facade against brute force and against published values.

mod agreement;
mod globals;
mod engines;
mod explanations;
mod incremental;
mod kernel_paper;
mod objectives;
mod presolve;
mod random;
mod searches;
