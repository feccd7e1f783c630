//! The answer on standard output, which the watchdog gives out if the solver cannot.

use std::io::{self, Write};
use std::process;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use conche::{Solution, StopFlag};
use conche_flatzinc::Printer;

use crate::failure::{Failure, tell};
use crate::watchdog;

#[derive(Default)]
struct Pending {
    /// The best solution, if it has not been printed.
    held: Option<(Printer, Solution)>,
    has_solution: bool,
    text: String,
}

impl Pending {
    fn flush(&mut self) {
        let mut out = io::stdout().lock();
        match out.write_all(self.text.as_bytes()).and_then(|()| out.flush()) {
            Ok(()) => self.text.clear(),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(0),
            Err(error) => {
                tell(format_args!("error: cannot write the answer: {error}"));
                process::exit(1);
            }
        }
    }

    /// Exits at once: freeing a large model would only cost time.
    fn finish(&mut self, is_proved: bool, statistics: &str) -> ! {
        if let Some((printer, solution)) = self.held.take() {
            printer.solution(&solution, &mut self.text);
        }
        Printer::status(is_proved, self.has_solution, &mut self.text);
        self.text.push_str(statistics);
        self.flush();
        process::exit(0)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Report(Arc<Mutex<Pending>>);

impl Report {
    fn lock(&self) -> MutexGuard<'_, Pending> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the watchdog, and returns the flag that it raises.
    pub(crate) fn watch(&self, deadline: Option<Instant>) -> Result<StopFlag, Failure> {
        let (polled, overdue) = (self.clone(), self.clone());
        watchdog::watch(deadline, move || polled.lock().flush(), move || overdue.finish(false, ""))
    }

    /// Prints the solution that `write` appends. It is out within one poll, so that a fast enumeration is not slowed by writes.
    pub(crate) fn print_with(&self, write: impl FnOnce(&mut String)) {
        const BUFFER: usize = 1 << 16;

        let mut pending = self.lock();
        pending.has_solution = true;
        write(&mut pending.text);
        if pending.text.len() > BUFFER {
            pending.flush();
        }
    }

    /// Keeps a solution, to print at the end if no better one comes.
    pub(crate) fn hold(&self, printer: &Printer, solution: &Solution) {
        let mut pending = self.lock();
        (pending.held, pending.has_solution) = (Some((printer.clone(), solution.clone())), true);
    }

    pub(crate) fn finish(&self, is_proved: bool, statistics: &str) -> ! {
        self.lock().finish(is_proved, statistics)
    }
}

/// Prints a line of a subcommand's answer. A reader that has gone away ends the program quietly.
pub(crate) fn print_line(line: impl std::fmt::Display) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(0),
        outcome => outcome.map_err(|error| Failure::new(format!("cannot write the answer: {error}"))),
    }
}
