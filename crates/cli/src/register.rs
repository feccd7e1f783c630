//! `conche register`: writing the solver's configuration and library where MiniZinc finds them.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use conche_flatzinc::LIBRARY;
use serde_json::json;

use crate::args::{DEFAULT_ENGINE, NO_DRAWING};
use crate::failure::{Failure, tell};
use crate::limit::Limit;
use crate::search_args::RESTART_SCALE;

/// The library's folder, beside the configuration.
const LIBRARY_FOLDER: &str = "conche-lib";

pub(crate) fn register(dir: Option<PathBuf>) -> Result<(), Failure> {
    let dir =
        dir.or_else(user_folder).ok_or_else(|| Failure::new("there is no home folder; name a folder with --dir"))?;
    let file = write(&dir).map_err(|error| Failure::new(format!("cannot write to {}: {error}", dir.display())))?;
    tell(format_args!("wrote {}", file.display()));
    Ok(())
}

fn user_folder() -> Option<PathBuf> {
    match env::var_os("APPDATA").filter(|_| cfg!(windows)) {
        Some(data) => Some(PathBuf::from(data).join("MiniZinc").join("solvers")),
        None => Some(env::home_dir()?.join(".minizinc").join("solvers")),
    }
}

/// Writes the library and the configuration, and returns the path of the latter.
pub(crate) fn write(dir: &Path) -> io::Result<PathBuf> {
    let library = dir.join(LIBRARY_FOLDER);
    fs::create_dir_all(&library)?;
    // A hook left by another version would send the solver constraints that it may not know.
    for entry in fs::read_dir(&library)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_hook = (name.starts_with("fzn_") || name.starts_with("redefinitions")) && name.ends_with(".mzn");
        if is_hook && LIBRARY.iter().all(|file| file.0 != name) {
            fs::remove_file(entry.path())?;
        }
    }
    for (name, text) in LIBRARY {
        name.rsplit_once('/').map_or(Ok(()), |(folder, _)| fs::create_dir_all(library.join(folder)))?;
        fs::write(library.join(name), text)?;
    }
    let neighborhoods = "opt:default:random:propagation:reverse:explanation:sequential:adaptive:scattered:consecutive:\
        constraint-graph:time-window:resource:tasks:arcs:runs:routes:bins:values:structural";
    // An IDE may pass every flag with its default, so each default must mean the same as no flag.
    let configuration = json!({
        "id": "org.conche.conche",
        "name": "Conche",
        "description": "A constraint solver that propagates fast and learns when it pays",
        "version": env!("CARGO_PKG_VERSION"),
        "executable": env::current_exe()?.to_string_lossy(),
        "mznlib": LIBRARY_FOLDER,
        "tags": ["cp", "lcg", "int", "float", "set"],
        "stdFlags": ["-a", "-i", "-n", "-f", "-p", "-s", "-v", "-r", "-t"],
        "extraFlags": [
            ["--learn", "What to make of a failure", "opt:auto:none:cbj:dbt:clauses", "auto"],
            ["--nogoods", "With cbj or dbt, keep a nogood for each backjump", "bool", "false"],
            ["--strategy", "Branch by a black-box strategy", "opt:default:classic:cos:activity:impact:vsids", "default"],
            ["--move", "The order in which to visit the tree", "opt:default:dfs:lds:dds:hbfs", "default"],
            ["--discrepancies", "The last pass of lds or dds; -1 means none", "int", Limit::NONE],
            ["--restart", "When to restart", "opt:default:none:solution:constant:linear:geometric:luby", "default"],
            ["--restart-scale", "The failures of the first run between restarts", "int", RESTART_SCALE.to_string()],
            ["--lns", "The neighbourhood", neighborhoods, "default"],
            ["--lp", "When to use the linear relaxation", "opt:auto:off:always", "auto"],
            ["--cuts", "The kinds of cut: all, none, or a list", "string", "all"],
            ["--no-local-search", "Give local search no turns in free search", "bool", "false"],
            ["--no-structural-lns", "Give the neighbourhoods that are read from the model no turns", "bool", "false"],
            ["--engine", "The order of propagation: a name, or a file that describes one", "string", DEFAULT_ENGINE],
            ["--deny-uncovered", "Stop if the engine's description leaves out part of the model", "bool", "false"],
            ["--node-limit", "Stop after this many nodes; -1 means never", "int", Limit::NONE],
            ["--memory-limit", "Stop once the solver has this many megabytes; -1 means never", "int", Limit::NONE],
            ["--absolute-gap", "Stop once no solution can be better by more than this", "float", "0.0"],
            ["--relative-gap", "Stop once no solution can be better by more than this fraction", "float", "0.0"],
            ["--tree", "Draw the first 2000 nodes of the search tree to this .svg file", "string", NO_DRAWING],
            ["--plot", "Draw the best value and the bound against time to this .svg file", "string", NO_DRAWING],
            ["--no-presolve", "Solve the model as it is written", "bool", "false"],
        ],
        "supportsFzn": true,
        "needsSolns2Out": true,
    });
    let file = dir.join("conche.msc");
    fs::write(&file, format!("{configuration:#}\n"))?;
    Ok(file)
}
