//! The `conche` program: a FlatZinc solver.

mod args;
mod engines;
mod explain;
mod failure;
mod input;
mod register;
mod report;
mod search_args;
mod solve;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::args::{Cli, Command};

fn main() -> ExitCode {
    let start = Instant::now();
    let cli = Cli::parse();
    let outcome = match cli.command {
        Some(Command::Register { dir }) => register::register(dir),
        Some(Command::Explain { file, time_limit }) => explain::explain(&file, time_limit),
        Some(Command::Engines(args)) => engines::compare(&args),
        None => solve::solve(&cli.solve, start),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
