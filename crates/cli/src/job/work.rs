//! `conche work`: solving one part of a job.
//!
//! A bound is published only as a result that holds its solution. So whenever a run is killed, what the other parts
//! have cut off is no better than something that `merge` will find.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};
use conche::{Model, Status, StopFlag};

use super::folder::Folder;
use super::manifest::Range;
use super::part_result::{PartResult, Record};
use super::sealed::{Draft, remove_drafts};
use crate::args::WorkArgs;
use crate::failure::{tell, tell_error};
use crate::input::Loaded;
use crate::lock::lock;
use crate::{signals, watchdog};

/// The exit status when the part is left incomplete, by which a batch system knows to run it again.
const INCOMPLETE: i32 = 3;
/// The least time between two writes of ever better solutions.
const PUBLISHING_PAUSE: Duration = Duration::from_millis(250);

/// What this run has found. The watchdog stores it if the search cannot.
struct Progress {
    folder: Arc<Folder>,
    /// The best solution, unless the job lists them all.
    result: PartResult,
    /// The solutions so far, if it does.
    list: Option<Draft>,
    is_stored: bool,
    next_write: Instant,
}

impl Progress {
    fn add(&mut self, solution: &str, objective: Option<i64>) -> Result<()> {
        (self.result.record.objective, self.is_stored) = (objective, false);
        match &mut self.list {
            Some(list) => list.write(solution)?,
            None => solution.clone_into(&mut self.result.solutions),
        }
        Ok(())
    }

    fn store(&mut self) -> Result<()> {
        let mut draft = self.list.take().map_or_else(|| self.folder.draft_result(self.result.record.part), Ok)?;
        draft.write(&self.result.solutions)?;
        draft.commit(&self.result.record)?;
        (self.is_stored, self.next_write) = (true, Instant::now() + PUBLISHING_PAUSE);
        Ok(())
    }

    fn publish(&mut self) {
        if !self.is_stored && self.list.is_none() && Instant::now() >= self.next_write {
            self.store().unwrap_or_else(|failure| self.fail(&failure));
        }
    }

    /// Stores the result and exits at once, with the lock held, so that only one thread ever does.
    fn finish(&mut self, status: Status) -> ! {
        let part = self.result.record.part;
        self.result.record.complete = status.is_proved();
        self.store().unwrap_or_else(|failure| self.fail(&failure));
        if status.is_proved() || status == Status::Satisfied {
            remove_drafts(&self.folder.result_path(part));
            signals::exit(0);
        }
        if status == Status::OutOfMemory {
            watchdog::tell_out_of_memory();
        }
        tell(format_args!("part {part} is not complete"));
        signals::exit(INCOMPLETE)
    }

    fn fail(&mut self, failure: &anyhow::Error) -> ! {
        self.list = None;
        tell_error(failure);
        signals::exit(1)
    }
}

pub(crate) fn work(args: &WorkArgs, start: Instant) -> Result<()> {
    let (folder, part) = (Arc::new(Folder::open(&args.dir)?), args.index);
    let (count, lists) = (folder.manifest.parts.len(), folder.manifest.lists());
    if part >= count {
        bail!("there is no part {part}; the job has the parts 0 to {}", count - 1);
    }
    let earlier = folder.result(part).unwrap_or_else(|failure| {
        tell(format_args!("warning: {failure}; it will be replaced"));
        None
    });
    if earlier.as_ref().is_some_and(|result| result.record.complete) {
        return Ok(());
    }
    let record = Record { job: folder.id.clone(), part, complete: false, objective: None };
    // Other parts may rely on the solution of an earlier run, so it is kept. A list starts afresh.
    let result = earlier.filter(|_| !lists).unwrap_or(PartResult { solutions: String::new(), record });
    let list = lists.then(|| folder.draft_result(part)).transpose()?;
    let progress = Progress { folder: Arc::clone(&folder), result, list, is_stored: true, next_write: start };
    let progress = Arc::new(Mutex::new(progress));

    let (polled, overdue) = (Arc::clone(&progress), Arc::clone(&progress));
    let deadline = watchdog::deadline(start, args.time_limit);
    let (poll, end) = (move || lock(&polled).publish(), move || lock(&overdue).finish(Status::Interrupted));
    let stop = watchdog::watch(deadline, args.search.limits(), poll, end);
    match stop.and_then(|stop| solve_part(&folder, args, &stop, &progress)) {
        Ok(status) => lock(&progress).finish(status),
        Err(failure) => lock(&progress).fail(&failure),
    }
}

/// Ends with a proof, with `Satisfied` if the job needs nothing more, or with why it has neither.
fn solve_part(folder: &Folder, args: &WorkArgs, stop: &StopFlag, progress: &Mutex<Progress>) -> Result<Status> {
    let (manifest, loaded) = (&folder.manifest, folder.load_model()?);
    let wants_one = manifest.wants_one();
    let (mut status, mut text) = (Status::Complete, String::new());
    let subproblems = &manifest.parts[args.index];
    for mut model in restricted_models(&loaded, subproblems)? {
        if wants_one && folder.sound_results().any(|result| !result.solutions.is_empty()) {
            return Ok(Status::Satisfied);
        }
        if let Some(objective) = loaded.problem.model().objective() {
            let own = lock(progress).result.record.objective;
            let values = folder.sound_results().filter_map(|result| result.record.objective).chain(own);
            if let Some(best) = values.min_by_key(|&value| manifest.goal.cost(value)) {
                model.post(objective.better_than(best));
            }
        }
        let options = args.search.options(&loaded.problem).stop_flag(stop.clone());
        let mut solutions = match model.solver_with(options) {
            Err(error) if let Some(status) = error.as_stop() => return Ok(status),
            solver => solver.map_err(|error| loaded.blame(&error))?.into_solutions(),
        };
        for solution in solutions.by_ref() {
            text.clear();
            loaded.problem.printer().solution(&solution, &mut text);
            lock(progress).add(&text, solution.objective())?;
            if wants_one {
                return Ok(Status::Satisfied);
            }
        }
        solutions.solver().error().map_or(Ok(()), |error| Err(loaded.blame(error)))?;
        match solutions.solver().status() {
            end @ (Status::Interrupted | Status::OutOfMemory) => return Ok(end),
            end if end.is_proved() => {}
            _ => status = Status::Unknown,
        }
    }
    Ok(status)
}

/// The model of each subproblem.
fn restricted_models(loaded: &Loaded, subproblems: &[Vec<Range>]) -> Result<impl Iterator<Item = Model>> {
    let (model, mut vars) = (loaded.problem.model(), HashMap::new());
    for (name, ..) in subproblems.iter().flatten() {
        if !vars.contains_key(name) {
            let var = model.find(name).ok_or_else(|| anyhow!("the model has no variable `{name}`"))?;
            vars.insert(name, var);
        }
    }
    Ok(subproblems.iter().map(move |ranges| {
        let mut model = model.clone();
        ranges.iter().for_each(|(name, min, max)| _ = model.post(vars[name].ge(*min).and(vars[name].le(*max))));
        model
    }))
}
