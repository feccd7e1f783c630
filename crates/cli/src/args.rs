//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use conche::{Learner, Options};

/// A constraint solver for FlatZinc and MiniZinc.
#[derive(Debug, Parser)]
#[command(name = "conche", version, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    #[command(flatten)]
    pub(crate) solve: SolveArgs,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Make the solver known to MiniZinc, so that `minizinc --solver conche` works
    Register {
        /// Write the configuration and the library here, and not to MiniZinc's user folder
        #[arg(long)]
        dir: Option<PathBuf>,
    },
}

#[derive(Debug, Args)]
pub(crate) struct SolveArgs {
    /// The model, in FlatZinc text or JSON
    #[arg(required = true)]
    pub(crate) file: Option<PathBuf>,
    /// Print every solution, or every improving one
    #[arg(short = 'a', long)]
    pub(crate) all_solutions: bool,
    /// Print every improving solution of an optimisation
    #[arg(short = 'i', long)]
    pub(crate) intermediate: bool,
    /// Stop after this many solutions; 0 means all
    #[arg(short = 'n', long, value_name = "COUNT")]
    pub(crate) num_solutions: Option<u64>,
    /// Print statistics
    #[arg(short = 's', long)]
    pub(crate) statistics: bool,
    /// Log progress to standard error
    #[arg(short = 'v', long)]
    pub(crate) verbose: bool,
    /// Stop after this many milliseconds; 0 means never
    #[arg(short = 't', long, value_name = "MS")]
    pub(crate) time_limit: Option<u64>,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
}

#[derive(Debug, Args)]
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
    /// Solve the model as it is written
    #[arg(long)]
    no_presolve: bool,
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

impl SearchArgs {
    pub(crate) fn apply(&self, options: Options) -> Options {
        let learner = match self.learn {
            Learn::Auto => Learner::Auto,
            Learn::None => Learner::None,
            Learn::Cbj => Learner::Backjumping,
            Learn::Dbt => Learner::DynamicBacktracking,
            Learn::Clauses => Learner::Clauses,
        };
        let seed = self.random_seed.unwrap_or(0) as u64;
        options.learner(learner).free_search(self.free_search).presolve(!self.no_presolve).seed(seed)
    }
}
