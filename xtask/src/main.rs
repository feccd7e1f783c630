//! Checks and chores of the workspace. Each task is one module, and one case of [`Task`].

mod bench;
mod compare;
mod conformance;
mod layers;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Checks and chores of the workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Compare work and values with the committed baseline, or run a longer study
    Bench(bench::Settings),
    /// Race the installed solvers on a folder of instances
    Compare(compare::Settings),
    /// Check each global through MiniZinc, under each learner
    Conformance {
        /// Check only the cases whose name has one of these words
        words: Vec<String>,
    },
    /// Check that crates and their modules import one way
    Layers,
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(settings) => bench::run(settings),
        Task::Compare(settings) => compare::run(&settings),
        Task::Conformance { words } => conformance::run(&words),
        Task::Layers => layers::run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
