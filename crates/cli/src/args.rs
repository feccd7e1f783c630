//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::search_args::SearchArgs;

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
    /// Print a minimal set of constraints that cannot all hold, one to a line
    Explain {
        /// The model, in FlatZinc text or JSON. Compile it with --keep-paths to see places in the MiniZinc model
        file: PathBuf,
        /// Stop after this many milliseconds, with a set that may not be minimal; 0 means never
        #[arg(short = 't', long, value_name = "MS")]
        time_limit: Option<u64>,
    },
    /// Solve a model under several propagation engines, and print what each took
    Engines(EnginesArgs),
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
    /// The order of propagation: layered, arc, var, prop, 7qd, heap-var, heap-var-prio, or a file that describes one
    #[arg(long, value_name = "NAME|FILE")]
    pub(crate) engine: Option<String>,
    /// Stop if the engine's description leaves out part of the model
    #[arg(long)]
    pub(crate) deny_uncovered: bool,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
}

#[derive(Debug, Args)]
pub(crate) struct EnginesArgs {
    /// The model, in FlatZinc text or JSON
    pub(crate) file: PathBuf,
    /// Names of engines, or files with descriptions; by default, every name
    #[arg(value_name = "ENGINE")]
    pub(crate) engines: Vec<String>,
    /// Search for every solution of a satisfaction problem
    #[arg(short = 'a', long)]
    pub(crate) all_solutions: bool,
    /// Stop each run after this many milliseconds; 0 means never
    #[arg(short = 't', long, value_name = "MS")]
    pub(crate) time_limit: Option<u64>,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
}
