//! Solving one file as a FlatZinc solver does.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use conche::search::State;
use conche::{RealView, Solver};

use crate::args::SolveArgs;
use crate::drawing::Drawing;
use crate::failure::{StandardError, tell};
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
    let denominator = solver.model().objective().and_then(|objective| objective.denominator());
    let shown = move |bound: i64| {
        if is_real {
            return Some(sign as f64 * RealView::least(bound)).filter(|bound| bound.is_finite()).map(Value::Real);
        }
        (bound.unsigned_abs() < LARGEST_SHOWN).then(|| match denominator {
            Some(denominator) => Value::Real((sign * bound) as f64 / denominator.get() as f64),
            None => Value::Int(sign * bound),
        })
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

    let (mut loaded, compiled) = Loaded::in_workspace(&args.input, false, &report.workspace())?;
    let options = args.search.options(&loaded.problem).stop_flag(stop).deny_uncovered(args.deny_uncovered);
    let options = if args.verbose { options.log_to(Arc::new(StandardError)) } else { options };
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
    // Only a constraint that cannot be posted has to be shown.
    if solver.search().state().is_posted() {
        loaded.forget_text();
    }
    let (problem, init_time) = (&loaded.problem, start.elapsed());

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
        best = Some(solution);
    }
    let solver = solutions.solver();
    if let Some(error) = solver.error() {
        report.fail(loaded.blame(error))
    }
    solver.end_log();
    report.keep_history(solver.history());
    let (status, mut statistics) = (solver.status(), String::new());
    if args.statistics {
        problem.solver_statistics(solver, best.as_ref(), init_time, &mut statistics);
    }
    report.tell_core(status, problem, options)?;
    report.finish(status, &statistics)
}
