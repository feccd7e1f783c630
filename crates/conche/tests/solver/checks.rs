//! No solution that breaks the model reaches a user, whatever a propagator does.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use conche::engine::{Conflict, Context, IntView, Propagator, Setup, Status as Run, Trigger};
use conche::search::{Phase, State, Step};
use conche::{Branching, Constraint, Error, IntVar, Model, Options, Portfolio, Status, ValueOrder, VarOrder};

use crate::agreement::LEARNERS;

/// Meant to be `x < y`, but lets the two be equal when they are 2.
struct AlmostLess(IntView, IntView);

impl Propagator for AlmostLess {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&[self.0, self.1], Trigger::Fixed);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Run, Conflict> {
        match (cx.value(self.0), cx.value(self.1)) {
            (Some(x), Some(y)) if x >= y && (x, y) != (2, 2) => Err(cx.fail(0)),
            _ => Ok(Run::Fixpoint),
        }
    }
}

fn almost_less(x: IntVar, y: IntVar) -> Constraint {
    Constraint::custom("less", [x, y], |poster, v, _| poster.add(AlmostLess(v[0], v[1])), |v| v[0] < v[1])
}

fn pair() -> (Model, IntVar, IntVar) {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 0..=3), model.int("y", 0..=3));
    model.branch(Branching::new([x, y], VarOrder::Input, ValueOrder::Min));
    (model, x, y)
}

fn assert_names_the_constraint(error: &Error) {
    assert!(matches!(error, Error::Constraint { name, .. } if name == "order"), "{error:?}");
    assert!(error.to_string().contains("[x, y]"), "{error}");
}

#[test]
fn a_wrong_propagator_ends_a_listing_with_an_error_that_names_its_constraint() {
    for learner in LEARNERS {
        let (mut model, x, y) = pair();
        model.post_named("order", almost_less(x, y));
        let mut solver = model.solver_with(Options::new().learner(learner)).unwrap();
        let monitored = Arc::new(AtomicU64::new(0));
        let count = Arc::clone(&monitored);
        solver.add_monitor(move |phase, step, _: &State| {
            count.fetch_add(u64::from((phase, step) == (Phase::After, Step::Solution)), Ordering::Relaxed);
        });
        let found: Vec<_> = solver.solutions().map(|solution| (solution[x], solution[y])).collect();
        assert_eq!(found, [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3)]);
        assert_eq!((solver.status(), monitored.load(Ordering::Relaxed)), (Status::Faulty, 5));
        assert_names_the_constraint(solver.error().unwrap());

        // The solver is still of use.
        solver.post(y.ne(2)).unwrap();
        assert_eq!((solver.solutions().count(), solver.status(), solver.error()), (4, Status::Complete, None));
    }
}

#[test]
fn a_wrong_optimum_is_not_given_out() {
    let (mut model, x, y) = pair();
    model.post_named("order", almost_less(x, y));
    model.maximize(x - y);
    let answer = model.solver().unwrap().solve();
    assert_eq!((answer.status, answer.solution.unwrap().objective()), (Status::Faulty, Some(-1)));
    assert_names_the_constraint(&Portfolio::new(&model, Options::new(), 2).solve().unwrap_err());
}

#[test]
fn the_threads_of_a_listing_check_too() {
    let (mut model, x, y) = pair();
    model.post_named("order", almost_less(x, y));
    let outcome = Portfolio::new(&model, Options::new(), 2).for_each(|solution| {
        assert!(solution[x] < solution[y]);
        ControlFlow::Continue(())
    });
    assert_names_the_constraint(&outcome.unwrap_err());
}

#[test]
fn later_constraints_and_assumptions_are_checked_too() {
    let (model, x, y) = pair();
    let mut solver = model.solver().unwrap();
    solver.push();
    solver.post_named("order", almost_less(x, y)).unwrap();
    assert_eq!(solver.solutions().count(), 5);
    assert_names_the_constraint(solver.error().unwrap());
    solver.pop();
    solver.assume([almost_less(x, y), x.eq(2), y.eq(2)]).unwrap();
    assert!(solver.solve().solution.is_none());
    assert!(solver.error().unwrap().to_string().starts_with("assumption #0"));
}

#[test]
fn occurrence_counts_the_constraints_of_the_model() {
    // Both constraints become clauses, so no variable is in any propagator.
    let mut model = Model::new();
    let (a, b, c) = (model.int("a", 0..=1), model.int("b", 0..=1), model.int("c", 0..=1));
    model.post((a + c).le(1));
    model.post((b + c).le(1));
    for order in [VarOrder::Occurrence, VarOrder::MostConstrained] {
        let plain = Branching::new([a, b, c], order, ValueOrder::Max);
        for branching in [plain.clone(), plain.last_conflict()] {
            model.branch(branching);
            let solution = model.solver().unwrap().solve().solution.unwrap();
            assert_eq!([a, b, c].map(|x| solution[x]), [0, 0, 1]);
        }
    }
}
