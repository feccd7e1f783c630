//! `cargo xtask compare`: Conche beside the other solvers that MiniZinc knows, on a folder of instances.

mod cactus;
mod instances;
mod solvers;

use std::fmt::Write;
use std::path::PathBuf;

use self::solvers::{Run, Solver};
use crate::Result;
use crate::workspace::root;

const USAGE: &str =
    "usage: cargo xtask compare FOLDER [--limit SECONDS] [--free] [--solver ID|FILE.msc]... [--out FOLDER]";
/// Below this many seconds, a time is the noise of starting a process.
const SHORTEST: f64 = 0.01;

struct Settings {
    folder: PathBuf,
    limit: f64,
    is_free: bool,
    peers: Vec<String>,
    out: PathBuf,
}

fn settings(args: &[String]) -> Result<Settings> {
    let (folder, mut rest) = args.split_first().map(|(folder, rest)| (folder.into(), rest.iter())).ok_or(USAGE)?;
    let mut settings =
        Settings { folder, limit: 20.0, is_free: false, peers: Vec::new(), out: root().join("target/compare") };
    while let Some(flag) = rest.next() {
        let mut value = || rest.next().ok_or(USAGE);
        match flag.as_str() {
            "--free" => settings.is_free = true,
            "--limit" => {
                settings.limit = value()?.parse().ok().filter(|limit| (0.1..1e6).contains(limit)).ok_or(USAGE)?
            }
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
    let mut text = String::from("\n| Solver | Finished | Conche's speed against it |\n|---|---|---|\n");
    for (solver, runs) in solvers.iter().zip(columns) {
        let finished = runs.iter().filter_map(Run::seconds_to_finish).count();
        let pairs =
            columns[0].iter().zip(runs).map(|(ours, theirs)| (ours.seconds_to_finish(), theirs.seconds_to_finish()));
        writeln!(text, "| {} | {finished} of {} | {:.2}x |", solver.name, runs.len(), speed(pairs, limit))?;
    }
    Ok(text)
}

/// The geometric mean of their time over ours, where either finished. An unfinished run counts as the limit.
fn speed(pairs: impl Iterator<Item = (Option<f64>, Option<f64>)>, limit: f64) -> f64 {
    let cost = |seconds: Option<f64>| seconds.unwrap_or(limit).max(SHORTEST);
    let logs: Vec<f64> = pairs
        .filter(|pair| pair.0.or(pair.1).is_some())
        .map(|(ours, theirs)| (cost(theirs) / cost(ours)).ln())
        .collect();
    (logs.iter().sum::<f64>() / logs.len().max(1) as f64).exp()
}

#[cfg(test)]
mod tests {
    #[test]
    fn speed_is_a_geometric_mean_over_what_either_finished() {
        let pairs = [(Some(1.0), Some(2.0)), (Some(2.5), None), (None, None)];
        assert!((super::speed(pairs.into_iter(), 20.0) - 4.0).abs() < 1e-9);
    }
}
