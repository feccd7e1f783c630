//! What the judge of a leaf says, under each move and learner.

use conche_engine::{Atom, Engine};
use conche_search::{Goal, Outcome, Verdict};

use crate::problem::{Problem, Values};

fn is_even(values: &Values) -> bool {
    values.iter().sum::<i64>() % 2 == 0
}

#[test]
fn a_skipped_leaf_costs_the_proof_and_no_other_solution() {
    for problem in Problem::each(5) {
        let mut search = problem.search();
        search.begin(Goal::satisfy());
        let judge =
            |engine: &mut Engine| if is_even(&problem.values(engine)) { Verdict::Accept } else { Verdict::Skip };
        let wanted = problem.solutions_where(is_even);
        let outcome = if wanted == problem.solutions { Outcome::Exhausted } else { Outcome::Inconclusive };
        assert_eq!(problem.list_with(&mut search, judge), (wanted, outcome), "{}", problem.seed);

        search.begin(Goal::satisfy());
        assert_eq!(problem.list(&mut search), (problem.solutions.clone(), Outcome::Exhausted), "{}", problem.seed);
    }
}

#[test]
fn an_optimum_is_proved_only_if_no_skipped_leaf_is_better() {
    let mut proofs_after_skips = 0;
    for problem in Problem::each(5) {
        let (mut search, mut least_skipped) = (problem.search(), i64::MAX);
        search.begin(Goal::minimize(problem.xs[4]).last());
        let (_, outcome) = problem.list_with(&mut search, |engine| {
            let values = problem.values(engine);
            if is_even(&values) {
                return Verdict::Accept;
            }
            least_skipped = least_skipped.min(values[4]);
            Verdict::Skip
        });
        let least = |solutions: &[Values]| solutions.iter().map(|values| values[4]).min();
        let (accepted, optimum) = (least(&problem.solutions_where(is_even)), least(&problem.solutions));
        assert_eq!(search.state().best(), accepted, "{}", problem.seed);
        assert_eq!(outcome == Outcome::Exhausted, accepted == optimum, "{}", problem.seed);
        assert!(optimum.is_none() || search.state().bound() <= optimum, "{}", problem.seed);
        proofs_after_skips += usize::from(outcome == Outcome::Exhausted && least_skipped < i64::MAX);
    }
    assert!(proofs_after_skips > 20, "{proofs_after_skips}");
}

#[test]
fn a_leaf_that_is_put_off_comes_back() {
    for problem in Problem::each(5) {
        let (mut search, mut leaves) = (problem.search(), 0);
        search.begin(Goal::satisfy());
        let listed = problem.list_with(&mut search, |engine| {
            leaves += 1;
            if leaves % 3 != 1 {
                return Verdict::Accept;
            }
            // As a judge does when a stop cuts its work short.
            engine.decide(Atom::TRUE);
            Verdict::Branch(Atom::TRUE)
        });
        assert_eq!(listed, (problem.solutions.clone(), Outcome::Exhausted), "{}", problem.seed);
    }
}

#[test]
fn an_aborted_leaf_is_no_solution() {
    for problem in Problem::each(1) {
        let mut search = problem.search();
        search.begin(Goal::minimize(problem.xs[0]));
        let outcome = if problem.solutions.is_empty() { Outcome::Exhausted } else { Outcome::Aborted };
        assert_eq!(
            [search.advance(|_| Verdict::Abort), search.advance(Verdict::accept)],
            [outcome; 2],
            "{}",
            problem.seed
        );
        assert_eq!((search.state().solutions(), search.state().best()), (0, None), "{}", problem.seed);
    }
}
