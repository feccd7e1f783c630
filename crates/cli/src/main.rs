//! The `conche` program: a FlatZinc solver.

mod args;
mod failure;
mod input;
mod register;
mod report;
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
        None => solve::solve(&cli.solve, start),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
