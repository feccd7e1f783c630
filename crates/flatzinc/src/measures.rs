//! The statistics that end a run, under the names that MiniZinc knows.

use std::time::Duration;

use conche::{Solution, Solver, Statistics, Summary};

use crate::Problem;
use crate::operand::Operand;
use crate::output::{Statistic, write_statistics};

type Named = (&'static str, Statistic);

/// What a search knows of itself. `init_time` is the time before it, and `best` its last solution. An objective
/// that is divided is told in its units, as a real one is, and so not here.
fn of_search(
    statistics: &Statistics,
    objective_bound: Option<i64>,
    init_time: Duration,
    best: Option<&Solution>,
    is_divided: bool,
) -> impl Iterator<Item = Named> {
    let counts = [
        ("solutions", statistics.solutions),
        ("nodes", statistics.nodes),
        ("openNodes", statistics.open_nodes),
        ("failures", statistics.failures),
        ("restarts", statistics.restarts),
        ("peakDepth", statistics.max_depth as u64),
        ("nogoods", statistics.nogoods),
        ("backjumps", statistics.backjumps),
        ("propagations", statistics.propagations),
        ("work", statistics.work),
        ("lpRows", statistics.lp_rows as u64),
        ("lpPivots", statistics.lp_pivots),
        ("lpCuts", statistics.lp_cuts),
        ("variables", statistics.variables as u64),
        ("propagators", statistics.propagators as u64),
    ];
    let values = [
        ("objective", best.and_then(Solution::objective)),
        ("objectiveBound", objective_bound),
        ("lpBound", statistics.lp_bound),
    ];
    let values = values.map(|(name, value)| (name, value.filter(|_| !is_divided)));
    let times = [("initTime", init_time), ("solveTime", statistics.solve_time)];
    let values = values.into_iter().filter_map(|(name, value)| Some((name, Statistic::Int(value?))));
    let counts = counts.into_iter().map(|(name, count)| (name, Statistic::Count(count)));
    let times = times.into_iter().map(|(name, time)| (name, Statistic::Float(time.as_secs_f64())));
    values.chain(counts).chain(times)
}

fn of_real_objective(best: Option<&Solution>, bound: Option<f64>) -> impl Iterator<Item = Named> {
    let values = [("objective", best.and_then(Solution::real_objective)), ("objectiveBound", bound)];
    values.into_iter().filter_map(|(name, value)| Some((name, Statistic::Float(value?))))
}

/// The greatest resident size of the process so far, in megabytes, where the system tells it as Linux does.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    Some(kilobytes.trim().parse::<f64>().ok()? / 1024.0)
}

impl Problem {
    /// Appends a block of statistics for the last solve of `solver`, which has this problem's model and options.
    /// `init_time` is the time before the search, and `best` the last solution.
    pub fn solver_statistics(&self, solver: &Solver, best: Option<&Solution>, init_time: Duration, out: &mut String) {
        let statistics = solver.statistics();
        let search = of_search(&statistics, solver.objective_bound(), init_time, best, self.is_divided());
        write_statistics(out, of_real_objective(best, solver.real_objective_bound()).chain(search).chain(self.sizes()));
    }

    /// The same for a [`Portfolio`](conche::Portfolio).
    pub fn portfolio_statistics(&self, summary: &Summary, init_time: Duration, out: &mut String) {
        let best = summary.solution.as_ref();
        let search = of_search(&summary.statistics, summary.objective_bound, init_time, best, self.is_divided());
        write_statistics(out, of_real_objective(best, summary.real_objective_bound).chain(search).chain(self.sizes()));
    }

    fn is_divided(&self) -> bool {
        self.model.objective().is_some_and(|objective| objective.denominator().is_some())
    }

    /// The variables that the file declares, by type, and the memory.
    fn sizes(&self) -> impl Iterator<Item = Named> {
        let count = |is_of_type: fn(&&Operand) -> bool| self.printer.operands.iter().filter(is_of_type).count() as u64;
        let counts = [
            ("intVariables", count(|operand| matches!(operand, Operand::Int(_)))),
            ("boolVariables", count(|operand| matches!(operand, Operand::Bool(_)))),
            ("floatVariables", count(|operand| matches!(operand, Operand::Real(_)))),
            ("setVariables", count(|operand| matches!(operand, Operand::Set(_)))),
        ];
        let memory = peak_memory().map(|megabytes| ("peakMem", Statistic::Float(megabytes)));
        counts.into_iter().map(|(name, count)| (name, Statistic::Count(count))).chain(memory)
    }
}
