//! Each move under each learner, against brute force.

use std::collections::BTreeSet;

use conche_engine::{Engine, FAR};
use conche_search::learn::ClauseLearning;
use conche_search::moves::{BestFirst, DepthFirst};
use conche_search::strategy::{Brancher, ValueOrder, VarOrder};
use conche_search::{Goal, Limits, Outcome, Search, Verdict};

use crate::problem::Problem;

#[test]
fn each_solution_is_listed_once() {
    let mut without_solution = 0;
    for problem in Problem::each(10) {
        let mut search = problem.search();
        // The first goal must leave nothing behind.
        for goal in [Goal::satisfy(), Goal::satisfy().last()] {
            search.begin(goal);
            assert_eq!(problem.list(&mut search), (problem.solutions.clone(), Outcome::Exhausted), "{}", problem.seed);
        }
        without_solution += usize::from(problem.solutions.is_empty());
    }
    assert!((10..150).contains(&without_solution), "{without_solution} of 300 have no solution");
}

#[test]
fn projected_solutions_differ_on_the_projection() {
    for problem in Problem::each(5) {
        let mut search = problem.search();
        search.begin(Goal::satisfy().projected_on(problem.xs[..2].iter().map(|x| x.var())));
        let (found, outcome) = problem.list(&mut search);
        let wanted: BTreeSet<_> = problem.solutions.iter().map(|values| &values[..2]).collect();
        assert!(found.iter().map(|values| &values[..2]).eq(wanted), "{}", problem.seed);
        assert_eq!(outcome, Outcome::Exhausted, "{}", problem.seed);
    }
}

#[test]
fn the_optimum_is_proved_and_the_bound_never_passes_it() {
    for problem in Problem::each(5) {
        let (mut search, optimum) = (problem.search(), problem.solutions.iter().map(|values| -values[4]).min());
        search.begin(Goal::minimize(-problem.xs[4]));
        let outcome = loop {
            search.set_limits(Limits::new().nodes(2));
            let outcome = search.advance(Verdict::accept);
            assert!(optimum.is_none() || search.state().bound() <= optimum, "{}", problem.seed);
            if !matches!(outcome, Outcome::Solution | Outcome::LimitReached) {
                break outcome;
            }
        };
        assert_eq!((outcome, search.state().best()), (Outcome::Exhausted, optimum), "{}", problem.seed);
    }
}

#[test]
fn the_assumptions_that_are_blamed_allow_no_solution() {
    let mut refuted = 0;
    for problem in Problem::each(5) {
        let (mut search, [a, b, c, ..]) = (problem.search(), problem.xs);
        let under = |atoms: &[_]| problem.solutions_where(|values| atoms.iter().all(|&it| problem.accepts(it, values)));
        for assumed in [[a.ge(2), b.le(1), c.ne(0)], [c.eq(1), a.le(0), b.ge(3)]] {
            search.begin(Goal::satisfy().assuming(assumed));
            assert_eq!(problem.list(&mut search), (under(&assumed), Outcome::Exhausted), "{}", problem.seed);
            if under(&assumed).is_empty() {
                let blamed = search.failed_assumptions();
                assert!(
                    blamed.iter().all(|atom| assumed.contains(atom)) && under(blamed).is_empty(),
                    "{}",
                    problem.seed
                );
                refuted += 1;
            }
        }
    }
    assert!(refuted > 50, "{refuted}");
}

#[test]
fn a_domain_at_the_border_of_the_unbounded_ones_has_a_solution() {
    for (near, sign) in (FAR / 2 - 3..=FAR / 2 + 3).flat_map(|near| [(near, 1), (near, -1)]) {
        for order in [ValueOrder::Min, ValueOrder::Max] {
            let mut engine = Engine::new();
            let x = engine.poster().new_int(if sign > 0 { near..=FAR } else { -FAR..=-near });
            let mut search = Search::new(engine);
            search.set_move(Box::new(DepthFirst::new(Brancher::new([x], VarOrder::Input, order))));
            search.set_limits(Limits::new().nodes(100));
            search.begin(Goal::satisfy());
            assert_eq!(search.advance(Verdict::accept), Outcome::Solution, "{near} {sign} {order:?}");
        }
    }
}

#[test]
fn no_node_is_open_once_a_goal_has_ended() {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let pigeons: Vec<_> = (0..5).map(|_| poster.new_int(1..=4)).collect();
    for (place, pigeon) in pigeons.iter().enumerate() {
        for (other, hole) in pigeons[..place].iter().flat_map(|other| (1..=4).map(move |hole| (other, hole))) {
            poster.clause([pigeon.ne(hole), other.ne(hole)]);
        }
    }
    let mut search = Search::new(engine);
    search.set_move(Box::new(BestFirst::new(Brancher::new(pigeons.clone(), VarOrder::Input, ValueOrder::Min))));
    search.set_learner(Box::new(ClauseLearning::new()));
    search.begin(Goal::minimize(pigeons[0]));
    assert_eq!((search.advance(Verdict::accept), search.state().statistics().open_nodes), (Outcome::Exhausted, 0));
}
