//! `conche explain`: why a model has no solution.

use anyhow::Result;
use conche::{Limits, Options, Status};

use crate::args::Input;
use crate::failure::tell;
use crate::input::{self, Loaded};
use crate::report::print_line;

pub(crate) fn explain(input: &Input, time_limit: Option<u64>) -> Result<()> {
    let loaded = Loaded::from_files(input, true)?;
    let diagnosis = loaded
        .solver(Options::new().presolve(false).limits(input::within_time(Limits::new(), time_limit)))?
        .minimal_conflict();
    let diagnosis = diagnosis.map_err(|error| loaded.blame(&error))?;
    let Some(conflict) = diagnosis.conflict else {
        return print_line(match diagnosis.status {
            Status::Satisfied => "The model has a solution, so there is no conflict.",
            _ => "The search stopped with neither a solution nor a conflict.",
        });
    };
    if conflict.constraints.is_empty() {
        return print_line("A variable has an empty domain.");
    }
    loaded.describe(&conflict.constraints)?.into_iter().try_for_each(print_line)?;
    if !conflict.is_minimal {
        tell("warning: the search was cut short, so this set may not be minimal");
    }
    Ok(())
}
