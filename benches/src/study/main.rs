//! The measurements that the manual quotes and that are too long for criterion. Each prints a table.

mod engines;
mod growth;
mod lns;

use std::process::ExitCode;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match args.split_first().map(|(name, rest)| (name.as_str(), rest)) {
        Some(("engines", marks)) => engines::run(marks),
        Some(("growth", case)) => growth::run(case),
        Some(("lns", [])) => lns::run(),
        _ => Err("the studies are `engines [MARKS...]`, `growth` and `lns`".into()),
    };
    outcome.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
