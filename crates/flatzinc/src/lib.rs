//! FlatZinc for Conche: reads models in the text and JSON forms, and prints solutions as MiniZinc expects them.
//!
//! ```
//! use conche_flatzinc::{Problem, Source};
//!
//! let text = "var 1..3: x :: output_var; constraint int_lt(2, x); solve satisfy;";
//! let problem = Problem::read(&Source::new("example.fzn", text.into())?)?;
//! let solution = problem.model().solver()?.solve().solution.unwrap();
//!
//! let mut out = String::new();
//! problem.printer().solution(&solution, &mut out);
//! assert_eq!(out, "x = 3;\n----------\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod hints;
mod library;
mod load;
mod measures;
mod native;
mod on_restart;
mod operand;
mod origin;
mod output;
mod printer;
mod problem;
mod syntax;

pub use library::LIBRARY;
pub use printer::Printer;
pub use problem::Problem;
pub use syntax::{InputError, Source};
