//! The stop flag, and the limits on time and memory: in a search, in a propagation and while a solver is built.

use std::thread;
use std::time::Duration;

use conche::constraints::all_different;
use conche::engine::{self, Conflict, Context, IntView, Propagator, Setup, Trigger};
use conche::search::State;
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
fn a_criterion_sees_every_count() {
    let limits = Limits::new().when(|statistics| statistics.work > 0 && statistics.propagations > 0);
    assert_eq!(
        weighted_digits().solver_with(Options::new().limits(limits)).unwrap().solve().status,
        Status::LimitReached
    );
}

/// A model whose build calls `act` on the way.
fn acting_in_the_build(act: impl Fn() + Send + Sync + 'static) -> Model {
    let mut model = weighted_digits();
    let x = model.int("x", 0..=1);
    model.post(Constraint::custom("act", [x], move |_, _, _| act(), |_| true));
    model
}

#[test]
fn a_build_obeys_the_stop_flag_and_leaves_it_raised() {
    let stop = StopFlag::default();
    let raised = stop.clone();
    let model = acting_in_the_build(move || raised.raise());
    assert_eq!(model.solver_with(Options::new().stop_flag(stop.clone())).err(), Some(Error::Interrupted));
    assert!(stop.is_raised());
}

#[test]
fn a_build_obeys_the_time_limit() {
    let model = acting_in_the_build(|| thread::sleep(Duration::from_millis(150)));
    let options = Options::new().limits(Limits::new().time(Duration::from_millis(120)));
    assert_eq!(model.solver_with(options.clone()).err(), Some(Error::OutOfTime));
    assert_eq!(Portfolio::new(&model, options, 2).solve().unwrap().status, Status::LimitReached);
}

#[test]
fn one_flag_stops_every_solver_that_shares_it_until_its_user_lowers_it() {
    let model = weighted_digits();
    let mut first = model.solver().unwrap();
    let stop = first.stop_flag();
    let options = Options::new().stop_flag(stop.clone());
    let mut second = model.solver_with(options.clone()).unwrap();

    stop.raise();
    for solver in [&mut first, &mut second] {
        assert_eq!(solver.solve().status, Status::Interrupted);
        assert_eq!(solver.minimal_conflict().unwrap().status, Status::Interrupted);
        solver.propagate([]).unwrap();
    }
    assert!(second.resume().next().is_none());
    assert_eq!(Portfolio::new(&model, options.clone(), 2).solve().unwrap().status, Status::Interrupted);
    assert_eq!(model.split(4, options).unwrap().len(), 1);
    assert!(stop.is_raised());

    stop.lower();
    for solver in [&mut first, &mut second] {
        assert_eq!(solver.solve().solution.unwrap().objective(), Some(80));
    }
}

#[test]
fn a_time_limit_does_not_raise_the_flag() {
    let mut solver = weighted_digits().solver().unwrap();
    let stop = solver.stop_flag();
    solver.set_limits(Limits::new().time(Duration::from_millis(1)));
    solver.add_monitor(move |_, _, _: &State| {
        thread::sleep(Duration::from_millis(2));
        assert!(!stop.is_raised());
    });
    assert_eq!(solver.solve().status, Status::LimitReached);
}

/// Raises a bound by one in each run, and keeps a megabyte for it.
struct Hoarder(IntView, Vec<Vec<u8>>);

impl Propagator for Hoarder {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on(self.0, Trigger::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<engine::Status, Conflict> {
        self.1.push(vec![1; 1 << 20]);
        cx.set_min(self.0, cx.min(self.0) + 1, 0)?;
        Ok(engine::Status::Again)
    }
}

#[test]
fn the_memory_limit_ends_a_propagation() {
    // Without the limit, the propagation takes two gigabytes and then fails.
    let mut model = Model::new();
    let x = model.int("x", 0..=2000);
    model.post(Constraint::custom("hoard", [x], |cx, views, _| cx.add(Hoarder(views[0], Vec::new())), |_| false));
    let mut solver = model.solver().unwrap();
    let resident = memory_stats::memory_stats().unwrap().physical_mem as u64;
    solver.set_limits(Limits::new().memory(resident + (100 << 20)));
    assert_eq!(solver.solve().status, Status::OutOfMemory);
}
