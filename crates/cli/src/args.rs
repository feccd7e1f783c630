//! The command line.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, value_parser};
use conche::Portfolio;

use crate::limit::Limit;
use crate::search_args::SearchArgs;

const DEFAULT_ENGINE: &str = "default";
const NO_DRAWING: &str = "none";
/// The most parts that a job may have, since each `work` reads the whole manifest.
pub(crate) const MAX_PARTS: u64 = 10_000;

/// Whether the file is MiniZinc, and not FlatZinc.
pub(crate) fn is_model(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mzn"))
}

const EXAMPLES: &str = "\
Examples:
  conche model.fzn                      One solution, or the best
  conche -a model.mzn data.dzn          Every solution of a MiniZinc model
  conche -f -p 4 -t 60000 model.fzn     Free search on 4 threads, for a minute
  conche --tree tree.svg model.fzn      Draw the search tree
  conche explain model.mzn              Name the constraints that clash
  conche register                       Then: minizinc --solver conche model.mzn";

/// A constraint solver for FlatZinc and MiniZinc.
#[derive(Debug, Parser)]
#[command(name = "conche", version, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(after_help = EXAMPLES, args_override_self = true)]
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
        #[command(flatten)]
        input: Input,
        /// Stop after this many milliseconds, with a set that may not be minimal; 0 means never
        #[arg(short = 't', long, value_name = "MS")]
        time_limit: Option<u64>,
    },
    /// Solve a model under several propagation engines, and print what each took
    Engines(EnginesArgs),
    /// Split a model into parts that `work` solves one by one, on any machines
    Split(SplitArgs),
    /// Solve one part of a job. It is safe to kill and to run again; exit status 3 means that it is not complete
    Work(WorkArgs),
    /// Print the parts of a job that still need work, one to a line
    Pending {
        /// The job's folder
        dir: PathBuf,
    },
    /// Print the answer of a job, and name the parts that are not complete
    Merge {
        /// The job's folder
        dir: PathBuf,
    },
    /// Make the solver known to MiniZinc, so that `minizinc --solver conche` works
    Register {
        /// Write the configuration and the library here, and not to MiniZinc's user folder
        #[arg(long)]
        dir: Option<PathBuf>,
    },
    /// Print a script that completes the commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, Default, Args)]
pub(crate) struct Input {
    /// The model: FlatZinc, a saved model, `-` for standard input, or a .mzn file with its data files, in any order
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A data file of a .mzn model
    #[arg(short = 'd', long = "data", value_name = "FILE")]
    pub(crate) data_files: Vec<PathBuf>,
    /// Data of a .mzn model, such as "n = 8;"
    #[arg(short = 'D', long = "cmdline-data", value_name = "DATA")]
    pub(crate) assignments: Vec<OsString>,
}

#[derive(Debug, Args)]
pub(crate) struct SolveArgs {
    #[command(flatten)]
    pub(crate) input: Input,
    /// Print every solution, or every improving one
    #[arg(short = 'a', long)]
    pub(crate) all_solutions: bool,
    /// Print every improving solution of an optimisation
    #[arg(short = 'i', long)]
    pub(crate) intermediate: bool,
    /// Stop after this many solutions; 0 or -1 means all
    #[arg(short = 'n', long, value_name = "COUNT", allow_negative_numbers = true)]
    num_solutions: Option<Limit>,
    /// Search on this many threads; 0 means one for each core
    #[arg(short = 'p', long = "parallel", value_name = "THREADS", default_value_t = 1)]
    #[arg(value_parser = value_parser!(u64).range(..=Portfolio::MAX_WORKERS as u64))]
    threads: u64,
    /// Print statistics
    #[arg(short = 's', long)]
    pub(crate) statistics: bool,
    /// Log presolve, each solution and each bound to standard error, and end with what each technique did
    #[arg(short = 'v', long)]
    pub(crate) verbose: bool,
    /// Stop after this many milliseconds; 0 means never
    #[arg(short = 't', long, value_name = "MS")]
    pub(crate) time_limit: Option<u64>,
    /// The order of propagation: layered, arc, var, prop, 7qd, heap-var, heap-var-prio, or a file that describes one.
    /// The default is what the model says, and else layered
    #[arg(long, value_name = "NAME|FILE", default_value = DEFAULT_ENGINE)]
    engine: String,
    /// Stop if the engine's description leaves out part of the model
    #[arg(long)]
    pub(crate) deny_uncovered: bool,
    /// Draw the first 2000 nodes of the search tree to this file
    #[arg(long, value_name = "FILE.svg", default_value = NO_DRAWING)]
    tree: PathBuf,
    /// Draw the best value and the bound against time to this file
    #[arg(long, value_name = "FILE.svg", default_value = NO_DRAWING)]
    plot: PathBuf,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
}

impl Cli {
    /// Refuses flags that cannot go together. Clap cannot, since a flag at its default must count as absent.
    pub(crate) fn check(&self) -> Result<(), String> {
        match &self.command {
            Some(Command::Work(WorkArgs { search, .. })) if search.has_gap() => {
                Err("a part of a job must end in a proof, so it cannot be given a gap".into())
            }
            Some(Command::Work(WorkArgs { search, .. }) | Command::Engines(EnginesArgs { search, .. })) => {
                search.check()
            }
            Some(_) => Ok(()),
            None if self.solve.tree().is_some() && self.solve.threads != 1 => {
                Err("'--tree' draws the search of one thread, so it cannot be used with '--parallel'".into())
            }
            None if self.solve.tree().is_some() && self.solve.tree() == self.solve.plot() => {
                Err("'--tree' and '--plot' cannot draw to the same file".into())
            }
            None => self.solve.search.check(),
        }
    }
}

impl Input {
    /// A model that needs no data.
    pub(crate) fn of(file: &Path) -> Self {
        Self { files: vec![file.to_owned()], ..Self::default() }
    }

    /// The files that no flag introduces.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// The first MiniZinc file, or else the first file.
    pub(crate) fn model(&self) -> &Path {
        self.files().find(|file| is_model(file)).or(self.files().next()).expect("clap requires a file")
    }
}

impl SolveArgs {
    pub(crate) fn threads(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, NonZero::get).min(Portfolio::MAX_WORKERS),
            count => count as usize,
        }
    }

    pub(crate) fn engine(&self) -> Option<&str> {
        (self.engine != DEFAULT_ENGINE).then_some(&self.engine)
    }

    pub(crate) fn tree(&self) -> Option<&Path> {
        (self.tree != Path::new(NO_DRAWING)).then_some(&self.tree)
    }

    pub(crate) fn plot(&self) -> Option<&Path> {
        (self.plot != Path::new(NO_DRAWING)).then_some(&self.plot)
    }

    /// The number of solutions after which to stop.
    pub(crate) fn wanted(&self, is_optimization: bool) -> u64 {
        match self.num_solutions {
            Some(limit) => limit.count().filter(|&count| count > 0).unwrap_or(u64::MAX),
            None if is_optimization || self.all_solutions => u64::MAX,
            None => 1,
        }
    }

    /// Whether each solution is printed, and not only the best.
    pub(crate) fn prints_each(&self, is_optimization: bool) -> bool {
        !is_optimization || self.all_solutions || self.intermediate || self.num_solutions.is_some()
    }
}

#[derive(Debug, Args)]
pub(crate) struct SplitArgs {
    /// The model: FlatZinc, a saved model, or `-` for standard input
    pub(crate) file: PathBuf,
    /// Have the job find every solution, or print the improving ones among the parts' best
    #[arg(short = 'a', long)]
    pub(crate) all_solutions: bool,
    /// The number of parts; some may be empty
    #[arg(long, value_name = "COUNT", value_parser = value_parser!(u64).range(1..=MAX_PARTS))]
    pub(crate) parts: u64,
    /// The job's folder, which must be new or empty
    #[arg(long, value_name = "DIR")]
    pub(crate) out: PathBuf,
}

#[derive(Debug, Args)]
pub(crate) struct WorkArgs {
    /// The job's folder
    pub(crate) dir: PathBuf,
    /// The part, counted from 0
    pub(crate) index: usize,
    /// Stop after this many milliseconds; 0 means never
    #[arg(short = 't', long, value_name = "MS")]
    pub(crate) time_limit: Option<u64>,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
}

#[derive(Debug, Args)]
pub(crate) struct EnginesArgs {
    /// The model: FlatZinc, a saved model, `-` for standard input, or a .mzn file that needs no data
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
