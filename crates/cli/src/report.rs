//! The answer on standard output, which the watchdog gives out if the solver cannot.

use std::io::{self, Write};
use std::process::Child;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use anyhow::{Result, anyhow};
use conche::{History, Limits, Options, Solution, Status, StopFlag};
use conche_flatzinc::{Printer, Problem};

use crate::drawing::Drawing;
use crate::failure::{tell, tell_error};
use crate::lock::lock;
use crate::minizinc::Compiled;
use crate::progress::Progress;
use crate::workspace::Workspace;
use crate::{signals, watchdog};

#[derive(Default)]
struct Pending {
    /// The best solution, if it has not been printed.
    held: Option<(Printer, Solution)>,
    has_solution: bool,
    text: String,
    /// For a MiniZinc model: the process that prints its output.
    printer: Option<Child>,
    workspace: Workspace,
    progress: Option<Progress>,
    plot: Option<Drawing>,
    /// There is none until the solver has stopped by itself.
    history: Option<History>,
    /// What must be done before the end, whichever thread gets there.
    last_step: Option<Box<dyn FnOnce() -> Result<()> + Send>>,
}

impl Pending {
    fn flush(&mut self) {
        if self.text.is_empty() {
            return;
        }
        self.progress.iter_mut().for_each(Progress::erase);
        let send = |out: &mut dyn Write| out.write_all(self.text.as_bytes()).and_then(|()| out.flush());
        let outcome = match self.printer.as_mut().and_then(|printer| printer.stdin.as_mut()) {
            Some(pipe) => send(pipe),
            None => send(&mut io::stdout().lock()),
        };
        match outcome {
            Ok(()) => self.text.clear(),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.exit(Ok(())),
            Err(error) => self.exit(Err(anyhow!("cannot write the answer: {error}"))),
        }
    }

    fn exit(&mut self, mut outcome: Result<()>) -> ! {
        self.progress.iter_mut().for_each(Progress::erase);
        if let Some(mut printer) = self.printer.take() {
            // A printer without a status was ended by a signal, as when its own reader has gone.
            if printer.wait().is_ok_and(|status| status.code().is_some_and(|code| code != 0)) {
                outcome = outcome.and(Err(anyhow!("MiniZinc cannot print the answer")));
            }
        }
        self.workspace.close();
        let outcome = outcome.and(self.last_step.take().map_or(Ok(()), |step| step()));
        let outcome = outcome.and(self.draw_plot());
        signals::exit(i32::from(outcome.inspect_err(tell_error).is_err()))
    }

    fn draw_plot(&mut self) -> Result<()> {
        let Some(plot) = self.plot.take() else { return Ok(()) };
        if self.history.is_none() {
            tell("warning: the plot is empty, since the program ended before the search did");
        }
        plot.write(&self.history.take().unwrap_or_default().to_svg())
    }

    /// Exits at once: freeing a large model would only cost time.
    fn finish(&mut self, status: Status, statistics: &str) -> ! {
        if status == Status::OutOfMemory {
            watchdog::tell_out_of_memory();
        }
        if status == Status::Unbounded {
            // No solution is the best, so none is held for that.
            Printer::unbounded(&mut self.text);
        } else {
            self.held.take().into_iter().for_each(|(printer, solution)| printer.solution(&solution, &mut self.text));
            Printer::status(status.is_proved(), self.has_solution, &mut self.text);
        }
        self.text.push_str(statistics);
        self.flush();
        self.exit(Ok(()))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Report(Arc<Mutex<Pending>>);

impl Report {
    /// Starts the watchdog, and returns the flag that it raises.
    pub(crate) fn watch(&self, deadline: Option<Instant>, limits: Limits) -> Result<StopFlag> {
        let (polled, overdue) = (self.clone(), self.clone());
        watchdog::watch(deadline, limits, move || polled.poll(), move || overdue.finish(Status::Interrupted, ""))
    }

    fn poll(&self) {
        let mut pending = lock(&self.0);
        pending.flush();
        pending.progress.iter_mut().for_each(Progress::draw);
    }

    /// The place for a MiniZinc model's files, which is cleared however the report ends.
    pub(crate) fn workspace(&self) -> Workspace {
        lock(&self.0).workspace.clone()
    }

    /// Sends the answer through MiniZinc, which prints it as the model says.
    pub(crate) fn print_through(&self, compiled: Compiled) -> Result<()> {
        lock(&self.0).printer = Some(compiled.start_printer()?);
        Ok(())
    }

    /// Shows a live line if there is a terminal for it, and tells whether there is.
    pub(crate) fn show_progress(&self, start: Instant) -> bool {
        let mut pending = lock(&self.0);
        pending.progress = Progress::on_terminal(start);
        pending.progress.is_some()
    }

    pub(crate) fn update_progress(&self, update: impl FnOnce(&mut Progress)) {
        lock(&self.0).progress.as_mut().map(update);
    }

    pub(crate) fn plot_to(&self, file: Drawing) {
        lock(&self.0).plot = Some(file);
    }

    /// Keeps the history for the plot.
    pub(crate) fn keep_history(&self, history: History) {
        lock(&self.0).history = Some(history);
    }

    pub(crate) fn before_exit(&self, step: impl FnOnce() -> Result<()> + Send + 'static) {
        lock(&self.0).last_step = Some(Box::new(step));
    }

    /// Prints the solution that `write` appends. It is out within one poll, so that writes do not slow a fast
    /// enumeration.
    pub(crate) fn print_with(&self, write: impl FnOnce(&mut String)) {
        const BUFFER: usize = 1 << 16;

        let mut pending = lock(&self.0);
        pending.has_solution = true;
        write(&mut pending.text);
        if pending.text.len() > BUFFER {
            pending.flush();
        }
    }

    /// Keeps a solution, to print at the end if no better one comes.
    pub(crate) fn hold(&self, printer: &Printer, solution: &Solution) {
        let mut pending = lock(&self.0);
        (pending.held, pending.has_solution) = (Some((printer.clone(), solution.clone())), true);
    }

    /// If the problem has no solution, prints the assumptions that are to blame.
    pub(crate) fn tell_core(&self, status: Status, problem: &Problem, options: Options) -> Result<()> {
        if status == Status::Infeasible {
            let line = problem.core(options.log(false))?;
            lock(&self.0).text.push_str(&line);
        }
        Ok(())
    }

    pub(crate) fn fail(&self, failure: anyhow::Error) -> ! {
        let mut pending = lock(&self.0);
        pending.flush();
        pending.exit(Err(failure))
    }

    pub(crate) fn finish(&self, status: Status, statistics: &str) -> ! {
        lock(&self.0).finish(status, statistics)
    }
}

/// Prints a line of a subcommand's answer. A reader that has gone away ends the program quietly.
pub(crate) fn print_line(line: impl std::fmt::Display) -> Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => signals::exit(0),
        outcome => outcome.map_err(|error| anyhow!("cannot write the answer: {error}")),
    }
}
