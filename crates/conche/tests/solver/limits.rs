//! The limit on memory, and stopping while a solver is built.

use conche::constraints::all_different;
use conche::{Constraint, Error, Limits, Model, Options, Portfolio, Status, StopFlag};

/// Its optimum is 9 * 4 + 8 * 3 + 7 * 2 + 6.
fn weighted_digits() -> Model {
    let mut model = Model::new();
    let digits = model.ints("digit", 4, 0..=9);
    model.post(all_different(&digits));
    model.maximize(4 * digits[0] + 3 * digits[1] + 2 * digits[2] + digits[3]);
    model
}

#[test]
fn a_search_stops_at_the_memory_limit_and_goes_on_under_a_higher_one() {
    let mut solver = weighted_digits().solver().unwrap();
    assert!(solver.solutions().next().is_some());
    solver.set_limits(Limits::new().memory(1));
    assert!(solver.resume().next().is_none());
    assert_eq!(solver.status(), Status::OutOfMemory);

    solver.set_limits(Limits::new().memory(u64::MAX));
    assert_eq!(solver.resume().last().and_then(|best| best.objective()), Some(80));
    assert_eq!(solver.status(), Status::Complete);
}

#[test]
fn the_memory_limit_holds_while_a_solver_is_built() {
    let (model, options) = (weighted_digits(), Options::new().limits(Limits::new().memory(1)));
    assert_eq!(model.solver_with(options.clone()).err(), Some(Error::OutOfMemory));
    assert_eq!(Portfolio::new(&model, options, 2).solve().unwrap().status, Status::OutOfMemory);
}

#[test]
fn a_build_is_interrupted_only_if_that_was_asked_for() {
    let (mut model, stop) = (weighted_digits(), StopFlag::default());
    let (raised, x) = (stop.clone(), model.int("x", 0..=1));
    // Posting this constraint raises the flag, in the middle of the build.
    model.post(Constraint::custom("stop", [x], move |_, _, _| raised.raise(), |_| true));
    let options = Options::new().stop_flag(stop.clone());

    assert_eq!(model.solver_with(options.clone().interruptible_build(true)).err(), Some(Error::Interrupted));
    assert!(!stop.is_raised());

    let mut solver = model.solver_with(options).unwrap();
    assert_eq!(solver.solve().status, Status::Interrupted);
    assert_eq!(solver.resume().last().and_then(|best| best.objective()), Some(80));
}
