//! The `conche` program: a FlatZinc solver.

mod args;
mod engines;
mod explain;
mod failure;
mod input;
mod job;
mod register;
mod report;
mod search_args;
mod solve;
mod threads;
mod watchdog;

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
        Some(Command::Split(args)) => job::split(&args),
        Some(Command::Work(args)) => job::work(&args, start),
        Some(Command::Merge { dir }) => job::merge(&dir),
        None => solve::solve(&cli.solve, start),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
