//! Solving one file as a FlatZinc solver does.

use std::time::Instant;

use conche_flatzinc::Printer;

use crate::args::SolveArgs;
use crate::failure::{Failure, tell};
use crate::input::{self, Loaded};
use crate::report::Report;
use crate::{threads, watchdog};

pub(crate) fn solve(args: &SolveArgs, start: Instant) -> Result<(), Failure> {
    let report = Report::default();
    let stop = report.watch(watchdog::deadline(start, args.time_limit))?;

    let loaded = Loaded::from_file(args.file.as_deref().expect("clap requires the file"))?;
    let options = args.search.apply(loaded.problem.options()).stop_flag(stop).deny_uncovered(args.deny_uncovered);
    let options = args.engine.as_deref().into_iter().try_fold(options, input::with_engine)?;
    if args.threads > 1 {
        return threads::solve(args, &loaded, options, &report, start);
    }
    let solver = loaded.solver(options)?;
    let Loaded { source, problem } = loaded;
    drop(source);
    let init_time = start.elapsed();
    if args.verbose {
        let statistics = solver.statistics();
        let sizes = format!(
            "{} variables, {} propagators, {} clauses",
            statistics.variables, statistics.propagators, statistics.clauses
        );
        tell(format_args!("loaded {sizes} in {:.3} s", init_time.as_secs_f64()));
    }

    let is_optimization = problem.is_optimization();
    let (wanted, prints_each) = (args.wanted(is_optimization), args.prints_each(is_optimization));
    let (mut solutions, mut best) = (solver.into_solutions(), None);
    for count in 1..=wanted {
        let next = solutions.next();
        if count == 1 {
            solutions.solver().warnings().iter().for_each(tell);
        }
        let Some(solution) = next else { break };
        if prints_each {
            report.print_with(|out| problem.printer().solution(&solution, out))
        } else {
            report.hold(problem.printer(), &solution)
        }
        if args.verbose {
            let value = solution.objective().map_or(String::new(), |value| format!(", objective {value}"));
            let failures = solutions.solver().statistics().failures;
            tell(format_args!(
                "solution {count} after {:.3} s and {failures} failures{value}",
                start.elapsed().as_secs_f64()
            ));
        }
        best = Some(solution);
    }
    let mut statistics = String::new();
    if args.statistics {
        let solver = solutions.solver();
        Printer::statistics(&solver.statistics(), solver.objective_bound(), init_time, best.as_ref(), &mut statistics);
    }
    report.finish(solutions.solver().status().is_proved(), &statistics)
}
