//! Workers that take turns on one thread, so that each test has one schedule.

use std::sync::Arc;

use conche_engine::Atom;
use conche_portfolio::threads::{Exchange, SubproblemQueue, Worker, split};
use conche_search::{Exploration, Goal, Heuristic, Limits, Outcome, Search, Verdict};

use crate::problem::{Problem, Values};

fn subproblems(problem: &Problem) -> Vec<Vec<Atom>> {
    let mut parts = split(&mut problem.search(), &problem.xs, 7, Limits::new());
    parts.sort_by_key(|ranges| ranges.first().map(|(_, range)| *range.start()));
    let ends = |(place, range): (usize, std::ops::RangeInclusive<i64>)| {
        [problem.xs[place].ge(*range.start()), problem.xs[place].le(*range.end())]
    };
    parts.into_iter().map(|ranges| ranges.into_iter().flat_map(ends).collect()).collect()
}

/// Lets `searches` have three nodes each in turn. Returns all that they found, and whether each ended with a proof.
fn take_turns(problem: &Problem, mut searches: Vec<Search>) -> (Vec<Values>, bool) {
    let (mut found, mut is_proved) = (Vec::new(), true);
    searches.iter_mut().for_each(|search| search.begin(Goal::satisfy().last()));
    while !searches.is_empty() {
        searches.retain_mut(|search| {
            search.set_limits(Limits::new().nodes(3));
            let (solutions, outcome) = problem.list(search);
            found.extend(solutions);
            is_proved &= outcome != Outcome::Inconclusive;
            outcome == Outcome::LimitReached
        });
    }
    found.sort_unstable();
    (found, is_proved)
}

#[test]
fn workers_on_a_queue_list_each_solution_once() {
    for problem in Problem::each(5) {
        let (subproblems, taken) = (subproblems(&problem), Arc::default());
        let worker = |_| {
            let mut search = problem.search();
            search.set_move(Box::new(SubproblemQueue::new(problem.mover(), subproblems.clone(), Arc::clone(&taken))));
            search
        };
        let listed = take_turns(&problem, (0..3).map(worker).collect());
        assert_eq!(listed, (problem.solutions.clone(), true), "{}", problem.seed);
    }
}

#[test]
fn a_queue_proves_nothing_if_its_move_misses_a_solution() {
    let mut incomplete = 0;
    for problem in Problem::each(5) {
        let greedy = Exploration::LimitedDiscrepancy(Some(0)).mover(Heuristic::Classic.strategy(problem.xs.into()));
        let mut search = problem.search();
        search.set_move(Box::new(SubproblemQueue::new(greedy, subproblems(&problem), Arc::default())));
        let (found, is_proved) = take_turns(&problem, vec![search]);
        assert!(!is_proved || found == problem.solutions, "{}", problem.seed);
        incomplete += usize::from(found != problem.solutions);
    }
    assert!(incomplete > 30, "{incomplete}");
}

#[test]
fn what_follows_from_a_skipped_leaf_is_not_shared() {
    for problem in Problem::each(2) {
        let exchange = Arc::new(Exchange::default());
        let [mut skipper, mut lister] = [0, 1].map(|index| {
            let mut search = problem.search();
            let common = search.state().var_count();
            let worker = Worker::new(Arc::clone(&exchange), index, search.state(), common, |own| Box::new(own));
            search.set_learner(Box::new(worker));
            search.begin(Goal::satisfy().last());
            search
        });
        assert_ne!(skipper.advance(|_| Verdict::Skip), Outcome::Solution);
        assert_eq!(problem.list(&mut lister), (problem.solutions.clone(), Outcome::Exhausted), "{}", problem.seed);
    }
}
