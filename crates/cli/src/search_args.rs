//! The flags that say how to search.

use clap::{Args, ValueEnum};
use conche::{Exploration, Heuristic, Learner, Limits, Neighborhood, Options, Restarts, Schedule};

#[derive(Debug, Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchArgs {
    /// Let the solver depart from the model's search
    #[arg(short = 'f', long, conflicts_with_all = ["exploration", "restart", "lns"])]
    free_search: bool,
    /// Seed the random choices
    #[arg(short = 'r', long, value_name = "SEED", allow_negative_numbers = true)]
    random_seed: Option<i128>,
    /// What to make of a failure
    #[arg(long, value_enum, default_value_t = Learn::Auto)]
    learn: Learn,
    /// Branch by a black-box strategy, in place of the model's
    #[arg(long, value_enum)]
    strategy: Option<Strategy>,
    /// The order in which to visit the tree
    #[arg(long = "move", value_enum, value_name = "MOVE")]
    exploration: Option<Move>,
    /// The last pass of lds or dds
    #[arg(long, value_name = "COUNT", requires = "exploration")]
    discrepancies: Option<usize>,
    /// When to restart, in place of what the model says
    #[arg(long, value_enum)]
    restart: Option<Restart>,
    /// The failures of the first run between restarts
    #[arg(long, value_name = "COUNT", default_value_t = 100, requires = "restart")]
    restart_scale: u64,
    /// Improve solutions by large neighbourhood search
    #[arg(long, value_enum, value_name = "NEIGHBORHOOD")]
    lns: Option<Lns>,
    /// Solve the model as it is written
    #[arg(long)]
    no_presolve: bool,
    /// Stop after this many nodes, which unlike a time limit is the same in every run
    #[arg(long, value_name = "COUNT")]
    node_limit: Option<u64>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Learn {
    /// Learn clauses while that pays
    Auto,
    /// Backtrack chronologically
    None,
    /// Conflict-based backjumping
    Cbj,
    /// Dynamic backtracking
    Dbt,
    /// Lazy clause generation
    Clauses,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Strategy {
    /// dom/wdeg with last conflict
    Classic,
    /// Conflict ordering search
    Cos,
    /// Activity-based search
    Activity,
    /// Impact-based search
    Impact,
    /// The atoms of recent conflicts
    Vsids,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Move {
    /// Depth-first search
    Dfs,
    /// Limited discrepancy search
    Lds,
    /// Depth-bounded discrepancy search
    Dds,
    /// Hybrid best-first search
    Hbfs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Restart {
    /// Never
    None,
    /// After each solution
    Solution,
    /// Runs of one length
    Constant,
    /// Runs of 1, 2, 3, ... times the scale
    Linear,
    /// Each run half as long again as the last
    Geometric,
    /// Runs of 1, 1, 2, 1, 1, 2, 4, ... times the scale
    Luby,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Lns {
    /// Free random variables
    Random,
    /// Propagation-guided
    Propagation,
    /// Reverse propagation-guided
    Reverse,
    /// Explanation-guided
    Explanation,
    /// Those four in turn
    Sequential,
    /// Those four, the successful ones more often
    Adaptive,
}

impl Learn {
    fn learner(self) -> Learner {
        match self {
            Self::Auto => Learner::Auto,
            Self::None => Learner::None,
            Self::Cbj => Learner::Backjumping,
            Self::Dbt => Learner::DynamicBacktracking,
            Self::Clauses => Learner::Clauses,
        }
    }
}

impl Strategy {
    fn heuristic(self) -> Heuristic {
        match self {
            Self::Classic => Heuristic::Classic,
            Self::Cos => Heuristic::ConflictOrdering,
            Self::Activity => Heuristic::Activity,
            Self::Impact => Heuristic::Impact,
            Self::Vsids => Heuristic::ConflictDriven,
        }
    }
}

impl Move {
    fn exploration(self, last_pass: Option<usize>) -> Exploration {
        match self {
            Self::Dfs => Exploration::DepthFirst,
            Self::Lds => Exploration::LimitedDiscrepancy(last_pass),
            Self::Dds => Exploration::DepthBoundedDiscrepancy(last_pass),
            Self::Hbfs => Exploration::BestFirst,
        }
    }
}

impl Restart {
    fn restarts(self, scale: u64) -> Restarts {
        match self {
            Self::None => Restarts::on_solution().at_most(0),
            Self::Solution => Restarts::on_solution(),
            Self::Constant => Restarts::new(Schedule::constant(scale)),
            Self::Linear => Restarts::new(Schedule::linear(scale)),
            Self::Geometric => Restarts::new(Schedule::geometric(scale, 1.5)),
            Self::Luby => Restarts::new(Schedule::luby(scale, 2)),
        }
    }
}

impl Lns {
    fn neighborhood(self) -> Neighborhood {
        let simple = || [Self::Random, Self::Propagation, Self::Reverse, Self::Explanation].map(Self::neighborhood);
        match self {
            Self::Random => Neighborhood::random(),
            Self::Propagation => Neighborhood::propagation_guided(),
            Self::Reverse => Neighborhood::reverse_propagation_guided(),
            Self::Explanation => Neighborhood::explanation_guided(),
            Self::Sequential => Neighborhood::sequential(simple()),
            Self::Adaptive => Neighborhood::adaptive(simple()),
        }
    }
}

impl SearchArgs {
    pub(crate) fn apply(&self, mut options: Options) -> Options {
        if let Some(strategy) = self.strategy {
            options = options.heuristic(strategy.heuristic());
        }
        if let Some(choice) = self.exploration {
            options = options.exploration(choice.exploration(self.discrepancies));
        }
        if let Some(restart) = self.restart {
            options = options.restarts(restart.restarts(self.restart_scale));
        }
        if let Some(lns) = self.lns {
            options = options.lns(lns.neighborhood());
        }
        if let Some(nodes) = self.node_limit {
            options = options.limits(Limits::new().nodes(nodes));
        }
        let seed = self.random_seed.unwrap_or(0) as u64;
        options.learner(self.learn.learner()).free_search(self.free_search).presolve(!self.no_presolve).seed(seed)
    }
}
