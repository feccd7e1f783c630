//! `cargo xtask bench`: the criterion benchmarks against a saved baseline, or one of the longer studies.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Result;
use crate::workspace::{cargo, root, run_to_end};

const USAGE: &str = "usage: cargo xtask bench [--save] [FILTER] | engines [MARKS...] | growth | lns";
/// A benchmark has regressed if even its best estimate is this much above the baseline's worst.
const NOISE_MARGIN: f64 = 1.10;
/// A part from outside may take this much longer than its built-in twin.
const SWAP_MARGIN: f64 = 1.05;

pub(crate) fn run(args: &[String]) -> Result {
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    match args[..] {
        ["engines" | "growth" | "lns", ..] => {
            run_to_end(cargo().args(["run", "--release", "-q", "-p", "conche-benches", "--"]).args(args))
        }
        ["--save", ref filter @ ..] if filter.len() <= 1 => measure(filter, true),
        [] => measure(&[], false),
        [filter] if !filter.starts_with('-') => measure(&[filter], false),
        _ => Err(USAGE.into()),
    }
}

fn measure(filter: &[&str], saves: bool) -> Result {
    let folder = root().join("target/criterion");
    // Results of an earlier run with another filter must not be judged again.
    for stale in benchmarks(&folder)? {
        std::fs::remove_dir_all(stale.join("latest"))?;
    }
    let criterion = ["bench", "-p", "conche-benches", "--bench", "layers", "--", "--save-baseline", "latest"];
    run_to_end(cargo().env("CRITERION_HOME", &folder).args(criterion).args(filter))?;

    let mut regressions = Vec::new();
    for benchmark in benchmarks(&folder)? {
        let (name, latest, baseline) = (
            benchmark.strip_prefix(&folder)?.display(),
            benchmark.join("latest/estimates.json"),
            benchmark.join("baseline.json"),
        );
        if let Some(pair) = name.to_string().strip_suffix("-outside")
            && let Ok(twin) = std::fs::read_to_string(folder.join(format!("{pair}-built-in/latest/estimates.json")))
            && let Some(ratio) = slowdown(&twin, &std::fs::read_to_string(&latest)?, SWAP_MARGIN)?
        {
            regressions.push(format!("{name} takes at least {ratio:.2} times as long as its built-in twin"));
        }
        if saves || !baseline.exists() {
            std::fs::copy(latest, baseline)?;
            println!("{name}: saved as the baseline");
        } else if let Some(ratio) =
            slowdown(&std::fs::read_to_string(baseline)?, &std::fs::read_to_string(latest)?, NOISE_MARGIN)?
        {
            regressions.push(format!("{name} takes at least {ratio:.2} times as long as its baseline"));
        }
    }
    if regressions.is_empty() { Ok(()) } else { Err(regressions.join("\n").into()) }
}

/// The folders of the benchmarks that have a latest result.
fn benchmarks(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = folder.read_dir().into_iter().flatten().map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    Ok(paths.into_iter().filter(|path| path.join("latest").is_dir()).collect())
}

/// By what factor the median has surely grown, if that is beyond `margin`.
fn slowdown(baseline: &str, latest: &str, margin: f64) -> Result<Option<f64>> {
    let end = |text: &str, end: &str| -> Result<f64> {
        let estimates: Value = serde_json::from_str(text)?;
        Ok(estimates["median"]["confidence_interval"][end].as_f64().ok_or("criterion's estimates have no median")?)
    };
    let ratio = end(latest, "lower_bound")? / end(baseline, "upper_bound")?;
    Ok((ratio > margin).then_some(ratio))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slowdown_beyond_the_noise_is_a_regression() {
        let median = |low: f64, high: f64| {
            serde_json::json!({"median": {"confidence_interval": {"lower_bound": low, "upper_bound": high}}})
                .to_string()
        };
        let against_baseline = |low, high| slowdown(&median(90.0, 100.0), &median(low, high), NOISE_MARGIN).unwrap();
        assert_eq!(
            [against_baseline(50.0, 60.0), against_baseline(105.0, 200.0), against_baseline(150.0, 160.0)],
            [None, None, Some(1.5)]
        );
    }
}
