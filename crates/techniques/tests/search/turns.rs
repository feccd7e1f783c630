//! How free search shares out its work, and the account that it gives of that.

use std::sync::Arc;

use conche_engine::{Engine, IntView};
use conche_portfolio::{Budget, Candidate, FreeSearch, Info, Shared, Technique, Turn};
use conche_search::learn::ClauseLearning;
use conche_search::moves::{DepthFirst, Move};
use conche_search::strategy::{Brancher, Sequence, ValueOrder, VarOrder};
use conche_search::{DeadEnd, Goal, Heuristic, Outcome, Search, State, Verdict};
use conche_techniques::{BuiltIn, Lineup};

/// Before each restart it has one step that is longer than free search waits before a pause.
#[derive(Clone)]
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

impl Technique for StepThenRestart {
    fn info(&self) -> Info {
        Info::new("long").budget(Budget::steady(1.0))
    }

    fn turn(&mut self, _: &mut Shared<'_>, _: u64) -> Turn {
        Turn::Search
    }

    fn mover(&mut self) -> Option<&mut dyn Move> {
        Some(self)
    }
}

/// A technique whose turns are those of a function.
#[derive(Clone)]
struct Scripted(Info, fn(&mut Shared<'_>, u64) -> Turn);

impl Technique for Scripted {
    fn info(&self) -> Info {
        self.0
    }

    fn turn(&mut self, shared: &mut Shared<'_>, work: u64) -> Turn {
        self.1(shared, work)
    }
}

/// It takes all the work that it is offered, and finds nothing.
fn futile(name: &'static str, budget: Budget) -> Scripted {
    Scripted(Info::new(name).budget(budget), |shared, work| {
        shared.charge(work);
        Turn::Worked
    })
}

fn with(free: FreeSearch, technique: impl Technique + Clone + 'static) -> FreeSearch {
    free.with(move |_| Some(Box::new(technique.clone())))
}

fn work_of(search: &Search, name: &str) -> Option<u64> {
    search.state().history().accounts.iter().find(|account| account.technique == name).map(|account| account.work)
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
    let free = Lineup::new(Arc::new(move || Heuristic::Classic.strategy(holes.clone())))
        .free_search([BuiltIn::ModelSearch, BuiltIn::ConflictDriven]);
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
    let mut search =
        pigeonhole(8, |free| with(with(free, StepThenRestart(false)), futile("futile", Budget::steady(1.0))));
    assert_eq!((finish(&mut search), search.state().best()), (Outcome::Exhausted, Some(8)));
}

#[test]
fn the_history_accounts_for_all_the_work_and_all_the_solutions() {
    let mut search = pigeonhole(8, |free| with(free, StepThenRestart(false)));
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
fn work_follows_the_shares_and_a_share_fades_without_gains() {
    let fading = Budget { least: 0.01, most: 2.0, trial: 10_000, delay: 0 };
    let techniques = [futile("one", Budget::steady(1.0)), futile("two", Budget::steady(2.0)), futile("fading", fading)];
    let mut search = pigeonhole(9, |free| techniques.into_iter().fold(free, with));
    assert_eq!((finish(&mut search), search.state().best()), (Outcome::Exhausted, Some(9)));
    let [one, two, fading] = ["one", "two", "fading"].map(|name| work_of(&search, name).unwrap() as f64);
    assert!((1.9..2.1).contains(&(two / one)) && fading < 0.1 * one, "{one} {two} {fading}");
}

#[test]
fn a_technique_with_nothing_to_work_on_takes_nothing() {
    let info = |name| Info::new(name).budget(Budget::steady(100.0));
    let late = futile("late", Budget { delay: u64::MAX, ..Budget::steady(100.0) });
    let techniques = [Scripted(info("idle"), |_, _| Turn::Idle), Scripted(info("done"), |_, _| Turn::Done), late];
    let mut searches = [pigeonhole(7, |free| techniques.into_iter().fold(free, with)), pigeonhole(7, |free| free)];
    let [with_them, without] = searches.each_mut().map(|search| (finish(search), search.state().work()));
    assert_eq!(with_them, without);
    assert_eq!(["idle", "done", "late"].map(|name| work_of(&searches[0], name)), [None; 3]);
}

#[test]
fn shares_that_are_zero_or_out_of_order_do_no_harm() {
    for (least, most) in [(0.0, 1.0), (0.0, 0.0), (2.0, 1.0), (f64::NAN, f64::NAN)] {
        let mut search =
            pigeonhole(7, |free| with(free, futile("futile", Budget { least, most, ..Budget::default() })));
        assert_eq!((finish(&mut search), search.state().best()), (Outcome::Exhausted, Some(7)), "{least} {most}");
    }
}

#[test]
fn a_goal_that_ends_at_a_proposal_leaves_no_open_variable_to_the_next() {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let (x, _) = (poster.new_int(0..=2), poster.new_int(0..=2));
    let least_first = move || Sequence::new().then(Brancher::new([x], VarOrder::DomWDeg, ValueOrder::Min));
    let insistent = Scripted(Info::new("insistent"), |_, _| Turn::Propose(Candidate::default()));
    let mut search = Search::new(engine);
    search.set_move(Box::new(with(FreeSearch::new(Arc::new(least_first)), insistent)));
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
