//! `cargo xtask bench`: the guard against regressions, or one of the longer studies.

use clap::{Args, Subcommand};
use serde_json::Value;

use crate::Result;
use crate::workspace::{cargo, root, run_to_end};

/// A part from outside may take this much longer than its built-in twin.
const SWAP_MARGIN: f64 = 1.05;

#[derive(Args)]
#[command(args_conflicts_with_subcommands = true)]
pub(crate) struct Settings {
    #[command(subcommand)]
    study: Option<Study>,
    /// The guard's flags, such as `--save` and `--only WORDS`. `-- --help` lists them
    #[arg(allow_hyphen_values = true)]
    flags: Vec<String>,
}

#[derive(Subcommand)]
enum Study {
    /// The propagation engines on Golomb rulers with so many marks
    Engines { marks: Vec<String> },
    /// Loading and solving a model at two sizes
    Growth,
    /// Neighbourhoods against plain search, at equal work
    Lns,
    /// The examples of docs/extending beside their built-in twins
    Swap,
}

pub(crate) fn run(settings: Settings) -> Result {
    let study = ["run", "--release", "-q", "-p", "conche-benches", "--"];
    match settings.study {
        None => run_to_end(cargo().args(["run", "-q", "-p", "conche-guard", "--"]).args(settings.flags)),
        Some(Study::Engines { marks }) => run_to_end(cargo().args(study).arg("engines").args(marks)),
        Some(Study::Growth) => run_to_end(cargo().args(study).arg("growth")),
        Some(Study::Lns) => run_to_end(cargo().args(study).arg("lns")),
        Some(Study::Swap) => swap(),
    }
}

/// Fails if even the best estimate of an example's time is beyond the worst of its twin's.
fn swap() -> Result {
    let folder = root().join("target/criterion");
    run_to_end(cargo().env("CRITERION_HOME", &folder).args(["bench", "-p", "conche-benches", "swap"]))?;
    let median = |benchmark: String, end: &str| -> Result<f64> {
        let estimates: Value =
            serde_json::from_slice(&std::fs::read(folder.join(benchmark).join("new/estimates.json"))?)?;
        Ok(estimates["median"]["confidence_interval"][end].as_f64().ok_or("criterion's estimates have no median")?)
    };
    for part in ["domain", "scheduler", "propagator"] {
        let outside = median(format!("swap-{part}-outside"), "lower_bound")?;
        let ratio = outside / median(format!("swap-{part}-built-in"), "upper_bound")?;
        if ratio > SWAP_MARGIN {
            return Err(format!("the example's {part} takes at least {ratio:.2} times as long as its twin").into());
        }
    }
    Ok(())
}
