//! `conche register`: writing the solver's configuration and library where MiniZinc finds them.

use std::any::TypeId;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Result, anyhow};
use clap::{Arg, Args, Command, CommandFactory};
use conche_flatzinc::LIBRARY;
use serde_json::json;

use crate::args::{Cli, Input};
use crate::failure::tell;
use crate::limit::Limit;

/// The library's folder, beside the configuration.
const LIBRARY_FOLDER: &str = "conche-lib";

pub(crate) fn register(dir: Option<PathBuf>) -> Result<()> {
    let dir = dir.or_else(user_folder).ok_or_else(|| anyhow!("there is no home folder; name a folder with --dir"))?;
    let file = write(&dir).map_err(|error| anyhow!("cannot write to {}: {error}", dir.display()))?;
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
        if let Some((folder, _)) = name.rsplit_once('/') {
            fs::create_dir_all(library.join(folder))?;
        }
        fs::write(library.join(name), text)?;
    }
    let command = Cli::command();
    // MiniZinc keeps the flags for data to itself. Those of its standard flags that the program has are the short ones.
    let for_data = Input::augment_args(Command::new(""));
    let flags = command.get_arguments().filter(|flag| for_data.get_arguments().all(|it| it.get_id() != flag.get_id()));
    let (mut standard, mut extra) = (Vec::new(), Vec::new());
    for flag in flags {
        match flag.get_short() {
            Some(letter) => standard.push(format!("-{letter}")),
            None => extra.push(describe(flag)),
        }
    }
    let configuration = json!({
        "id": "org.conche.conche",
        "name": "Conche",
        "description": "A constraint solver that propagates fast and learns when it pays",
        "version": env!("CARGO_PKG_VERSION"),
        "executable": env::current_exe()?.to_string_lossy(),
        "mznlib": LIBRARY_FOLDER,
        "tags": ["cp", "lcg", "int", "float", "set"],
        "stdFlags": standard,
        "extraFlags": extra,
        "supportsFzn": true,
        "needsSolns2Out": true,
    });
    let file = dir.join("conche.msc");
    fs::write(&file, format!("{configuration:#}\n"))?;
    Ok(file)
}

/// A flag's name, help, type and default. An IDE may pass every flag, so each default must mean the same as no flag.
fn describe(flag: &Arg) -> [String; 4] {
    let name = format!("--{}", flag.get_long().expect("a flag has a name"));
    let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
    if !flag.get_action().takes_values() {
        return [name, help, "bool".into(), "false".into()];
    }
    let (choices, parsed) = (flag.get_possible_values(), flag.get_value_parser().type_id());
    let kind = if !choices.is_empty() {
        choices.iter().fold("opt".to_owned(), |list, choice| list + ":" + choice.get_name())
    } else if parsed == TypeId::of::<Limit>() || parsed == TypeId::of::<u64>() {
        "int".into()
    } else if parsed == TypeId::of::<f64>() {
        "float".into()
    } else {
        "string".into()
    };
    let default = flag.get_default_values().first().expect("a flag without a letter has a default");
    [name, help, kind, default.to_string_lossy().into_owned()]
}
