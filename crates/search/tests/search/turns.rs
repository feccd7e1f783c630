//! How free search shares out its work, and the account that it gives of that.

use conche_engine::{Atom, Engine, IntView};
use conche_search::free::{Emphasis, FreeSearch, Proposer};
use conche_search::learn::ClauseLearning;
use conche_search::moves::Proposal;
use conche_search::moves::{DepthFirst, Move};
use conche_search::strategy::{Brancher, Sequence, ValueOrder, VarOrder};
use conche_search::{DeadEnd, Goal, Heuristic, Outcome, Search, State, Verdict};

/// Before each restart it has one step that is longer than free search waits before a pause.
struct StepThenRestart(bool);

impl Move for StepThenRestart {
    fn extend(&mut self, state: &mut State) -> bool {
        self.0 = !self.0;
        if self.0 {
            state.charge(5_000_000)
        } else {
            state.restart(state.base())
        }
        assert!(state.work() < 10_000_000_000, "the other moves get no turn");
        true
    }

    fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
        state.take_other_branch(dead_end)
    }
}

struct Idle;

impl Proposer for Idle {
    fn propose(&mut self, state: &mut State) -> Option<Proposal> {
        state.charge(1_000_000);
        None
    }

    fn hear(&mut self, _: &State, _: bool) {}
}

/// Proposes the same atoms again and again.
struct Insistent(Vec<Atom>);

impl Proposer for Insistent {
    fn propose(&mut self, _: &mut State) -> Option<Proposal> {
        Some(Proposal::new(self.0.clone(), Sequence::new()))
    }

    fn hear(&mut self, _: &State, _: bool) {}
}

/// The search for the fewest holes that these pigeons need, with what `extend` adds to free search.
fn pigeonhole(pigeons: i64, extend: impl FnOnce(FreeSearch) -> FreeSearch) -> Search {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let holes: Vec<IntView> = (0..pigeons).map(|_| poster.new_int(1..=2 * pigeons)).collect();
    let cost = poster.new_int(0..=2 * pigeons);
    for (place, pigeon) in holes.iter().enumerate() {
        for hole in 1..=2 * pigeons {
            poster.clause([pigeon.ne(hole), cost.ge(hole)]);
            holes[..place].iter().for_each(|other| poster.clause([pigeon.ne(hole), other.ne(hole)]));
        }
    }
    let free = FreeSearch::new(|| Heuristic::Classic.strategy(holes.clone()), &holes, None, Emphasis::Balanced);
    let mut search = Search::new(engine);
    search.set_move(Box::new(extend(free)));
    search.set_learner(Box::new(ClauseLearning::new()));
    search.begin(Goal::minimize(cost));
    search
}

fn finish(search: &mut Search) -> Outcome {
    std::iter::repeat_with(|| search.advance(Verdict::accept)).find(|&outcome| outcome != Outcome::Solution).unwrap()
}

#[test]
fn a_move_with_long_steps_does_not_keep_the_turn() {
    let shares = |_: &State| Some((1.0, 1.0));
    let mut search =
        pigeonhole(8, |free| free.with("long", StepThenRestart(false), shares).with_proposer("idle", Idle, shares));
    assert_eq!((finish(&mut search), search.state().best()), (Outcome::Exhausted, Some(8)));
}

#[test]
fn the_history_accounts_for_all_the_work_and_all_the_solutions() {
    let mut search = pigeonhole(8, |free| free.with("long", StepThenRestart(false), |_| Some((1.0, 1.0))));
    assert_eq!(finish(&mut search), Outcome::Exhausted);
    let (state, history) = (search.state(), search.state().history());
    assert_eq!(history.accounts.iter().map(|account| account.solutions).sum::<u64>(), state.solutions());
    assert!(state.work() - history.accounts.iter().map(|account| account.work).sum::<u64>() < 100);
    let long = history.accounts.iter().find(|account| account.technique == "long").unwrap();
    assert!(long.work >= 5_000_000 && long.solutions == 0);

    assert!(history.solutions.is_sorted_by(|earlier, later| earlier.value > later.value));
    assert!(history.bounds.is_sorted_by(|earlier, later| earlier.value < later.value));
    assert_eq!([&history.solutions, &history.bounds].map(|milestones| milestones.last().unwrap().value), [8, 8]);
}

#[test]
fn shares_that_are_zero_or_out_of_order_do_no_harm() {
    for shares in [(0.0, 1.0), (0.0, 0.0), (2.0, 1.0), (f64::NAN, f64::NAN)] {
        let mut search = pigeonhole(7, |free| free.with_proposer("idle", Idle, move |_| Some(shares)));
        assert_eq!((finish(&mut search), search.state().best()), (Outcome::Exhausted, Some(7)), "{shares:?}");
    }
}

#[test]
fn a_goal_that_ends_at_a_proposal_leaves_no_open_variable_to_the_next() {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let (x, y) = (poster.new_int(0..=2), poster.new_int(0..=2));
    let largest_first = || Sequence::new().then(Brancher::new([x], VarOrder::DomWDeg, ValueOrder::Max));
    let free = FreeSearch::new(largest_first, &[], None, Emphasis::Balanced);
    let mut search = Search::new(engine);
    search.set_move(Box::new(free.with_proposer("insistent", Insistent(vec![x.le(0), y.le(0)]), |_| Some((1.0, 1.0)))));
    search.begin(Goal::minimize(x));
    while search.state().best() != Some(0) {
        assert_eq!(search.advance(Verdict::accept), Outcome::Solution);
    }
    assert_eq!(search.state().history().solutions.last().unwrap().technique, "insistent");

    search.set_move(Box::new(DepthFirst::new(Sequence::new())));
    search.begin(Goal::satisfy());
    assert_eq!(
        std::iter::repeat_with(|| search.advance(Verdict::accept)).take_while(|&end| end == Outcome::Solution).count(),
        9
    );
}

#[test]
fn the_history_of_a_goal_without_a_solution_has_only_values_of_its_objective_for_bounds() {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let (cost, x, y) = (poster.new_ordinal(5, 10), poster.new_bool().atom(), poster.new_bool().atom());
    [[x, y], [x, !y], [!x, y], [!x, !y]].into_iter().for_each(|clause| poster.clause(clause));
    let mut search = Search::new(engine);
    search.begin(Goal::minimize(cost));
    assert_eq!(search.advance(Verdict::accept), Outcome::Exhausted);
    let bounds = search.state().history().bounds;
    assert!(!bounds.is_empty() && bounds.iter().all(|bound| (5..=10).contains(&bound.value)), "{bounds:?}");
}
