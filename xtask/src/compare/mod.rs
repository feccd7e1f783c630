//! `cargo xtask compare`: Conche beside the other solvers that MiniZinc knows, on a folder of instances.

mod instances;
mod score;
mod solvers;

use std::fmt::Write;
use std::num::NonZero;
use std::path::PathBuf;

use conche_pictures::cactus;

use self::solvers::{Run, Solver};
use crate::Result;
use crate::workspace::root;

#[derive(clap::Args)]
pub(crate) struct Settings {
    /// The folder of the instances: FlatZinc files, and models with their data files
    folder: PathBuf,
    /// The time for each run
    #[arg(long, value_name = "SECONDS", default_value_t = 20.0, value_parser = seconds)]
    limit: f64,
    /// Let each solver depart from the model's search
    #[arg(long = "free")]
    is_free: bool,
    /// The threads of each solver
    #[arg(long, value_name = "COUNT", default_value = "1")]
    threads: NonZero<usize>,
    /// A peer. By default, every constraint solver that MiniZinc knows
    #[arg(long = "solver", value_name = "ID|FILE.msc")]
    peers: Vec<String>,
    /// Where to write the table and the plot
    #[arg(long, value_name = "FOLDER", default_value_os_t = root().join("target/compare"))]
    out: PathBuf,
}

fn seconds(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse().ok().filter(|limit| (0.1..1e6).contains(limit)).ok_or("it must be at least 0.1, and below a million")
}

pub(crate) fn run(settings: &Settings) -> Result {
    let instances = instances::find(&settings.folder)?;
    std::fs::create_dir_all(&settings.out)?;
    let solvers = solvers::find(&settings.peers, &settings.out)?;
    let names: Vec<&str> = solvers.iter().map(|solver| solver.name.as_str()).collect();
    let mut table = format!("| Instance | {} |\n|---{}|\n", names.join(" | "), "|---".repeat(names.len()));
    print!("{table}");
    let mut columns: Vec<Vec<Run>> = solvers.iter().map(|_| Vec::new()).collect();
    for instance in &instances {
        let runs: Vec<Run> = solvers.iter().map(|solver| solver.run(instance, settings)).collect();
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
    let plot = cactus::draw(curves, instances.len(), score::SHORTEST..=settings.limit);
    std::fs::write(settings.out.join("cactus.svg"), plot)?;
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
