//! Running a MiniZinc model: the `minizinc` program compiles it, and turns our solutions into the model's output.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use anyhow::{Result, anyhow, bail};

use crate::args::Input;
use crate::workspace::Workspace;
use crate::{register, signals};

/// The variable of the environment that names another compiler than the one on the path.
const OVERRIDE: &str = "MINIZINC";

fn minizinc() -> Command {
    Command::new(env::var_os(OVERRIDE).unwrap_or_else(|| "minizinc".into()))
}

/// The compiler as a message calls it.
fn name() -> String {
    env::var_os(OVERRIDE)
        .map_or("MiniZinc".into(), |program| format!("`{}`, which {OVERRIDE} names,", program.display()))
}

fn cannot_start(error: io::Error) -> anyhow::Error {
    if error.kind() == ErrorKind::NotFound && env::var_os(OVERRIDE).is_none() {
        return anyhow!(
            "a .mzn model needs the `minizinc` program, which is not on the PATH. Install it from minizinc.org, or on \
             Debian and Ubuntu with `apt install minizinc`",
        );
    }
    anyhow!("{} cannot be run: {error}", name())
}

/// A compiled model. Its files last until the workspace is cleared.
pub(crate) struct Compiled {
    folder: PathBuf,
}

impl Compiled {
    /// Compiles the model with its data. The compiler prints its own errors, and what the model traces.
    pub(crate) fn new(input: &Input, keeps_paths: bool, workspace: &Workspace) -> Result<Self> {
        let (folder, configuration) = workspace
            .create(|folder| register::write(folder.path()))
            .map_err(|error| anyhow!("cannot write a temporary file: {error}"))?;
        let mut command = minizinc();
        command.arg("--compile").arg("--solver").arg(configuration);
        command.arg("--fzn").arg(folder.join("model.fzn")).arg("--ozn").arg(folder.join("model.ozn"));
        command.args(keeps_paths.then_some("--keep-paths"));
        // A name that starts with a dash must not read as a flag.
        let relative = |path: &Path| Path::new(".").join(path);
        command.args(input.files().map(relative));
        input.data_files.iter().for_each(|path| _ = command.arg("-d").arg(relative(path)));
        input.assignments.iter().for_each(|text| _ = command.arg("-D").arg(text));
        if !workspace.run(|| command.stdin(Stdio::null()).spawn()).map_err(cannot_start)?.success() {
            bail!("{}: {} cannot compile it", input.model().display(), name());
        }
        Ok(Self { folder })
    }

    pub(crate) fn flatzinc(&self) -> Result<Vec<u8>> {
        fs::read(self.folder.join("model.fzn")).map_err(|error| anyhow!("{} wrote no FlatZinc: {error}", name()))
    }

    /// Starts the process that reads FlatZinc solutions and prints them as the model says.
    pub(crate) fn start_printer(&self) -> Result<Child> {
        let mut command = minizinc();
        command.arg("--ozn-file").arg(self.folder.join("model.ozn")).stdin(Stdio::piped());
        // A signal must not end it before the best solution is through. It ends with its input.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        signals::spawn_sheltered(&mut command).map_err(cannot_start)
    }
}
