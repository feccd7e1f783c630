//! The techniques that propose solutions, behind one interface.

use std::sync::Arc;

use conche_local::{Annealing, Jump, LargeNeighborhoods, Pattern, SerialScheme, Structure};
use conche_model::{Assignment, IntVar};
use conche_search::State;
use conche_search::strategy::{Brancher, Sequence, ValueOrder, VarOrder};

use super::{Problem, round};
use conche_lower::Binding;

/// Values for some variables, and the starts that are to be set in the order of time.
#[derive(Default)]
pub(super) struct Finding {
    pub(super) values: Vec<(IntVar, i64)>,
    starts: Vec<IntVar>,
}

impl From<Vec<(IntVar, i64)>> for Finding {
    fn from(values: Vec<(IntVar, i64)>) -> Self {
        Self { values, starts: Vec::new() }
    }
}

pub(super) trait Technique: Sized + Send + 'static {
    type Settings: Send;
    /// Its name in the history.
    const NAME: &str;
    /// Its least share of the work when it has long gained nothing, and when it has just gained.
    const SHARES: (f64, f64);
    /// The work that it is given on trust.
    const TRIAL: u64;

    /// There is none if the model has no use for it.
    fn new(structure: Arc<Structure>, settings: &Self::Settings, seed: u64) -> Option<Self>;

    fn is_wanted(state: &State) -> bool {
        state.objective().is_some() || !state.has_solution()
    }

    fn is_done(&self) -> bool {
        false
    }

    /// Hears of the search's best solution.
    fn hear_of(&mut self, solution: Assignment);

    /// Reads the domains, at the start of a turn.
    fn prepare(&mut self, _: &Problem, _: &State) {}

    /// Its work so far.
    fn work(&self) -> u64;

    /// Does about this much work. What it finds is better than all that it has heard of.
    fn run(&mut self, work: u64, state: &mut State) -> Option<Finding>;

    fn completion(finding: &Finding, problem: &Problem) -> Sequence {
        let view = |&var: &IntVar| if let Binding::View(view) = problem.bindings[var] { Some(view) } else { None };
        let starts: Vec<_> = finding.starts.iter().filter_map(view).collect();
        Sequence::new().then(Brancher::new(starts, VarOrder::Smallest, ValueOrder::Min))
    }
}

impl Technique for Jump {
    type Settings = ();
    const NAME: &str = "feasibility jump";
    const SHARES: (f64, f64) = (0.04, 2.0);
    const TRIAL: u64 = 10_000_000;

    fn new(structure: Arc<Structure>, (): &(), seed: u64) -> Option<Self> {
        Some(Self::new(structure, seed))
    }

    fn hear_of(&mut self, solution: Assignment) {
        self.start_from(&solution);
    }

    fn prepare(&mut self, problem: &Problem, state: &State) {
        // Below the goal's decisions, the domains are those of another move's guesses.
        if state.level() <= state.base() {
            self.confine(|var| problem.bounds(state, var));
        }
    }

    fn work(&self) -> u64 {
        self.work()
    }

    fn run(&mut self, work: u64, _: &mut State) -> Option<Finding> {
        self.run(work).map(Into::into)
    }
}

impl Technique for Annealing {
    type Settings = ();
    const NAME: &str = "annealing of routes";
    const SHARES: (f64, f64) = (0.1, 4.0);
    const TRIAL: u64 = 40_000_000;

    fn new(structure: Arc<Structure>, (): &(), seed: u64) -> Option<Self> {
        Self::new(structure, seed)
    }

    fn hear_of(&mut self, solution: Assignment) {
        self.compete_with(&solution);
    }

    fn work(&self) -> u64 {
        self.work()
    }

    fn run(&mut self, work: u64, _: &mut State) -> Option<Finding> {
        self.run(work).map(Into::into)
    }
}

impl Technique for SerialScheme {
    type Settings = ();
    const NAME: &str = "list scheduling";
    const SHARES: (f64, f64) = (0.04, 3.0);
    const TRIAL: u64 = 10_000_000;

    fn new(structure: Arc<Structure>, (): &(), seed: u64) -> Option<Self> {
        Self::new(structure, seed)
    }

    fn hear_of(&mut self, solution: Assignment) {
        self.start_from(&solution);
    }

    fn work(&self) -> u64 {
        self.work()
    }

    fn run(&mut self, work: u64, _: &mut State) -> Option<Finding> {
        self.run(work).map(Into::into)
    }
}

/// One dive that always starts the task which can start first. It is for the schedules whose tasks have sizes to
/// choose, and gives a far better first solution there than a general strategy does.
pub(super) struct Dive(Vec<IntVar>);

impl Technique for Dive {
    type Settings = ();
    const NAME: &str = "earliest-start dive";
    const SHARES: (f64, f64) = (1.0, 1.0);
    const TRIAL: u64 = 1;

    fn new(structure: Arc<Structure>, (): &(), seed: u64) -> Option<Self> {
        let starts = structure.starts().collect();
        SerialScheme::new(structure, seed).is_none().then_some(Self(starts))
    }

    fn is_done(&self) -> bool {
        self.0.is_empty()
    }

    fn hear_of(&mut self, _: Assignment) {}

    fn work(&self) -> u64 {
        0
    }

    fn run(&mut self, _: u64, _: &mut State) -> Option<Finding> {
        Some(Finding { values: Vec::new(), starts: std::mem::take(&mut self.0) })
    }
}

/// Rounds of large neighbourhood search, each with a solver of its own.
pub(super) struct Rounds {
    structure: Arc<Structure>,
    neighborhoods: LargeNeighborhoods,
    work: u64,
}

/// The work that a round's search may take at first. It grows by as much again for so many rounds without a gain.
const ROUND_WORK: u64 = 400_000;
const STALLED_ROUNDS: u64 = 100;

impl Technique for Rounds {
    type Settings = Vec<Pattern>;
    const NAME: &str = "LNS on structure";
    const SHARES: (f64, f64) = (0.25, 4.0);
    const TRIAL: u64 = 30_000_000;

    fn new(structure: Arc<Structure>, patterns: &Vec<Pattern>, seed: u64) -> Option<Self> {
        Some(Self {
            neighborhoods: LargeNeighborhoods::new(Arc::clone(&structure), patterns, seed)?,
            structure,
            work: 0,
        })
    }

    fn is_wanted(state: &State) -> bool {
        state.best().is_some()
    }

    fn hear_of(&mut self, solution: Assignment) {
        self.neighborhoods.start_from(solution);
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn run(&mut self, work: u64, state: &mut State) -> Option<Finding> {
        let Some((_, before)) = self.neighborhoods.best() else {
            self.work += work;
            return None;
        };
        let (round, stalled) = (self.neighborhoods.open(), self.neighborhoods.stalled_rounds());
        let limit = (ROUND_WORK + round.work()) * (STALLED_ROUNDS + stalled) / STALLED_ROUNDS;
        let result = round::solve(&round, limit, state.random_below(u64::MAX), state.interrupt());
        self.work += round.work() + result.work;
        self.neighborhoods.close(round, &result);
        let (solution, _) = self.neighborhoods.best().filter(|&(_, value)| value < before)?;
        self.work += self.structure.decisions().len() as u64;
        Some(self.structure.decisions().map(|var| (var, solution.get(var))).collect::<Vec<_>>().into())
    }
}
