//! Rounds of large neighbourhood search on the structure of a model, each with a solver of its own.

use std::sync::Arc;

use conche_engine::{Engine, IntView, Interrupt};
use conche_local::{LargeNeighborhoods, Pattern, Round, RoundResult, SearchSpace};
use conche_lower::{Views, lower};
use conche_model::{Assignment, Kind};
use conche_portfolio::{FreeSearch, Strategies};
use conche_presolve::{Settings, presolve};
use conche_search::learn::ClauseLearning;
use conche_search::strategy::{Brancher, Hints, Sequence, ValueOrder, VarOrder};
use conche_search::{Goal, Limits, Outcome, Search, Verdict};

use super::searches::{LocalSearch, Values};
use crate::{BuiltIn, Emphasis, tree};

/// The work that a round's search may take at first. It grows by as much again for so many rounds without a gain.
const ROUND_WORK: u64 = 400_000;
const STALLED_ROUNDS: u64 = 100;
/// The work of presolving and lowering, for the model as a whole and for each of its variables and constraints.
const WORK_PER_MODEL: u64 = 5000;
const WORK_PER_ITEM: u64 = 100;
/// A global constraint costs this much more for each of its variables.
const WORK_PER_ARGUMENT: u64 = 40;
/// Every start of a schedule is in every round, and the other searches are not kept waiting for the first.
const DELAY_PER_START: u64 = 5000;
/// The work is compared with its limit after so many nodes.
const NODES_PER_LOOK: u64 = 16;

pub(super) struct Rounds {
    space: Arc<SearchSpace>,
    neighborhoods: LargeNeighborhoods,
    work: u64,
    seed: u64,
}

impl Rounds {
    pub(super) fn new(space: Arc<SearchSpace>, patterns: &[Pattern], seed: u64) -> Option<Self> {
        let neighborhoods = LargeNeighborhoods::new(Arc::clone(&space), patterns, seed)?;
        Some(Self { space, neighborhoods, work: 0, seed })
    }
}

impl LocalSearch for Rounds {
    const NEEDS_SOLUTION: bool = true;

    fn delay(&self) -> u64 {
        DELAY_PER_START * self.space.starts().len() as u64
    }

    fn hear_of(&mut self, solution: Assignment) {
        self.neighborhoods.start_from(solution);
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn run(&mut self, work: u64, interrupt: &Interrupt) -> Option<Values> {
        let Some((_, before)) = self.neighborhoods.best() else {
            self.work += work;
            return None;
        };
        let round = self.neighborhoods.open();
        let limit =
            (ROUND_WORK + round.work()) * (STALLED_ROUNDS + self.neighborhoods.stalled_rounds()) / STALLED_ROUNDS;
        let result = solve(&round, limit, self.seed.wrapping_add(self.work), interrupt);
        self.work += round.work() + result.work;
        self.neighborhoods.close(round, &result);
        let (solution, _) = self.neighborhoods.best().filter(|&(_, value)| value < before)?;
        self.work += self.space.decisions().len() as u64;
        Some(self.space.decisions().map(|var| (var, solution.get(var))).collect())
    }
}

/// The free search of a round, in which only its own strategy and conflict-driven search take turns.
fn two_runs(strategies: Strategies) -> FreeSearch {
    let (own, rest) = (Arc::clone(&strategies), Arc::clone(&strategies));
    let shortest = Emphasis::Balanced.shortest_run();
    FreeSearch::new(strategies)
        .with(move |_| Some(tree::model_search(BuiltIn::ModelSearch.info(0), own(), true, false)))
        .with(move |_| Some(tree::runs(BuiltIn::ConflictDriven.info(0), tree::by_conflicts(&rest), shortest, false)))
}

/// Searches `round` for about `limit` work. A model that cannot be lowered counts as too hard.
fn solve(round: &Round, limit: u64, seed: u64, interrupt: &Interrupt) -> RoundResult {
    let (model, mut result) = (round.model(), RoundResult::default());
    result.work = WORK_PER_MODEL + WORK_PER_ITEM * (model.var_count() + model.constraint_count()) as u64;
    for global in model.constraints().iter().filter(|kind| matches!(kind, Kind::Global { .. })) {
        global.for_each_var(|_| result.work += WORK_PER_ARGUMENT);
    }
    let Ok(reduced) = presolve(model, &Settings::default()) else { return result };
    let mut engine = Engine::new();
    *engine.interrupt_mut() = interrupt.clone();
    let Ok(mut bindings) = lower(&reduced, &mut engine) else { return result };
    let mut views = Views::new(engine.poster(), &mut bindings);
    let Some(Ok(objective)) = model.objective().map(|objective| views.int(objective.expr())) else { return result };

    let [starts, choices] = [round.starts(), round.choices()].map(|vars| {
        let views = vars.iter().map(|&var| views.var(var));
        views.collect::<Vec<IntView>>()
    });
    // The origin comes first, so that the search is guided by it.
    let decided = round.origin().filter(|(var, _)| model.variables()[var.index()].is_output && !round.accepts_equal());
    let hints: Vec<_> = decided.map(|(var, value)| (views.var(var), value)).collect();
    let values = if round.accepts_equal() { ValueOrder::Random } else { ValueOrder::Best };
    let strategy = move || {
        let hinted = Sequence::new().then(Hints::new(hints.iter().copied()));
        let chosen = hinted.then(Brancher::new(choices.clone(), VarOrder::DomWDeg, values));
        chosen.then(Brancher::new(starts.clone(), VarOrder::Smallest, ValueOrder::Min))
    };
    let mut search = Search::new(engine);
    search.set_seed(seed);
    search.set_learner(Box::new(ClauseLearning::new()));
    search.set_move(Box::new(two_runs(Arc::new(strategy))));
    search.begin(Goal::minimize(objective).last());

    let (mut found, mut solutions) = (Assignment::new(model), 0);
    while search.state().work() < limit {
        search.set_limits(Limits::new().nodes(NODES_PER_LOOK));
        match search.advance(Verdict::accept) {
            Outcome::Solution => {
                bindings.read(search.state(), &mut found);
                solutions += 1;
            }
            Outcome::LimitReached => {}
            Outcome::Interrupted | Outcome::OutOfMemory => break,
            _ => {
                result.is_exhausted = true;
                break;
            }
        }
    }
    result.work += search.state().work();
    if solutions > 0 {
        reduced.postsolve.apply(model, &mut found);
        result.solution = round.origin().any(|(var, value)| found.get(var) != value).then_some(found);
    }
    result
}
