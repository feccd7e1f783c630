//! The flags that say how to search.

use clap::{Args, ValueEnum};
use conche::{
    CutKinds, Exploration, Heuristic, Learner, Limits, LpMode, Neighborhood, Options, Pattern, Restarts, Schedule,
};

use conche_flatzinc::Problem;

use crate::limit::Limit;

const RESTART_SCALE: u64 = 100;

#[derive(Debug, Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchArgs {
    /// Let the solver depart from the model's search
    #[arg(short = 'f', long)]
    free_search: bool,
    /// Seed the random choices
    #[arg(short = 'r', long, value_name = "SEED", allow_negative_numbers = true)]
    random_seed: Option<i128>,
    /// What to make of a failure
    #[arg(long, value_enum, default_value_t = Learn::Auto)]
    learn: Learn,
    /// With cbj or dbt, also keep the decisions behind each backjump as a nogood
    #[arg(long)]
    nogoods: bool,
    /// Branch by a black-box strategy, in place of the model's
    #[arg(long, value_enum, default_value_t = Strategy::Default)]
    strategy: Strategy,
    /// The order in which to visit the tree
    #[arg(long = "move", value_enum, value_name = "MOVE", default_value_t = Move::Default)]
    exploration: Move,
    /// The last pass of lds or dds; -1 means none
    #[arg(long, value_name = "COUNT", default_value = Limit::NONE, allow_negative_numbers = true)]
    discrepancies: Limit,
    /// When to restart, in place of what the model says
    #[arg(long, value_enum, default_value_t = Restart::Default)]
    restart: Restart,
    /// The failures of the first run between restarts
    #[arg(long, value_name = "COUNT", default_value_t = RESTART_SCALE)]
    restart_scale: u64,
    /// Improve solutions by large neighbourhood search
    #[arg(long, value_enum, value_name = "NEIGHBORHOOD", default_value_t = Lns::Default)]
    lns: Lns,
    /// When to use the linear relaxation
    #[arg(long, value_enum, value_name = "WHEN", default_value_t = Lp::Auto)]
    lp: Lp,
    /// The relaxation's cuts: all, none, or a list of mir, gomory, cover, clique, zero-half, routing and scheduling
    #[arg(long, value_name = "KINDS", default_value = "all", value_parser = cut_kinds)]
    cuts: CutKinds,
    /// Give local search no turns in free search
    #[arg(long)]
    no_local_search: bool,
    /// Give the neighbourhoods that are read from the model no turns in free search
    #[arg(long)]
    no_structural_lns: bool,
    /// Solve the model as it is written
    #[arg(long)]
    no_presolve: bool,
    /// Stop after this many nodes, which unlike a time limit is the same in every run; -1 means never
    #[arg(long, value_name = "COUNT", default_value = Limit::NONE, allow_negative_numbers = true)]
    node_limit: Limit,
    /// Stop, with the best solution so far, once the process has this many megabytes; -1 means never
    #[arg(long, value_name = "MB", default_value = Limit::NONE, allow_negative_numbers = true)]
    memory_limit: Limit,
    /// Stop once no solution can beat the best one by more than this
    #[arg(long, value_name = "GAP", default_value_t = 0.0, allow_negative_numbers = true)]
    absolute_gap: f64,
    /// Stop once no solution can beat the best one by more than this fraction of its value
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0, allow_negative_numbers = true)]
    relative_gap: f64,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Strategy {
    /// What the model says, and else the solver's choice
    Default,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Move {
    /// What the model says, and else the solver's choice
    Default,
    /// Depth-first search
    Dfs,
    /// Limited discrepancy search
    Lds,
    /// Depth-bounded discrepancy search
    Dds,
    /// Hybrid best-first search
    Hbfs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Restart {
    /// What the model says, and else the solver's choice
    Default,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Lns {
    /// What the model says, and else the solver's choice
    Default,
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
    /// Any decisions, each round as a model of its own
    Scattered,
    /// Decisions that were declared one after the other
    Consecutive,
    /// Decisions that share constraints
    ConstraintGraph,
    /// The tasks of a window of time
    TimeWindow,
    /// Tasks of a few resources
    Resource,
    /// Random tasks
    Tasks,
    /// Arcs of a circuit that are near each other
    Arcs,
    /// Runs of consecutive arcs
    Runs,
    /// Whole routes
    Routes,
    /// The contents of a few bins, which stay among them
    Bins,
    /// The variables that have a few values
    Values,
    /// Those eleven, by what they gain
    Structural,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Lp {
    /// As far as it pays
    Auto,
    /// Never
    Off,
    /// At every node
    Always,
}

impl Lp {
    fn mode(self) -> LpMode {
        match self {
            Self::Auto => LpMode::Auto,
            Self::Off => LpMode::Off,
            Self::Always => LpMode::Always,
        }
    }
}

fn cut_kinds(list: &str) -> Result<CutKinds, String> {
    let known = || CutKinds::NAMED.iter().chain(&[("all", CutKinds::ALL), ("none", CutKinds::NONE)]);
    list.split(',').map(str::trim).try_fold(CutKinds::NONE, |kinds, name| {
        let found = known().find(|&&(known, _)| known == name).map(|&(_, kind)| kinds | kind);
        found.ok_or_else(|| {
            format!("`{name}` is none of {}", known().map(|&(known, _)| known).collect::<Vec<_>>().join(", "))
        })
    })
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
    fn heuristic(self) -> Option<Heuristic> {
        Some(match self {
            Self::Default => return None,
            Self::Classic => Heuristic::Classic,
            Self::Cos => Heuristic::ConflictOrdering,
            Self::Activity => Heuristic::Activity,
            Self::Impact => Heuristic::Impact,
            Self::Vsids => Heuristic::ConflictDriven,
        })
    }
}

impl Move {
    fn exploration(self, last_pass: Option<usize>) -> Option<Exploration> {
        Some(match self {
            Self::Default => return None,
            Self::Dfs => Exploration::DepthFirst,
            Self::Lds => Exploration::LimitedDiscrepancy(last_pass),
            Self::Dds => Exploration::DepthBoundedDiscrepancy(last_pass),
            Self::Hbfs => Exploration::BestFirst,
        })
    }
}

impl Restart {
    fn restarts(self, scale: u64) -> Option<Restarts> {
        Some(match self {
            Self::Default => return None,
            Self::None => Restarts::on_solution().at_most(0),
            Self::Solution => Restarts::on_solution(),
            Self::Constant => Restarts::new(Schedule::constant(scale)),
            Self::Linear => Restarts::new(Schedule::linear(scale)),
            Self::Geometric => Restarts::new(Schedule::geometric(scale, 1.5)),
            Self::Luby => Restarts::new(Schedule::luby(scale, 2)),
        })
    }
}

impl Lns {
    fn neighborhood(self) -> Option<Neighborhood> {
        let simple = || {
            [Self::Random, Self::Propagation, Self::Reverse, Self::Explanation]
                .into_iter()
                .filter_map(Self::neighborhood)
        };
        Some(match self {
            Self::Default => return None,
            Self::Random => Neighborhood::random(),
            Self::Propagation => Neighborhood::propagation_guided(),
            Self::Reverse => Neighborhood::reverse_propagation_guided(),
            Self::Explanation => Neighborhood::explanation_guided(),
            Self::Sequential => Neighborhood::sequential(simple()),
            Self::Adaptive => Neighborhood::adaptive(simple()),
            Self::Scattered => Neighborhood::structural([Pattern::Scattered]),
            Self::Consecutive => Neighborhood::structural([Pattern::Consecutive]),
            Self::ConstraintGraph => Neighborhood::structural([Pattern::ConstraintGraph]),
            Self::TimeWindow => Neighborhood::structural([Pattern::TimeWindow]),
            Self::Resource => Neighborhood::structural([Pattern::Resource]),
            Self::Tasks => Neighborhood::structural([Pattern::Tasks]),
            Self::Arcs => Neighborhood::structural([Pattern::Arcs]),
            Self::Runs => Neighborhood::structural([Pattern::Runs]),
            Self::Routes => Neighborhood::structural([Pattern::Routes]),
            Self::Bins => Neighborhood::structural([Pattern::Bins]),
            Self::Values => Neighborhood::structural([Pattern::Values]),
            Self::Structural => Neighborhood::structural(Pattern::ALL.iter().copied()),
        })
    }
}

impl SearchArgs {
    /// Refuses flags that cannot go together.
    pub(crate) fn check(&self) -> Result<(), String> {
        let (moves, restarts) = (self.exploration != Move::Default, self.restart != Restart::Default);
        let steering = [("--move", moves), ("--restart", restarts), ("--lns", self.lns != Lns::Default)];
        match steering.into_iter().find(|&(_, is_given)| is_given && self.free_search) {
            Some((flag, _)) => {
                Err(format!("'--free-search' makes its own choices, so it cannot be used with '{flag}'"))
            }
            None if self.discrepancies.count().is_some() && !moves => Err("'--discrepancies' needs '--move'".into()),
            None if self.restart_scale != RESTART_SCALE && !restarts => {
                Err("'--restart-scale' needs '--restart'".into())
            }
            None if self.nogoods && !matches!(self.learn, Learn::Cbj | Learn::Dbt) => {
                Err("'--nogoods' needs '--learn cbj' or '--learn dbt'".into())
            }
            None => self.limits().check().map_err(|error| error.to_string()),
        }
    }

    pub(crate) fn has_gap(&self) -> bool {
        self.absolute_gap != 0.0 || self.relative_gap != 0.0
    }

    pub(crate) fn limits(&self) -> Limits {
        let mut limits = Limits::new();
        if let Some(nodes) = self.node_limit.count() {
            limits = limits.nodes(nodes);
        }
        if let Some(megabytes) = self.memory_limit.count() {
            limits = limits.memory(megabytes.saturating_mul(1 << 20));
        }
        if self.has_gap() { limits.absolute_gap(self.absolute_gap).relative_gap(self.relative_gap) } else { limits }
    }

    /// The options that the flags and the annotations of `problem` ask for.
    pub(crate) fn options(&self, problem: &Problem) -> Options {
        let mut options = if self.free_search { problem.free_options() } else { problem.options() };
        if let Some(heuristic) = self.strategy.heuristic() {
            options = options.heuristic(heuristic);
        }
        let last_pass = self.discrepancies.count().map(|count| count.try_into().unwrap_or(usize::MAX));
        if let Some(exploration) = self.exploration.exploration(last_pass) {
            options = options.exploration(exploration);
        }
        if let Some(restarts) = self.restart.restarts(self.restart_scale) {
            options = options.restarts(restarts);
        }
        if let Some(neighborhood) = self.lns.neighborhood() {
            options = options.lns(neighborhood);
        }
        options = options.limits(self.limits()).backjump_nogoods(self.nogoods);
        options = options.relaxation(self.lp.mode()).cutting_planes(self.cuts);
        options = options.local_search(!self.no_local_search).structural_lns(!self.no_structural_lns);
        let seed = self.random_seed.unwrap_or(0) as u64;
        options.learner(self.learn.learner()).presolve(!self.no_presolve).seed(seed)
    }
}
