//! Local search and structural neighbourhoods within a solve, and the guard against creeping.

use conche::constraints::{self as c, Task};
use conche::{
    Branching, Expr, Heuristic, IntVar, Limits, Model, Neighborhood, Options, Pattern, Status, ValueOrder, VarOrder,
};

/// Cities on a circle, numbered out of order, so that the shortest tour is known: it goes round.
fn ring(cities: i64) -> (Model, Vec<IntVar>) {
    let place = |city: i64| city * 37 % cities;
    let distance =
        |a: i64, b: i64| (place(a) - place(b)).rem_euclid(cities).min((place(b) - place(a)).rem_euclid(cities));
    let mut model = Model::new();
    let (next, legs) = (model.ints("next", cities as usize, 0..cities), model.ints("leg", cities as usize, 0..cities));
    model.post(c::circuit(&next));
    for (city, (&next, &leg)) in (0..).zip(next.iter().zip(&legs)) {
        model.post(c::element(next, (0..cities).map(|other| distance(city, other)), leg));
    }
    model.minimize(legs.iter().sum::<Expr>());
    (model, next)
}

/// Tasks of lengths 1, 2, 3 and so on for one machine. The sum of their ends is least with the shortest first.
fn one_machine(count: i64) -> (Model, i64) {
    let mut model = Model::new();
    let lengths: Vec<i64> = (0..count).map(|task| 1 + task * 7 % count).collect();
    let starts = model.ints("start", count as usize, 0..=count * count);
    model.post(c::disjunctive(starts.iter().zip(&lengths).map(|(start, &length)| Task::new(start, length))));
    model.minimize(starts.iter().zip(&lengths).map(|(&start, &length)| start + length).sum::<Expr>());
    (model, (1..=count).map(|last| last * (last + 1) / 2).sum())
}

fn reaches(model: &Model, options: Options, value: i64) -> bool {
    let options = options.relaxation(conche::LpMode::Off).limits(Limits::new().nodes(300_000));
    model.solver_with(options).unwrap().solutions().any(|solution| solution.objective() == Some(value))
}

#[test]
fn free_search_finds_the_way_round_a_large_ring() {
    assert!(reaches(&ring(120).0, Options::new(), 120));
}

#[test]
fn a_named_neighborhood_puts_the_shortest_task_first() {
    let (model, least) = one_machine(24);
    for pattern in [Pattern::TimeWindow, Pattern::Resource, Pattern::Tasks] {
        assert!(reaches(&model, Options::new().lns(Neighborhood::structural([pattern])), least), "{pattern:?}");
    }
}

#[test]
fn any_pattern_ends_with_a_proof_on_a_small_model() {
    for &pattern in Pattern::ALL {
        for (model, least) in [one_machine(5), (ring(8).0, 8)] {
            let answer = model.solver_with(Options::new().lns(Neighborhood::structural([pattern]))).unwrap().solve();
            assert_eq!((answer.status, answer.solution.unwrap().objective()), (Status::Complete, Some(least)));
        }
    }
}

#[test]
fn proposals_follow_what_is_posted_and_taken_back() {
    let (model, next) = ring(60);
    let mut solver = model.solver_with(Options::new().relaxation(conche::LpMode::Off)).unwrap();
    solver.set_limits(Limits::new().nodes(300_000));
    // City 26 is two places on from city 0, so the tour must step back once for the city between.
    solver.push();
    solver.post(next[0].eq(26)).unwrap();
    assert!(solver.solutions().inspect(|it| assert_eq!(it[next[0]], 26)).any(|it| it.objective() == Some(62)));
    solver.pop();
    assert!(solver.solutions().any(|solution| solution.objective() == Some(60)));
}

#[test]
fn a_cost_that_only_has_bounds_does_not_creep() {
    let heuristics = [Heuristic::Classic, Heuristic::ConflictOrdering, Heuristic::Activity, Heuristic::ConflictDriven];
    let searches = heuristics.map(|heuristic| Options::new().heuristic(heuristic));
    let others = [Options::new(), Options::new().free_search(true), Options::new().lns(Neighborhood::random())];
    for options in searches.into_iter().chain(others) {
        for is_annotated in [true, false] {
            let mut model = Model::new();
            let (x, y) = (model.int("x", 0..=1), model.int("y", 0..=1));
            let (cost, reward) = (model.int("cost", 0..=100_000), model.int("reward", 0..=100_000));
            model.post(cost.ge(90_000 - 80_000 * x));
            model.post(reward.le(30_000 + 60_000 * y));
            model.minimize(cost - reward);
            if is_annotated {
                model.branch(Branching::new([x, y], VarOrder::Input, ValueOrder::Min));
            }
            let mut solver = model.solver_with(options.clone()).unwrap();
            let values: Vec<_> = solver.solutions().map(|solution| solution.objective().unwrap()).collect();
            assert_eq!(values.last(), Some(&-80_000));
            assert!(values.len() < 100, "{} solutions with {options:?}", values.len());
        }
    }
}

#[test]
fn an_unbounded_variable_that_creeps_does_not_cost_the_proof() {
    let mut model = Model::new();
    let (x, z) = (model.int("x", ..), model.int("z", 0..=20));
    model.post(z.le(x));
    model.maximize(z);
    model.branch(Branching::new([z], VarOrder::Input, ValueOrder::Min));
    let answer = model.solver().unwrap().solve();
    assert_eq!((answer.status, answer.solution.unwrap().objective()), (Status::Complete, Some(20)));
}
