//! The guard against regressions. It solves small problems by free search, each within a limit on work, and compares
//! the results with `baseline.txt`. Work is a count, so every machine and every profile gets the same results.

mod judge;
mod problems;
mod run;

use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;
use std::{fs, thread};

use clap::{ArgMatches, Command, arg, value_parser};

use self::judge::MEASURES;
use self::problems::{PROBLEMS, Problem};
use self::run::{HEADER, Run, row};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> ExitCode {
    let command = Command::new("guard").bin_name("cargo xtask bench").args([
        arg!(--only <WORDS> ... "Run only the problems whose name has one of these words").value_delimiter(','),
        arg!(--save "Write the results as the new baseline, unless they contradict the old one").conflicts_with("only"),
        arg!(--seed <SEED> "Seed the solver otherwise, to tell a loss from luck")
            .value_parser(value_parser!(u64))
            .conflicts_with("save"),
        arg!(--baseline <FILE> "The baseline").default_value(concat!(env!("CARGO_MANIFEST_DIR"), "/baseline.txt")),
    ]);
    match guard(&command.get_matches()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn guard(args: &ArgMatches) -> Result {
    let path = Path::new(args.get_one::<String>("baseline").expect("it has a default"));
    let baseline = read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let mut problems = PROBLEMS.to_vec();
    if let Some(words) = args.get_many::<String>("only") {
        problems.retain(|(name, ..)| words.clone().any(|word| name.contains(word)));
    }
    if problems.is_empty() {
        return Err("no problem has such a name".into());
    }
    let runs = solve(&problems, args.get_one("seed").copied().unwrap_or(0))?;
    let rows: String = runs.iter().map(|run| row(run.cells()) + "\n").collect();
    let table = format!("{}\n{rows}", row(HEADER));
    println!("{table}");

    let (mut faults, mut losses, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
    for new in &runs {
        let Some(old) = baseline.iter().find(|old| old.problem == new.problem) else {
            losses.push(format!("{} is not in the baseline", new.problem));
            continue;
        };
        if judge::contradict(new, old) {
            faults.push(format!("{}: a wrong answer, since this run and the baseline contradict", new.problem));
        }
        pairs.push((new, old));
    }
    let is_whole = problems.len() == PROBLEMS.len();
    losses.extend(compare(&pairs, is_whole));
    if is_whole {
        println!("\nThe problems on which each technique earned a solution or a bound:");
        for (technique, count) in judge::earnings(&runs) {
            println!("  {technique:24} {count:2}");
            if count == 0 {
                losses.push(format!("{technique} earned nothing"));
            }
        }
    }
    if args.get_flag("save") && faults.is_empty() {
        fs::write(path, table).map_err(|error| format!("{}: {error}", path.display()))?;
        losses.iter().for_each(|loss| println!("warning: {loss}"));
        return Ok(());
    }
    faults.extend(losses);
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\nerror: ").into()) }
}

fn read(path: &Path) -> Result<Vec<Run>> {
    let parse = |(index, row)| Run::parse(row).map_err(|error| format!("line {}: {error}", index + 1).into());
    fs::read_to_string(path)?.lines().enumerate().skip(1).map(parse).collect()
}

/// Solves the problems on all cores, each on one thread.
fn solve(problems: &[Problem], seed: u64) -> Result<Vec<Run>> {
    let mut runs: Vec<Result<Run>> = problems.iter().map(|_| Ok(Run::default())).collect();
    let waiting = Mutex::new(problems.iter().zip(&mut runs));
    let next = || waiting.lock().expect("taking a problem does not panic").next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((problem, run)) = next() {
                    *run = Run::of(problem, seed);
                }
            });
        }
    });
    runs.into_iter().collect()
}

/// Prints how the new runs differ from the old ones, and returns the losses. A total counts only for the whole suite.
fn compare(pairs: &[(&Run, &Run)], is_whole: bool) -> Vec<String> {
    let mut losses = Vec::new();
    println!("Factors against the baseline, where less than 1 is better:");
    for measure in MEASURES {
        let (name, mut factors, mut changes) = (measure.name, Vec::new(), String::new());
        for (new, old) in pairs {
            let Some(factor) = (measure.factor)(new, old) else { continue };
            factors.push(factor);
            if factor.ln().abs() > measure.total_tolerance.ln() {
                changes += &format!("\n    {:24} {factor:.3}", new.problem);
            }
            if factor > measure.tolerance {
                let tolerance = measure.tolerance;
                losses.push(format!("{}: `{name}` is {factor:.2} times worse, beyond {tolerance}", new.problem));
            }
        }
        let (total, tolerance) = (judge::geometric_mean(&factors), measure.total_tolerance);
        println!("  {name:26} {total:.3} over {} problems{changes}", factors.len());
        if is_whole && total > tolerance {
            losses.push(format!("in total, `{name}` is {total:.3} times worse, beyond {tolerance}"));
        }
    }
    losses
}
