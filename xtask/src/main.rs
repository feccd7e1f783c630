//! Checks and chores of the workspace. Each task is one module, and one row of [`TASKS`].

mod bench;
mod compare;
mod conformance;
mod layers;
mod workspace;

use std::process::ExitCode;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

struct Task {
    name: &'static str,
    summary: &'static str,
    /// Takes the arguments after the task's name.
    run: fn(&[String]) -> Result,
}

const TASKS: &[Task] = &[
    Task { name: "bench", summary: "Run the benchmarks against their baseline, or a longer study", run: bench::run },
    Task { name: "compare", summary: "Race the installed solvers on a folder of instances", run: compare::run },
    Task {
        name: "conformance",
        summary: "Check each global through MiniZinc, under each learner",
        run: conformance::run,
    },
    Task { name: "layers", summary: "Check that crates and their modules import one way", run: layers::run },
];

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let Some(task) = TASKS.iter().find(|task| args.first().is_some_and(|name| name == task.name)) else {
        eprintln!("Usage: cargo xtask TASK\n");
        for task in TASKS {
            eprintln!("  {:<14}{}", task.name, task.summary);
        }
        return ExitCode::from(2);
    };
    match (task.run)(&args[1..]) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
