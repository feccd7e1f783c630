//! `cargo xtask compare`: Conche beside the other solvers that MiniZinc knows, on a folder of instances.

mod cactus;
mod instances;
mod score;
mod solvers;

use std::fmt::Write;
use std::path::PathBuf;

use self::solvers::{Run, Solver};
use crate::Result;
use crate::workspace::root;

const USAGE: &str = "usage: cargo xtask compare FOLDER [--limit SECONDS] [--free] [--threads COUNT] [--solver ID|FILE.msc]... [--out FOLDER]";

struct Settings {
    folder: PathBuf,
    limit: f64,
    is_free: bool,
    threads: usize,
    peers: Vec<String>,
    out: PathBuf,
}

fn settings(args: &[String]) -> Result<Settings> {
    let (folder, mut rest) = args.split_first().map(|(folder, rest)| (folder.into(), rest.iter())).ok_or(USAGE)?;
    let out = root().join("target/compare");
    let mut settings = Settings { folder, limit: 20.0, is_free: false, threads: 1, peers: Vec::new(), out };
    while let Some(flag) = rest.next() {
        let mut value = || rest.next().ok_or(USAGE);
        match flag.as_str() {
            "--free" => settings.is_free = true,
            "--limit" => {
                settings.limit = value()?.parse().ok().filter(|limit| (0.1..1e6).contains(limit)).ok_or(USAGE)?
            }
            "--threads" => settings.threads = value()?.parse().ok().filter(|&count| count > 0).ok_or(USAGE)?,
            "--solver" => settings.peers.push(value()?.clone()),
            "--out" => settings.out = value()?.into(),
            _ => return Err(USAGE.into()),
        }
    }
    Ok(settings)
}

pub(crate) fn run(args: &[String]) -> Result {
    let settings = settings(args)?;
    let instances = instances::find(&settings.folder)?;
    std::fs::create_dir_all(&settings.out)?;
    let solvers = solvers::find(&settings.peers, &settings.out)?;
    let names: Vec<&str> = solvers.iter().map(|solver| solver.name.as_str()).collect();
    let mut table = format!("| Instance | {} |\n|---{}|\n", names.join(" | "), "|---".repeat(names.len()));
    print!("{table}");
    let mut columns: Vec<Vec<Run>> = solvers.iter().map(|_| Vec::new()).collect();
    for instance in &instances {
        let runs: Vec<Run> = solvers.iter().map(|solver| solver.run(instance, &settings)).collect();
        let row =
            format!("| {} | {} |\n", instance.name, runs.iter().map(Run::to_string).collect::<Vec<_>>().join(" | "));
        print!("{row}");
        table += &row;
        columns.iter_mut().zip(runs).for_each(|(column, run)| column.push(run));
    }
    let summary = summary(&solvers, &columns, settings.limit)?;
    std::fs::write(settings.out.join("table.md"), table + &summary)?;
    let curves: Vec<_> = names
        .iter()
        .zip(&columns)
        .map(|(&name, runs)| (name, runs.iter().filter_map(Run::seconds_to_finish).collect()))
        .collect();
    std::fs::write(settings.out.join("cactus.svg"), cactus::plot(curves, instances.len(), settings.limit)?)?;
    println!("{summary}\nWrote table.md and cactus.svg to {}", settings.out.display());
    Ok(())
}

fn summary(solvers: &[Solver], columns: &[Vec<Run>], limit: f64) -> Result<String> {
    let mut text =
        String::from("\n| Solver | Finished | Conche's speed against it | Conche's points |\n|---|---|---|---|\n");
    for (solver, runs) in solvers.iter().zip(columns) {
        let finished = runs.iter().filter_map(Run::seconds_to_finish).count();
        let pairs =
            columns[0].iter().zip(runs).map(|(ours, theirs)| (ours.seconds_to_finish(), theirs.seconds_to_finish()));
        let (speed, share) = (score::speed(pairs, limit), 100.0 * score::share(&columns[0], runs));
        writeln!(text, "| {} | {finished} of {} | {speed:.2}x | {share:.0}% |", solver.name, runs.len())?;
    }
    Ok(text)
}
