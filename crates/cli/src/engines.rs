//! `conche engines`: one model under several propagation engines.

use anyhow::Result;
use conche::{Options, Status};

use crate::args::{EnginesArgs, Input};
use crate::failure::tell;
use crate::input::{self, Loaded};
use crate::progress::Value;
use crate::report::print_line;

pub(crate) fn compare(args: &EnginesArgs) -> Result<()> {
    let loaded = Loaded::from_files(&Input::of(&args.file), false)?;
    let names: Vec<&str> = if args.engines.is_empty() {
        Options::engine_names().collect()
    } else {
        args.engines.iter().map(|name| &**name).collect()
    };
    let common = args.search.options(&loaded.problem).limits(input::within_time(args.search.limits(), args.time_limit));
    // A mistake in the last engine should not cost the runs of the others.
    let runs: Vec<Options> =
        names.iter().map(|name| input::with_engine(common.clone(), name)).collect::<Result<_, _>>()?;

    let width = names.iter().map(|name| name.chars().count()).fold("engine".len(), usize::max);
    print_line(format_args!("{:width$}  {:>9}  {:>14}  {:>12}  result", "engine", "seconds", "propagations", "nodes"))?;
    for (name, options) in names.into_iter().zip(runs) {
        let mut solutions = loaded.solver(options)?.into_solutions();
        let wanted = if loaded.problem.is_optimization() || args.all_solutions { usize::MAX } else { 1 };
        let last = solutions.by_ref().take(wanted).last();
        let (solver, statistics) = (solutions.solver(), solutions.solver().statistics());
        solver.warnings().iter().for_each(|warning| tell(format_args!("{name}: {warning}")));
        solver.error().map_or(Ok(()), |error| Err(loaded.blame(error)))?;
        let found = match last.as_ref().map(Value::of) {
            None => "no solution".to_owned(),
            Some(None) => {
                format!("{} solution{}", statistics.solutions, if statistics.solutions == 1 { "" } else { "s" })
            }
            Some(Some(value)) => format!("objective {value}"),
        };
        let end = match solver.status() {
            Status::Satisfied => "",
            status if status.is_proved() => ", proved",
            Status::Unbounded => ", unbounded",
            Status::OutOfMemory => ", stopped at the memory limit",
            _ => ", stopped",
        };
        let (seconds, propagations, nodes) =
            (statistics.solve_time.as_secs_f64(), statistics.propagations, statistics.nodes);
        print_line(format_args!("{name:width$}  {seconds:>9.3}  {propagations:>14}  {nodes:>12}  {found}{end}"))?;
    }
    Ok(())
}
