//! The temporary files and the compiler's process behind a MiniZinc model, which must not outlive the program.

use std::io;
use std::path::PathBuf;
use std::process::{Child, ExitStatus};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use tempfile::TempDir;

use crate::lock::lock;

const POLL: Duration = Duration::from_millis(2);

#[derive(Default)]
struct Contents {
    compiler: Option<Child>,
    folder: Option<TempDir>,
}

impl Contents {
    fn clear(&mut self) {
        if let Some(mut compiler) = self.compiler.take() {
            let _ = compiler.kill().and(compiler.wait());
        }
        self.folder = None;
    }
}

/// It is shared, because the thread that ends the program may not be the one that compiles.
#[derive(Clone, Default)]
pub(crate) struct Workspace(Arc<Mutex<Contents>>);

impl Workspace {
    /// Makes the folder and lets `fill` write to it. Returns the folder's path and what `fill` gave.
    pub(crate) fn create<T>(&self, fill: impl FnOnce(&TempDir) -> io::Result<T>) -> io::Result<(PathBuf, T)> {
        let mut contents = lock(&self.0);
        let folder = contents.folder.insert(tempfile::tempdir()?);
        Ok((folder.path().to_owned(), fill(folder)?))
    }

    /// Waits for the process that `start` gives.
    pub(crate) fn run(&self, start: impl FnOnce() -> io::Result<Child>) -> io::Result<ExitStatus> {
        let mut contents = lock(&self.0);
        contents.compiler = Some(start()?);
        drop(contents);
        loop {
            if let Some(status) = lock(&self.0).compiler.as_mut().map(Child::try_wait).transpose()?.flatten() {
                return Ok(status);
            }
            thread::sleep(POLL);
        }
    }

    /// Ends the process and removes the files.
    pub(crate) fn clear(&self) {
        lock(&self.0).clear();
    }

    /// Clears it for good, just before the program ends. A thread that uses it afterwards waits for that end.
    pub(crate) fn close(&self) {
        let mut contents = lock(&self.0);
        contents.clear();
        std::mem::forget(contents);
    }
}
