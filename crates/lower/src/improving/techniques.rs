//! The techniques that propose solutions, behind one interface.

use std::sync::Arc;

use conche_local::{Annealing, Jump, LargeNeighborhoods, Pattern, Structure, serial_schedule};
use conche_model::{Assignment, IntVar};
use conche_search::State;
use conche_search::strategy::{Brancher, Sequence, ValueOrder, VarOrder};

use super::{Problem, round};
use crate::Binding;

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
    /// Its least share of the work when it has long gained nothing, and when it has just gained.
    const SHARES: (f64, f64);
    /// The work that it is given on trust.
    const TRIAL: u64;
    /// Whether it must go back to the search's best solution after a proposal that was refuted.
    const FORGETS_WHEN_REFUTED: bool = true;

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
    fn prepare(&mut self, _: &Problem, _: &mut State) {}

    /// Does about this much work and charges for it. What it finds is better than all that it has heard of.
    fn run(&mut self, work: u64, state: &mut State) -> Option<Finding>;

    fn completion(finding: &Finding, problem: &Problem) -> Sequence {
        let view = |&var: &IntVar| if let Binding::View(view) = problem.bindings[var] { Some(view) } else { None };
        let starts: Vec<_> = finding.starts.iter().filter_map(view).collect();
        Sequence::new().then(Brancher::new(starts, VarOrder::Smallest, ValueOrder::Min))
    }
}

impl Technique for Jump {
    type Settings = ();
    const SHARES: (f64, f64) = (0.04, 2.0);
    const TRIAL: u64 = 10_000_000;

    fn new(structure: Arc<Structure>, (): &(), seed: u64) -> Option<Self> {
        Some(Self::new(structure, seed))
    }

    fn hear_of(&mut self, solution: Assignment) {
        self.start_from(&solution);
    }

    fn prepare(&mut self, problem: &Problem, state: &mut State) {
        // Below the goal's decisions, the domains are those of another move's guesses.
        if state.level() > state.base() {
            return;
        }
        let before = self.work();
        self.confine(|var| problem.bounds(state, var));
        state.charge(self.work() - before);
    }

    fn run(&mut self, work: u64, state: &mut State) -> Option<Finding> {
        let before = self.work();
        let found = self.run(work);
        state.charge(self.work() - before);
        found.map(Into::into)
    }
}

impl Technique for Annealing {
    type Settings = ();
    const SHARES: (f64, f64) = (0.1, 4.0);
    const TRIAL: u64 = 40_000_000;

    fn new(structure: Arc<Structure>, (): &(), seed: u64) -> Option<Self> {
        Self::new(structure, seed)
    }

    fn hear_of(&mut self, solution: Assignment) {
        self.compete_with(&solution);
    }

    fn run(&mut self, work: u64, state: &mut State) -> Option<Finding> {
        let before = self.work();
        let found = self.run(work);
        state.charge(self.work() - before);
        found.map(Into::into)
    }
}

/// Two first schedules: one from a priority rule, and one from a dive that always starts the task which can start
/// first. The dive is slower, but it knows every constraint, so it is only made if there is still no solution.
pub(super) struct FirstSchedule {
    structure: Arc<Structure>,
    attempts: u8,
}

impl Technique for FirstSchedule {
    type Settings = ();
    const SHARES: (f64, f64) = (1.0, 1.0);
    const TRIAL: u64 = 1;

    fn new(structure: Arc<Structure>, (): &(), _: u64) -> Option<Self> {
        (structure.starts().len() > 0).then_some(Self { structure, attempts: 0 })
    }

    fn is_done(&self) -> bool {
        self.attempts >= 2
    }

    fn hear_of(&mut self, _: Assignment) {}

    fn run(&mut self, work: u64, state: &mut State) -> Option<Finding> {
        self.attempts += 1;
        if self.attempts == 1
            && let Some((starts, own)) = serial_schedule(&self.structure)
        {
            state.charge(own.max(work));
            return Some(starts.into());
        }
        let is_wanted = self.attempts == 1 || !state.has_solution();
        self.attempts = 2;
        is_wanted.then(|| Finding { values: Vec::new(), starts: self.structure.starts().collect() })
    }
}

/// Rounds of large neighbourhood search, each with a solver of its own.
pub(super) struct Rounds {
    structure: Arc<Structure>,
    neighborhoods: LargeNeighborhoods,
}

/// The work that a round's search may take at first. It grows by as much again for so many rounds without a gain.
const ROUND_WORK: u64 = 400_000;
const STALLED_ROUNDS: u64 = 100;

impl Technique for Rounds {
    type Settings = Vec<Pattern>;
    const SHARES: (f64, f64) = (0.25, 4.0);
    const TRIAL: u64 = 30_000_000;

    fn new(structure: Arc<Structure>, patterns: &Vec<Pattern>, seed: u64) -> Option<Self> {
        Some(Self { neighborhoods: LargeNeighborhoods::new(Arc::clone(&structure), patterns, seed)?, structure })
    }

    fn is_wanted(state: &State) -> bool {
        state.best().is_some()
    }

    fn hear_of(&mut self, solution: Assignment) {
        self.neighborhoods.start_from(solution);
    }

    fn run(&mut self, work: u64, state: &mut State) -> Option<Finding> {
        let Some((_, before)) = self.neighborhoods.best() else {
            state.charge(work);
            return None;
        };
        let (round, stalled) = (self.neighborhoods.open(), self.neighborhoods.stalled_rounds());
        let limit = (ROUND_WORK + round.work()) * (STALLED_ROUNDS + stalled) / STALLED_ROUNDS;
        let result = round::solve(&round, limit, state.random_below(u64::MAX), state.stop_flag());
        state.charge(round.work() + result.work);
        self.neighborhoods.close(round, &result);
        let (solution, _) = self.neighborhoods.best().filter(|&(_, value)| value < before)?;
        state.charge(self.structure.decisions().len() as u64);
        Some(self.structure.decisions().map(|var| (var, solution.get(var))).collect::<Vec<_>>().into())
    }
}
