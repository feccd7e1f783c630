//! Running a MiniZinc model: the `minizinc` program compiles it, and turns our solutions into the model's output.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use conche::StopFlag;
use tempfile::TempDir;

use crate::failure::Failure;
use crate::register;

const POLL: Duration = Duration::from_millis(2);

pub(crate) fn is_model(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mzn"))
}

fn minizinc() -> Command {
    Command::new(env::var_os("MINIZINC").unwrap_or_else(|| "minizinc".into()))
}

fn start(command: &mut Command) -> Result<Child, Failure> {
    command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => Failure::new(
            "a .mzn model needs the `minizinc` program, which is not on the PATH. Install it from minizinc.org, or on \
             Debian and Ubuntu with `apt install minizinc`",
        ),
        _ => Failure::new(format!("cannot run `minizinc`: {error}")),
    })
}

/// A compiled model. Its files go when it is dropped.
pub(crate) struct Compiled(TempDir);

impl Compiled {
    /// Compiles `model` with `data`, unless `stop` is raised first. The compiler tells of its own errors.
    pub(crate) fn new(
        model: &Path,
        data: &[PathBuf],
        keeps_paths: bool,
        stop: &StopFlag,
    ) -> Result<Option<Self>, Failure> {
        let failure = |error| Failure::new(format!("cannot write a temporary file: {error}"));
        let folder = tempfile::tempdir().map_err(failure)?;
        let mut command = minizinc();
        command.arg("--compile").arg("--solver").arg(register::write(folder.path()).map_err(failure)?);
        command.arg("--fzn").arg(folder.path().join("model.fzn")).arg("--ozn").arg(folder.path().join("model.ozn"));
        command.args(keeps_paths.then_some("--keep-paths"));
        // A name that starts with a dash must not read as a flag.
        command.args(
            std::iter::once(model).chain(data.iter().map(PathBuf::as_path)).map(|path| Path::new(".").join(path)),
        );
        let mut compiler = start(command.stdin(Stdio::null()).stdout(Stdio::null()))?;
        loop {
            match compiler.try_wait()? {
                _ if stop.is_raised() => return Ok(compiler.kill().and(compiler.wait()).map(|_| None)?),
                Some(status) if status.success() => return Ok(Some(Self(folder))),
                Some(_) => return Err(Failure::new(format!("{}: MiniZinc cannot compile it", model.display()))),
                None => thread::sleep(POLL),
            }
        }
    }

    pub(crate) fn flatzinc(&self) -> Result<Vec<u8>, Failure> {
        Ok(fs::read(self.0.path().join("model.fzn"))?)
    }

    /// Starts the process that reads FlatZinc solutions and prints them as the model says.
    pub(crate) fn start_printer(&self) -> Result<Child, Failure> {
        let mut command = minizinc();
        command.arg("--ozn-file").arg(self.0.path().join("model.ozn")).stdin(Stdio::piped());
        // Ctrl-C must not end it before the best solution is through.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        start(&mut command)
    }
}
