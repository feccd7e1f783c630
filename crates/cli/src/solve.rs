//! Solving one file as a FlatZinc solver does.

use std::convert::Infallible;
use std::time::Instant;

use anyhow::{Result, anyhow};
use conche::search::State;
use conche::{RealView, Solver, Statistics};

use crate::args::SolveArgs;
use crate::drawing::Drawing;
use crate::failure::tell;
use crate::input::{self, Loaded};
use crate::progress::Value;
use crate::report::Report;
use crate::{threads, watchdog};

/// The size of the tree that `--tree` draws.
const TREE_NODES: usize = 2000;

/// Keeps the live line up to date with the nodes and the bound.
fn follow(solver: &mut Solver, report: &Report) {
    const STEPS_BETWEEN_UPDATES: u32 = 256;
    /// Beyond this, a bound stands for none.
    const LARGEST_SHOWN: u64 = 1 << 53;

    let sign = if solver.model().objective().is_some_and(|objective| objective.is_maximized()) { -1 } else { 1 };
    let is_real = solver.model().objective().is_some_and(|objective| objective.real().is_some());
    let shown = move |bound: i64| {
        if is_real {
            return Some(sign as f64 * RealView::least(bound)).filter(|bound| bound.is_finite()).map(Value::Real);
        }
        (bound.unsigned_abs() < LARGEST_SHOWN).then(|| Value::Int(sign * bound))
    };
    let (report, mut steps) = (report.clone(), 0_u32);
    solver.add_monitor(move |_, _, state: &State| {
        if steps.is_multiple_of(STEPS_BETWEEN_UPDATES) {
            let bound = state.bound().and_then(shown);
            report
                .update_progress(|progress| (progress.nodes, progress.bound) = (Some(state.statistics().nodes), bound));
        }
        steps = steps.wrapping_add(1);
    });
}

pub(crate) fn solve(args: &SolveArgs, start: Instant) -> ! {
    let report = Report::default();
    let Err(failure) = run(args, &report, start);
    report.fail(failure)
}

fn run(args: &SolveArgs, report: &Report, start: Instant) -> Result<Infallible> {
    let stop = report.watch(watchdog::deadline(start, args.time_limit), args.search.limits())?;

    let (loaded, compiled) = Loaded::in_workspace(&args.input, false, &report.workspace())?;
    let options = args.search.options(&loaded.problem).stop_flag(stop).deny_uncovered(args.deny_uncovered);
    let options = args.engine().into_iter().try_fold(options, input::with_engine)?;
    let is_sequential = args.threads() == 1 || loaded.problem.is_sequential();
    if is_sequential && args.threads() > 1 {
        tell("warning: a model that uses `on_restart` is solved on one thread");
    }
    let solver = match is_sequential.then(|| loaded.problem.model().solver_with(options.clone())).transpose() {
        Err(error) if let Some(status) = error.as_stop() => report.finish(status, ""),
        solver => solver.map_err(|error| loaded.blame(&error))?,
    };
    let tree_file = args.tree().map(|path| Drawing::create("--tree", path)).transpose()?;
    if let Some(path) = args.plot() {
        report.plot_to(Drawing::create("--plot", path)?);
    }
    compiled.into_iter().try_for_each(|compiled| report.print_through(compiled))?;
    let is_live = !args.verbose && report.show_progress(start);
    let Some(mut solver) = solver else { return threads::solve(args, &loaded, options, report, start) };
    if is_live {
        follow(&mut solver, report);
    }
    if let Some(file) = tree_file {
        let (tree, names) = (solver.record_tree(TREE_NODES), loaded.problem.element_names());
        report.before_exit(move || {
            tree.rename(|name| names.get(name).cloned());
            file.write(&tree.to_string())
        });
    }
    let Loaded { source, problem } = loaded;
    // The text is needed only to show where a constraint is that cannot be posted.
    let (mut source, is_posted) = (Some(source), solver.search().state().is_posted());
    if is_posted {
        source = None;
    }
    let init_time = start.elapsed();
    if args.verbose {
        solver.presolve_effects().iter().for_each(|effect| tell(format_args!("presolve, {effect}")));
        let Statistics { variables, propagators, clauses, .. } = solver.statistics();
        let sizes = if is_posted {
            format!("{variables} variables, {propagators} propagators, {clauses} clauses")
        } else {
            format!("{variables} variables, whose constraints are posted when they are needed,")
        };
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
        if is_live && is_optimization {
            report.update_progress(|progress| progress.best = Value::of(&solution));
        }
        if args.verbose {
            let value = Value::of(&solution).map_or(String::new(), |value| format!(", objective {value}"));
            let failures = solutions.solver().statistics().failures;
            tell(format_args!(
                "solution {count} after {:.3} s and {failures} failures{value}",
                start.elapsed().as_secs_f64()
            ));
        }
        best = Some(solution);
    }
    let solver = solutions.solver();
    if let Some(error) = solver.error() {
        report.fail(match &source {
            Some(source) => problem.locate(source, error).into(),
            None => anyhow!("{error}"),
        })
    }
    report.tell_history(solver.history(), args.verbose);
    let (status, mut statistics) = (solver.status(), String::new());
    if args.statistics {
        problem.solver_statistics(solver, best.as_ref(), init_time, &mut statistics);
    }
    report.tell_core(status, &problem, options)?;
    report.finish(status, &statistics)
}
