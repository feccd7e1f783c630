//! Solving one file on several threads.

use std::cell::RefCell;
use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use anyhow::Result;
use conche::{Options, Portfolio, Solution};

use crate::args::SolveArgs;
use crate::failure::tell;
use crate::input::Loaded;
use crate::progress::Value;
use crate::report::Report;

thread_local! {
    /// Each worker formats its own solutions, so that the report is locked only for a copy.
    static TEXT: RefCell<String> = const { RefCell::new(String::new()) };
}

pub(crate) fn solve(
    args: &SolveArgs,
    loaded: &Loaded,
    options: Options,
    report: &Report,
    start: Instant,
) -> Result<Infallible> {
    let (printer, is_optimization) = (loaded.problem.printer(), loaded.problem.is_optimization());
    let (wanted, found) = (args.wanted(is_optimization), AtomicU64::new(0));
    let take = |solution: &Solution| {
        let count = found.fetch_add(1, Ordering::Relaxed) + 1;
        if count > wanted {
            return ControlFlow::Break(());
        }
        if args.prints_each(is_optimization) {
            TEXT.with_borrow_mut(|text| {
                text.clear();
                printer.solution(solution, text);
                report.print_with(|out| out.push_str(text));
            });
        } else {
            report.hold(printer, solution);
        }
        if is_optimization {
            report.update_progress(|progress| progress.best = Value::of(solution));
        }
        if count < wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let portfolio = Portfolio::new(loaded.problem.model(), options.clone(), args.threads());
    let is_race = wanted == 1 && !is_optimization;
    let summary = if is_race { portfolio.solve() } else { portfolio.for_each(take) };
    let mut summary = summary.map_err(|error| loaded.blame(&error))?;
    if let Some(solution) = summary.solution.as_ref().filter(|_| is_race) {
        let _ = take(solution);
    }
    summary.warnings.iter().for_each(tell);
    report.keep_history(summary.history.clone());

    let mut text = String::new();
    if args.statistics {
        summary.statistics.solutions = found.into_inner().min(wanted);
        let init_time = start.elapsed().saturating_sub(summary.statistics.solve_time);
        loaded.problem.portfolio_statistics(&summary, init_time, &mut text);
    }
    report.tell_core(summary.status, &loaded.problem, options)?;
    report.finish(summary.status, &text)
}
