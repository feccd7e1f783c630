//! Finding FlatZinc solvers, and timing one on an instance. Compiling the model is not timed.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use serde_json::Value;

use super::Settings;
use super::instances::Instance;
use crate::Result;
use crate::workspace::{cargo, minizinc, run_to_end};

pub(super) struct Solver {
    pub(super) name: String,
    configuration: String,
    program: PathBuf,
    flags: Vec<String>,
}

pub(super) enum Run {
    Finished { seconds: f64, objective: Option<String> },
    Stopped { objective: Option<String>, is_maximized: bool },
    Failed(&'static str),
}

impl Run {
    /// What a solver's `output` says of the FlatZinc `model`. Not every solver gives the objective as a statistic.
    fn read(model: &str, output: &str, seconds: f64) -> Self {
        let mut last_words = model.trim_end().trim_end_matches(';').split_whitespace().rev();
        let (goal, is_maximized) = (last_words.next().unwrap_or_default(), last_words.next() == Some("maximize"));
        let objective = output.rsplit_once("----------").and_then(|(solutions, _)| {
            let assigned = solutions.lines().rev().filter_map(|line| line.trim_end_matches(';').split_once('='));
            let printed = assigned.filter(|(name, _)| name.trim() == goal).map(|(_, value)| value.trim());
            let reported = output.lines().rev().filter_map(|line| line.strip_prefix("%%%mzn-stat: objective="));
            printed.chain(reported).next().map(str::to_owned)
        });
        let is_end = |line| {
            matches!(line, "==========" | "=====UNSATISFIABLE=====") || (goal == "satisfy" && line == "----------")
        };
        match output.lines().any(is_end) {
            true => Self::Finished { seconds, objective },
            false => Self::Stopped { objective, is_maximized },
        }
    }

    pub(super) fn seconds_to_finish(&self) -> Option<f64> {
        if let Self::Finished { seconds, .. } = self { Some(*seconds) } else { None }
    }

    /// The best value of a run that did not finish, with the sign that makes less better.
    pub(super) fn cost(&self) -> Option<f64> {
        let Self::Stopped { objective, is_maximized } = self else { return None };
        objective.as_ref()?.parse().ok().map(|value: f64| if *is_maximized { -value } else { value })
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown =
            |objective: &Option<String>| objective.as_ref().map_or(String::new(), |value| format!(" ({value})"));
        match self {
            Self::Finished { seconds, objective } => write!(f, "{seconds:.2} s{}", shown(objective)),
            Self::Stopped { objective, .. } => write!(f, "-{}", shown(objective)),
            Self::Failed(stage) => write!(f, "failed to {stage}"),
        }
    }
}

fn json_of(command: &mut Command) -> Result<Value> {
    let output = command.output().map_err(|error| format!("cannot run minizinc ({error}); is it installed?"))?;
    Ok(serde_json::from_slice(&output.stdout).map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned())?)
}

/// Conche as it is in this checkout, and then `peers`, or else every installed constraint solver with a program.
pub(super) fn find(peers: &[String], out: &Path) -> Result<Vec<Solver>> {
    run_to_end(
        cargo()
            .args(["run", "--release", "-q", "-p", "conche-cli", "--", "register", "--dir"])
            .arg(std::path::absolute(out)?),
    )?;
    let mut specs = vec![out.join("conche.msc").display().to_string()];
    specs.extend_from_slice(peers);
    if peers.is_empty() {
        let installed = json_of(minizinc().arg("--solvers-json"))?;
        let is_peer = |solver: &&Value| {
            let is_for_constraints = solver["tags"].as_array().is_some_and(|tags| tags.iter().any(|tag| tag == "cp"));
            is_for_constraints
                && solver["executable"].is_string()
                && solver["name"] != "Conche"
                && solver["isGUIApplication"] != true
        };
        specs.extend(
            installed
                .as_array()
                .into_iter()
                .flatten()
                .filter(is_peer)
                .filter_map(|solver| Some(solver["id"].as_str()?.to_owned())),
        );
    }
    specs.into_iter().map(Solver::new).collect()
}

impl Solver {
    fn new(configuration: String) -> Result<Self> {
        let json = json_of(minizinc().args(["--solver-json", &configuration]))?;
        let program = json["extraInfo"]["executable"].as_str().or(json["executable"].as_str());
        let program = program.ok_or_else(|| format!("{configuration} has no FlatZinc program"))?.into();
        let flags = json["stdFlags"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|flag| Some(flag.as_str()?.to_owned()))
            .collect();
        Ok(Self { name: json["name"].as_str().unwrap_or(&configuration).to_owned(), configuration, program, flags })
    }

    pub(super) fn run(&self, instance: &Instance, settings: &Settings) -> Run {
        let mut flat = instance.files[0].clone();
        if flat.extension().is_some_and(|kind| kind == "mzn") {
            // A solver may keep files beside its input, and those of the last instance must not reach it.
            let folder = settings.out.join(".compiled");
            let _ = std::fs::remove_dir_all(&folder);
            if std::fs::create_dir(&folder).is_err() {
                return Run::Failed("compile");
            }
            flat = folder.join("instance.fzn");
            let mut compile = minizinc();
            compile
                .args(["-c", "--no-output-ozn", "--output-mode", "dzn", "--output-objective"])
                .args(["--solver", &self.configuration, "--fzn"])
                .arg(&flat)
                .args(&instance.files);
            if !compile.output().is_ok_and(|output| output.status.success()) {
                return Run::Failed("compile");
            }
        }
        self.time(&flat, settings).unwrap_or(Run::Failed("run"))
    }

    fn time(&self, flat: &Path, settings: &Settings) -> Result<Run> {
        let (output, millis) = (settings.out.join("instance.out"), ((settings.limit * 1000.0) as u64).to_string());
        let threads = settings.threads.to_string();
        let wanted = [&["-s"][..], &["-t", &millis], &["-p", &threads], if settings.is_free { &["-f"] } else { &[] }];
        let flags =
            wanted.into_iter().filter(|flag| self.flags.iter().any(|known| flag.first() == Some(&known.as_str())));
        let (start, mut command) = (Instant::now(), Command::new(&self.program));
        let mut child =
            command.args(flags.flatten()).arg(flat).stdout(File::create(&output)?).stderr(Stdio::null()).spawn()?;
        while child.try_wait()?.is_none() && start.elapsed().as_secs_f64() < settings.limit + 1.0 {
            thread::sleep(Duration::from_millis(1));
        }
        let seconds = start.elapsed().as_secs_f64();
        child.kill()?;
        if !child.wait()?.success() && seconds < settings.limit {
            return Ok(Run::Failed("solve"));
        }
        Ok(Run::read(&std::fs::read_to_string(flat)?, &std::fs::read_to_string(output)?, seconds))
    }
}

#[cfg(test)]
mod tests {
    use super::Run;

    #[test]
    fn the_objective_is_that_of_the_last_solution_or_else_of_the_statistics() {
        let cost = |output| Run::read("solve maximize x;\n", output, 1.0).cost();
        assert_eq!(cost("x = 3;\n----------\nx = 5;\nxs = 9;\n----------\nx = 7"), Some(-5.0));
        assert_eq!(cost("y = 1;\n----------\n%%%mzn-stat: objective=4\n"), Some(-4.0));
        assert_eq!(cost("=====UNKNOWN=====\n%%%mzn-stat: objective=0\n"), None);
    }
}
