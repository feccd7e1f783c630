//! The `conche` program: a FlatZinc solver.

mod args;
mod drawing;
mod engines;
mod explain;
mod failure;
mod input;
mod job;
mod limit;
mod lock;
mod minizinc;
mod progress;
mod register;
mod report;
mod search_args;
mod signals;
mod solve;
mod threads;
mod watchdog;
mod workspace;

use std::time::Instant;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use crate::args::{Cli, Command};

fn main() {
    let start = Instant::now();
    let cli = Cli::parse();
    if let Err(message) = cli.check() {
        Cli::command().error(ErrorKind::ArgumentConflict, message).exit();
    }
    let outcome = match cli.command {
        Some(Command::Register { dir }) => register::register(dir),
        Some(Command::Explain { input, time_limit }) => explain::explain(&input, time_limit),
        Some(Command::Engines(args)) => engines::compare(&args),
        Some(Command::Split(args)) => job::split(&args),
        Some(Command::Work(args)) => job::work(&args, start),
        Some(Command::Pending { dir }) => job::pending(&dir),
        Some(Command::Merge { dir }) => job::merge(&dir),
        Some(Command::Completions { shell }) => completions(shell),
        None => solve::solve(&cli.solve, start),
    };
    if let Err(failure) = outcome {
        failure::tell_error(&failure);
        signals::exit(1);
    }
    signals::exit(0)
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "conche", &mut script);
    report::print_line(String::from_utf8_lossy(&script))
}
