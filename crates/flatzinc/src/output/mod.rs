//! Solutions and statistics as the MiniZinc driver reads them.
//!
//! Everything is appended to a `String`, so that the caller can hold back a solution, and write and flush it at once.

mod literal;
mod statistics;
mod template;
#[cfg(test)]
mod tests;

pub(crate) use statistics::{Statistic, write_statistics};
pub(crate) use template::{Assignment, SOLUTION_END, Template};
