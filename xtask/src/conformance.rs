//! Compiles each model of `conformance/globals` on each edge of `conformance/edges` with MiniZinc, and compares the
//! solutions under each learner with those of the model's plain definition. An argument selects cases by name.
//!
//! The variables `CONCHE` and `MINIZINC` name other programs than a new dev build and `minizinc`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs, thread};

use crate::{Result, workspace};

const LEARNERS: [&str; 5] = ["none", "cbj", "dbt", "clauses", "auto"];

struct Case {
    name: String,
    model: PathBuf,
    edge: PathBuf,
}

pub(crate) fn run(filters: &[String]) -> Result {
    let conche = match env::var_os("CONCHE") {
        Some(program) => fs::canonicalize(&program).map_err(|error| format!("{}: {error}", program.display()))?,
        None => build()?,
    };
    let scratch = workspace::root().join("target/conformance");
    output(Command::new(&conche).args(["register", "--dir"]).arg(&scratch))?;

    let mut cases = Vec::new();
    for model in files("globals")? {
        for edge in files("edges")? {
            let name = [&model, &edge].map(|path| path.file_stem().unwrap_or_default().to_string_lossy()).join("-");
            if filters.is_empty() || filters.iter().any(|filter| name.contains(filter)) {
                cases.push(Case { name, model: model.clone(), edge });
            }
        }
    }
    let (total, waiting) = (cases.len(), Mutex::new(cases));
    let work = || {
        let cases = std::iter::from_fn(|| waiting.lock().expect("taking a case does not panic").pop());
        let failed =
            |case: &Case| check(case, &conche, &scratch).inspect_err(|e| eprintln!("{}: {e}", case.name)).is_err();
        cases.filter(failed).count()
    };
    let failures: usize = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers.into_iter().map(|worker| worker.join().expect("a worker panicked")).sum()
    });
    match (total, failures) {
        (0, _) => Err("no case has such a name".into()),
        (_, 0) => {
            println!("{total} cases are right under each learner");
            Ok(())
        }
        _ => Err(format!("{failures} of {total} cases failed").into()),
    }
}

/// Builds the program, and returns its path.
fn build() -> Result<PathBuf> {
    let messages = output(workspace::cargo().args(["build", "-q", "-p", "conche-cli", "--message-format=json"]))?;
    let executable = |line| Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.into());
    Ok(messages.lines().find_map(executable).ok_or("cargo built no program")?)
}

fn source(name: &str) -> PathBuf {
    workspace::root().join("xtask/conformance").join(name)
}

fn files(folder: &str) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(source(folder))?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn output(command: &mut Command) -> Result<String> {
    let output =
        command.output().map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
    let complaints = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() || complaints.contains("deprecated") {
        return Err(complaints.trim().into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn check(case: &Case, conche: &Path, scratch: &Path) -> Result {
    let flat = scratch.join(&case.name).with_extension("fzn");
    let mut compile = workspace::minizinc();
    compile.args(["--compile", "--no-output-ozn", "--solver"]).arg(scratch.join("conche.msc"));
    let truth = output(compile.arg("--fzn").args([&flat, &source("harness.mzn"), &case.model, &case.edge]))?;
    let expected = tuples(&truth);
    for learner in LEARNERS {
        let answer = output(Command::new(conche).args(["-a", "-t", "20000", "--learn", learner]).arg(&flat))?;
        let found = tuples(&answer);
        if found != expected {
            let lost = expected.iter().find(|tuple| !found.contains(tuple));
            let invented = found.iter().find(|tuple| !expected.contains(tuple));
            let counts = format!("{} solutions, not {}", found.len(), expected.len());
            return Err(format!("`{learner}` gives {counts}: lost {lost:?}, invented {invented:?}").into());
        }
        if !answer.lines().any(|line| matches!(line, "==========" | "=====UNSATISFIABLE=====")) {
            return Err(format!("`{learner}` does not complete its search").into());
        }
    }
    Ok(())
}

/// What each line has between square brackets, sorted.
fn tuples(text: &str) -> Vec<String> {
    let tuple = |line: &str| Some(line.split_once('[')?.1.split_once(']')?.0.replace(' ', ""));
    let mut tuples: Vec<_> = text.lines().filter_map(tuple).collect();
    tuples.sort();
    tuples
}
