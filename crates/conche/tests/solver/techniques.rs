//! Techniques of the user's own, favoured ones, and the answers that come before the engine has its constraints.

use std::collections::BTreeSet;

use conche::constraints::{Task, all_different, disjunctive};
use conche::expressions::sum;
use conche::portfolio::{Budget, Candidate, Info, Shared, Technique, Turn};
use conche::{BuiltIn, Error, IntVar, Limits, Model, Options, OptionsError, RealExpr, Restarts, Status};

/// Proposes its candidates, the last first.
#[derive(Clone)]
struct Script(Vec<Vec<(IntVar, i64)>>);

impl Technique for Script {
    fn info(&self) -> Info {
        Info::new("script").budget(Budget::steady(1000.0))
    }

    fn turn(&mut self, _: &mut Shared<'_>, _: u64) -> Turn {
        self.0.pop().map_or(Turn::Done, |values| Turn::Propose(Candidate::new(values)))
    }
}

fn queens(count: usize) -> (Model, Vec<IntVar>) {
    let mut model = Model::new();
    let rows = model.ints("queen", count, 0..count as i64);
    for slope in [-1, 0, 1] {
        model.post(all_different(rows.iter().zip(0..).map(|(&row, column)| row + slope * column)));
    }
    (model, rows)
}

/// Five-colourings of a ring, with the least sum of colours. An odd ring needs one vertex of colour 2.
fn ring(count: usize) -> (Model, Vec<IntVar>, i64) {
    let mut model = Model::new();
    let colours = model.ints("colour", count, 0..=4);
    for (place, colour) in colours.iter().enumerate() {
        model.post(colour.ne(colours[(place + 1) % count]));
    }
    model.minimize(sum(&colours));
    (model, colours, count as i64 / 2 + 2)
}

/// Such a favourite starts before the constraints are posted, on a model of any size.
fn early() -> Options {
    Options::new().favor(BuiltIn::FeasibilityJump)
}

#[test]
fn bad_candidates_change_no_answer() {
    let (model, rows) = queens(8);
    let foreign = Model::new().int("foreign", 0..=9);
    let bad = [
        vec![(foreign, 1)],
        vec![(rows[0], i64::MIN)],
        vec![(rows[0], 1), (rows[1], 1)],
        vec![(rows[0], 1), (rows[0], 2)],
    ];
    let twice = vec![rows.iter().copied().zip([0, 4, 7, 5, 2, 6, 1, 3]).collect(); 2];
    for options in [Options::new(), early()] {
        let script = Script([twice.clone(), bad.to_vec()].concat());
        let mut solver = model.solver_with(options.technique(move |_| Some(Box::new(script.clone())))).unwrap();
        let all: Vec<Vec<i64>> = solver.solutions().map(|it| rows.iter().map(|&row| it[row]).collect()).collect();
        assert_eq!((all.len(), BTreeSet::from_iter(&all).len(), solver.status()), (92, 92, Status::Complete));
    }
}

#[test]
fn a_technique_needs_free_search() {
    let (model, _) = queens(4);
    let error = |options| model.solver_with(options).unwrap_err();
    let needs = error(Options::new().technique(|_| None).free_search(false));
    assert!(matches!(needs, Error::Options(OptionsError::NeedsFreeSearch("technique"))), "{needs}");
    let steers = error(early().restarts(Restarts::on_solution()));
    assert!(matches!(steers, Error::Options(OptionsError::SteersFreeSearch("restarts"))), "{steers}");
}

#[test]
fn every_favourite_reaches_the_optimum() {
    let (model, _, optimum) = ring(9);
    for technique in BuiltIn::ALL {
        let answer = model.solver_with(Options::new().favor(technique)).unwrap().solve();
        assert_eq!((answer.status, answer.solution.unwrap().objective()), (Status::Complete, Some(optimum)));
    }
}

#[test]
fn a_huge_model_gets_an_answer_before_its_propagators() {
    let mut model = Model::new();
    let colours = model.ints("colour", 100_000, 0..=9);
    for (place, colour) in colours.iter().enumerate() {
        model.post(colour.ne(colours[(place + 1) % colours.len()]));
        model.post(colour.ne(colours[(place + 7) % colours.len()]));
    }
    let mut solver = model.solver().unwrap();
    let solution = solver.solve().solution.unwrap();
    assert_ne!(solution[colours[0]], solution[colours[7]]);
    assert_eq!((solver.statistics().propagators, solver.statistics().clauses), (0, 0));
}

#[test]
fn an_early_solve_goes_on_to_the_proof() {
    let (model, _, optimum) = ring(9);
    let mut solver = model.solver_with(early().limits(Limits::new().solutions(1))).unwrap();
    let mut values = vec![solver.solve().solution.unwrap().objective().unwrap()];
    assert!(!solver.search().state().is_posted());
    while !solver.status().is_proved() {
        values.extend(solver.resume().map(|solution| solution.objective().unwrap()));
    }
    assert!(values.is_sorted_by(|a, b| a > b));
    assert_eq!((values.last(), solver.objective_bound()), (Some(&optimum), Some(optimum)));
}

#[test]
fn an_early_schedule_has_its_own_makespan() {
    let mut model = Model::new();
    let (starts, makespan) = (model.ints("start", 9, 0..=9999), model.int("makespan", 0..=9999));
    model.post(disjunctive(starts.iter().zip(1..).map(|(start, length)| Task::new(start, length))));
    for (&start, length) in starts.iter().zip(1..) {
        model.post((start + length).le(makespan));
    }
    model.minimize(makespan);
    let mut solver = model.solver_with(Options::new().favor(BuiltIn::ListScheduling)).unwrap();
    assert_eq!(solver.solutions().next().unwrap().objective(), Some(45));
    assert!(!solver.search().state().is_posted());
}

#[test]
fn an_early_solver_takes_more_constraints_and_propagates() {
    let (model, colours, optimum) = ring(9);
    let mut solver = model.solver_with(early()).unwrap();
    solver.post(colours[0].eq(4)).unwrap();
    assert!(!solver.propagate([colours[1]]).unwrap().unwrap()[0].contains(4));
    assert_eq!(solver.solve().solution.unwrap().objective(), Some(optimum + 2));
}

#[test]
fn a_stopped_early_solver_still_takes_constraints() {
    let (model, colours, optimum) = ring(9);
    let mut solver = model.solver_with(early()).unwrap();
    solver.stop_flag().raise();
    assert_eq!(solver.solve().status, Status::Interrupted);
    solver.post(colours[0].eq(4)).unwrap();
    assert_eq!(solver.solve().status, Status::Interrupted);
    assert_eq!(solver.resume().last().unwrap().objective(), Some(optimum + 2));
}

#[test]
fn decimals_on_integers_hold_in_an_early_solve() {
    let mut model = Model::new();
    let count = model.int("count", 2..=4);
    model.post((RealExpr::from(count) * 1.1).lt(3.3));
    let mut solver = model.solver_with(early()).unwrap();
    assert_eq!(solver.solutions().map(|solution| solution[count]).collect::<Vec<_>>(), [2]);
    assert_eq!(solver.status(), Status::Complete);
}

#[test]
fn an_objective_may_fit_only_under_the_constraints() {
    let mut model = Model::new();
    let x = model.int("x", 0..=10_i64.pow(18));
    model.post(x.le(10));
    model.maximize(100 * x);
    assert_eq!(model.solver_with(early()).unwrap().solve().solution.unwrap().objective(), Some(1000));
}

#[test]
fn a_constraint_that_cannot_be_posted_is_named_during_the_solve() {
    let mut model = Model::new();
    let vars = model.ints("x", 40, 0..=1 << 61);
    model.post_named("vast", sum(vars.iter().zip(1..).map(|(&x, less)| (i64::MAX - less) * x)).eq(i64::MAX));
    let eager = model.solver().map(|_| ()).map_err(|error| error.to_string());
    let mut solver = model.solver_with(early()).unwrap();
    solver.solutions().count();
    assert!(eager.is_err());
    assert_eq!((solver.status(), solver.error().map(Error::to_string)), (Status::Faulty, eager.err()));
}

#[test]
fn local_search_works_beside_a_real_and_a_set() {
    let (mut model, colours, _) = ring(201);
    model.maximize(sum(colours.iter().zip(0..).map(|(&colour, place)| (1 + place * 7 % 11) * colour)));
    let (shade, used) = (model.real("shade", 0.0..=9.0), model.set("used", 0..=4));
    model.post((shade * shade).eq(colours[0] + 1));
    model.post(used.contains(colours[1]));
    let mut solver = model.solver_with(early().limits(Limits::new().solutions(5))).unwrap();
    let best = solver.solve().solution.unwrap();
    assert!(best.set(used).unwrap().contains(best[colours[1]]));
    assert!(solver.history().finders().contains(&BuiltIn::FeasibilityJump.name()), "{}", solver.history());
}
