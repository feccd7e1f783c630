//! The facade against brute force and against published values.

mod adaptive;
mod agreement;
mod checks;
mod engines;
mod explanations;
mod globals;
mod improving;
mod incremental;
mod invented_bounds;
mod kernel_paper;
mod misuse;
mod objectives;
mod parallel;
mod presolve;
mod random;
mod real_enclosure;
mod real_linear;
mod real_points;
mod reals;
mod relaxation;
mod searches;
mod sets;
mod subproblems;
mod tree;
mod wide;
