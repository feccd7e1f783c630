//! A free search whose first solution is the best, and which then needs much work for the proof.

use std::sync::{Arc, mpsc};

use conche_engine::{Conflict, Context, Engine, IntView, Propagator, Setup, Status, Trigger};
use conche_portfolio::FreeSearch;
use conche_search::learn::ClauseLearning;
use conche_search::{Goal, Heuristic, Outcome, Phase, Search, State, Step, Verdict};
use conche_techniques::{BuiltIn, Emphasis, Lineup};

/// Work without a better solution, by which the neighbourhoods are well past their trial.
const STALL: u64 = 20_000_000;

/// Prunes nothing, and charges as if it were dear. That brings the stall within the reach of a quick test.
struct Dear(Vec<IntView>);

impl Propagator for Dear {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.0, Trigger::Domain);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(4_000);
        Ok(Status::Fixpoint)
    }
}

/// One pigeon too many, unless a spare hole is paid for at this `price`. Gives the pigeons and the cost.
fn pigeonhole(holes: i64, price: i64) -> (Engine, Vec<IntView>, IntView) {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let pigeons: Vec<IntView> = (0..=holes).map(|_| poster.new_int(0..=holes)).collect();
    let cost = poster.new_int(0..=price);
    for (place, pigeon) in pigeons.iter().enumerate() {
        poster.clause([pigeon.ne(0), cost.ge(price)]);
        for other in &pigeons[..place] {
            (0..=holes).for_each(|hole| poster.clause([pigeon.ne(hole), other.ne(hole)]));
        }
    }
    (engine, pigeons, cost)
}

fn free_search(pigeons: &[IntView], decisions: &[IntView], emphasis: Emphasis) -> Box<FreeSearch> {
    let pigeons = pigeons.to_vec();
    let mut lineup = Lineup::new(Arc::new(move || Heuristic::Classic.strategy(pigeons.clone())));
    lineup.decisions = decisions.to_vec();
    lineup.emphasis = emphasis;
    Box::new(lineup.free_search([BuiltIn::ModelSearch, BuiltIn::ConflictDriven, BuiltIn::VariableLns]))
}

#[test]
fn a_stalled_search_turns_from_neighbourhoods_to_the_proof() {
    const HOLES: i64 = 8;

    let (mut engine, pigeons, cost) = pigeonhole(HOLES, 1);
    engine.poster().add(Dear(pigeons.clone()));

    let (mut search, (sender, failures)) = (Search::new(engine), mpsc::channel());
    search.set_move(free_search(&pigeons, &pigeons, Emphasis::Improving));
    search.set_learner(Box::new(ClauseLearning::new()));
    search.add_monitor(Box::new(move |phase, step, state: &State| {
        if (phase, step) == (Phase::Before, Step::Contradiction) {
            sender.send((state.work() > STALL, state.pinned().len() > state.base())).unwrap();
        }
    }));
    search.begin(Goal::minimize(cost));
    assert_eq!(
        [search.advance(Verdict::accept), search.advance(Verdict::accept)],
        [Outcome::Solution, Outcome::Exhausted]
    );
    assert_eq!((search.state().best(), search.state().bound()), (Some(1), Some(1)));

    let failures: Vec<(bool, bool)> = failures.try_iter().collect();
    let [before, after] = [false, true].map(|has_stalled| {
        let period = failures.iter().filter(|failure| failure.0 == has_stalled);
        assert!(period.clone().count() > 1000, "the proof is too short to tell");
        period.clone().filter(|failure| failure.1).count() as f64 / period.count() as f64
    });
    assert!(after < 0.7 * before, "neighbourhoods have {before} of the failures before the stall, and {after} after");
}

#[test]
fn an_improver_leaps_and_still_proves_the_optimum() {
    const PRICE: i64 = 1000;

    for (emphasis, leaps) in [(Emphasis::Improving, true), (Emphasis::Balanced, false)] {
        let (engine, pigeons, cost) = pigeonhole(8, PRICE);
        let (mut search, (sender, steps)) = (Search::new(engine), mpsc::channel());
        search.set_move(free_search(&pigeons, &[], emphasis));
        search.set_learner(Box::new(ClauseLearning::new()));
        search.add_monitor(Box::new(move |_, _, state: &State| {
            assert!(state.bound() <= Some(PRICE));
            if state.pinned().iter().any(|atom| atom.implies(cost.le(PRICE - PRICE / 20))) {
                sender.send(()).unwrap();
            }
        }));
        search.begin(Goal::minimize(cost));
        assert_eq!(
            [search.advance(Verdict::accept), search.advance(Verdict::accept)],
            [Outcome::Solution, Outcome::Exhausted]
        );
        assert_eq!((search.state().best(), search.state().bound()), (Some(PRICE), Some(PRICE)));
        assert_eq!(steps.try_recv().is_ok(), leaps, "{emphasis:?}");
    }
}

#[test]
fn an_improver_proves_the_optimum_of_an_objective_without_a_bound() {
    let (mut engine, pigeons, price) = pigeonhole(8, 1);
    let cost = engine.poster().new_int(..=-1);
    engine.poster().clause([price.le(0), cost.ge(-1)]);
    let mut search = Search::new(engine);
    search.set_move(free_search(&pigeons, &[], Emphasis::Improving));
    search.set_learner(Box::new(ClauseLearning::new()));
    search.begin(Goal::minimize(cost));
    assert_eq!(
        [search.advance(Verdict::accept), search.advance(Verdict::accept)],
        [Outcome::Solution, Outcome::Exhausted]
    );
    assert_eq!(search.state().best(), Some(-1));
}
