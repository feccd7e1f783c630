//! The measures of a search.

use std::fmt;
use std::time::Duration;

/// What a search has done, over all its goals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Solutions found.
    pub solutions: u64,
    /// Nodes of the binary tree: the root, each decision and each refutation.
    pub nodes: u64,
    /// Nodes that wait to be searched: the other branch of each decision on the path, and those in a move's queue.
    pub open_nodes: u64,
    /// Levels undone.
    pub backtracks: u64,
    /// Failures.
    pub failures: u64,
    /// Restarts.
    pub restarts: u64,
    /// The greatest number of decisions on one path.
    pub max_depth: usize,
    /// Nogoods learnt or recorded.
    pub nogoods: u64,
    /// Failures after which more than one level was undone at once.
    pub backjumps: u64,
    /// Runs of a propagator.
    pub propagations: u64,
    /// The effort, as [`State::work`](crate::State::work) counts it. Unlike the time, it is the same in every run.
    pub work: u64,
    /// Variables of the engine.
    pub variables: usize,
    /// Propagators of the engine.
    pub propagators: usize,
    /// Clauses of the engine that are not learnt.
    pub clauses: usize,
    /// The rows of the linear relaxation, at its last solve. The search itself knows none of its figures.
    pub lp_rows: usize,
    /// The pivots of its simplex.
    pub lp_pivots: u64,
    /// The cutting planes that it has added.
    pub lp_cuts: u64,
    /// The bound on the objective at its root.
    pub lp_bound: Option<i64>,
    /// The time of the first propagation.
    pub initial_propagation_time: Duration,
    /// The time spent searching, with the first propagation.
    pub solve_time: Duration,
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.solve_time.as_secs_f64();
        writeln!(f, "Solutions:    {}", self.solutions)?;
        writeln!(f, "Time:         {seconds:.3} s ({:.3} s at the root)", self.initial_propagation_time.as_secs_f64())?;
        writeln!(f, "Nodes:        {} ({:.0} per second)", self.nodes, self.nodes as f64 / seconds.max(1e-9))?;
        writeln!(f, "Backtracks:   {} ({} jumps)", self.backtracks, self.backjumps)?;
        writeln!(f, "Failures:     {}", self.failures)?;
        writeln!(f, "Restarts:     {}", self.restarts)?;
        writeln!(f, "Max depth:    {}", self.max_depth)?;
        writeln!(f, "Nogoods:      {}", self.nogoods)?;
        writeln!(f, "Propagations: {}", self.propagations)?;
        if self.lp_pivots > 0 {
            let bound = self.lp_bound.map_or(String::new(), |bound| format!(", bound {bound}"));
            writeln!(
                f,
                "Relaxation:   {} rows, {} pivots, {} cuts{bound}",
                self.lp_rows, self.lp_pivots, self.lp_cuts
            )?;
        }
        write!(
            f,
            "Engine:       {} variables, {} propagators, {} clauses",
            self.variables, self.propagators, self.clauses
        )
    }
}
