//! `conche split`: writing a job.

use anyhow::{Result, bail};

use super::folder::Folder;
use super::manifest::{Goal, Manifest};
use super::sealed::Checksum;
use crate::args::{SplitArgs, is_model};
use crate::input::Loaded;

/// Subproblems differ much in size, and a part that has several from all over the tree is nearer the mean.
const SUBPROBLEMS_PER_PART: usize = 8;

pub(crate) fn split(args: &SplitArgs) -> Result<()> {
    Folder::check_free(&args.out)?;
    if is_model(&args.file) {
        bail!("a job is made from FlatZinc or a saved model; compile the model with `minizinc -c --solver conche`");
    }
    let bytes = crate::input::read(&args.file)?;
    let loaded = Loaded::from_bytes(&args.file, bytes.clone())?;
    if loaded.problem.is_sequential() {
        bail!("a model that uses `on_restart` cannot be split, since each run depends on the last");
    }
    let (model, mut parts) = (loaded.problem.model(), vec![Vec::new(); args.parts as usize]);
    let subproblems = model.split(parts.len() * SUBPROBLEMS_PER_PART, loaded.problem.options());
    for (part, subproblem) in (0..parts.len()).cycle().zip(subproblems.map_err(|error| loaded.blame(&error))?) {
        let name = |var| model.name(var).expect("a split is on named variables").to_owned();
        let ranges = subproblem.ranges.into_iter().map(|(var, range)| (name(var), *range.start(), *range.end()));
        parts[part].push(ranges.collect());
    }
    let goal = match model.objective() {
        None => Goal::Satisfy,
        Some(objective) if objective.is_maximized() => Goal::Maximize,
        Some(_) => Goal::Minimize,
    };
    let model_checksum = Checksum::of(&bytes).text();
    Folder::create(&args.out, &bytes, &Manifest { model_checksum, goal, all_solutions: args.all_solutions, parts })
}
