//! New objectives, hints and parts for a live solver, gaps, and resuming several objectives.

use std::ops::ControlFlow;

use conche::constraints::{all_different, disjunctive_with_setups};
use conche::engine::IntView;
use conche::search::moves::Move;
use conche::search::{DeadEnd, State};
use conche::{
    Branching, Constraint, Limits, Model, Objective, Options, Portfolio, Solution, Status, ValueOrder, VarOrder,
};

use crate::agreement::LEARNERS;
use crate::expressions::{comparison, value};
use crate::random::{Case, Values};

fn case(seed: u64) -> (Case, Options) {
    let case = if seed.is_multiple_of(3) { Case::hard(seed) } else { Case::new(seed) };
    let options = Options::new().learner(LEARNERS[seed as usize % 5]).record(case.vars.clone());
    (case, options)
}

#[test]
fn each_new_objective_gets_its_optimum_whatever_came_before() {
    for seed in 0..300 {
        let (mut case, options) = case(seed);
        let (first, _) = case.sum();
        case.model.minimize(first);
        let mut solver = case.model.solver_with(options).unwrap();
        for round in 0..4 {
            let hints = solver.solve().solution;
            // The objective is set in a scope that says what a variable of it equals, and is used after it.
            let ((sum, of_sum), (other, of_other)) = (case.sum(), case.sum());
            solver.push();
            solver.post(case.vars[0].eq(&other)).unwrap();
            let (extra, of_extra) = value(&mut case, round % 2);
            let objective = sum + case.vars[0] + extra.clone().ge(1);
            solver.set_objective(Objective::maximize(objective)).unwrap();
            solver.set_hints(hints.iter().flat_map(Solution::iter)).unwrap();
            let worth = |v: &Values| of_sum(v) + v[0] + i64::from(of_extra(v) >= Some(1));
            let all = case.brute_force(&case.truths);
            let within = all.iter().filter(|v| v[0] == of_other(v)).map(worth).max();
            for best in [within, all.iter().map(worth).max()] {
                let answer = solver.solve();
                assert!(answer.status.is_proved(), "seed {seed}");
                assert_eq!(answer.solution.and_then(|it| it.objective()), best, "seed {seed}, round {round}");
                solver.pop();
            }
        }
        solver.set_objective(None).unwrap();
        case.assert_lists(solver.solutions(), &case.expected(&case.truths), &format!("seed {seed}"));
    }
}

#[test]
fn a_new_objective_keeps_what_was_learnt() {
    let mut model = Model::new();
    let (pigeons, is_roomy) = (model.ints("p", 7, 0..=6), model.bool("roomy"));
    for (place, a) in pigeons.iter().enumerate() {
        model.post(is_roomy.or(a.lt(6)));
        pigeons[..place].iter().for_each(|b| _ = model.post(a.ne(b)));
    }
    model.minimize(is_roomy);
    let options = Options::new().presolve(false).relaxation(conche::LpMode::Off).learner(conche::Learner::Clauses);
    let mut solver = model.solver_with(options).unwrap();
    solver.assume([!is_roomy]).unwrap();
    assert_eq!(solver.solve().status, Status::Infeasible);
    let first = solver.statistics().failures;
    solver.set_objective(Objective::maximize(pigeons[0])).unwrap();
    assert_eq!(solver.solve().status, Status::Infeasible);
    assert!(first > 100 && solver.statistics().failures - first < 5, "{first}");
}

#[test]
fn new_hints_take_the_place_of_the_old() {
    let mut model = Model::new();
    let xs = model.ints("x", 3, 0..=9);
    model.post(all_different(&xs));
    model.branch(Branching::hints([(xs[0], 7)]).then(Branching::new(&xs, VarOrder::Input, ValueOrder::Min)));
    let mut solver = model.solver().unwrap();
    for (hints, expected) in [(None, [7, 0, 1]), (Some(vec![(xs[1], 5)]), [0, 5, 1]), (Some(vec![]), [0, 1, 2])] {
        hints.into_iter().for_each(|hints| solver.set_hints(hints).unwrap());
        let solution = solver.solve().solution.unwrap();
        assert_eq!([0, 1, 2].map(|place| solution[xs[place]]), expected);
    }
    let foreign = Model::new().int("y", 0..=1);
    assert!(solver.set_hints([(foreign, 1)]).unwrap_err().to_string().contains("another model"));
}

#[test]
fn a_solver_that_is_extended_agrees_with_a_new_one() {
    let add = |model: &mut Model| {
        let tasks = [[1, 2], [2, 1]].map(|lengths| model.alternatives("t", 0..=2, lengths));
        model.post(disjunctive_with_setups(tasks.iter().map(|task| &task.options[0]), |from, _| from as i64));
        model.post(tasks[0].interval.end().le(tasks[1].interval.end()));
    };
    for seed in 0..20 {
        let mut case = Case::new(seed);
        let (constraint, _) = comparison(&mut case, 1);
        let mut solver = case.model.solver().unwrap();
        solver.solve();
        solver.push();
        solver.extend(add).unwrap();
        solver.extend(|model| model.post(constraint.clone())).unwrap();
        assert!(
            solver.extend(|model| (model.post(Constraint::constant(false)), model.interval("", 0..=1, -1))).is_err()
        );
        assert!(solver.extend(|model| model.minimize(0)).is_err());
        assert!(solver.extend(|model| *model = Model::new()).is_err());
        let free = case.expected(&case.truths).len() * 36;
        add(&mut case.model);
        case.model.post(constraint);
        assert_eq!(solver.solutions().count(), case.model.solver().unwrap().solutions().count(), "seed {seed}");
        solver.pop();
        assert_eq!(solver.solutions().count(), free, "seed {seed}");
    }
}

#[test]
fn several_objectives_end_the_same_in_short_stretches() {
    let mut stops = 0;
    for seed in 0..300 {
        let (mut case, options) = case(seed);
        let sums: Vec<_> = (0..3).map(|_| case.sum()).collect();
        let objectives: Vec<_> = sums.iter().map(|sum| Objective::minimize(&sum.0)).collect();
        let point_of = |values: &Values| sums.iter().map(|sum| sum.1(values)).collect::<Values>();
        let points: std::collections::BTreeSet<Values> = case.brute_force(&case.truths).iter().map(point_of).collect();
        let is_dominated = |p: &Values| points.iter().any(|q| q != p && q.iter().zip(p).all(|(q, p)| q <= p));
        let front: Vec<Values> = points.iter().filter(|point| !is_dominated(point)).cloned().collect();
        let point = |solution: &Solution| point_of(&case.vars.iter().map(|&var| solution[var]).collect());

        let mut solver = case.model.solver_with(options.limits(Limits::new().nodes(5))).unwrap();
        let mut best = solver.lexicographic(objectives.clone()).unwrap().solution;
        while solver.status() == Status::LimitReached {
            best = solver.resume().last().or(best);
            stops += 1;
        }
        assert!(solver.status().is_proved(), "seed {seed}");
        assert_eq!(best.as_ref().map(point).as_ref(), front.first(), "seed {seed}");

        solver.pareto_front(objectives).unwrap();
        while solver.status() == Status::LimitReached {
            solver.resume().for_each(drop);
        }
        assert_eq!(solver.front().unwrap().solutions.iter().map(point).collect::<Vec<_>>(), front, "seed {seed}");

        solver.set_limits(Limits::new());
        case.assert_lists(solver.solutions(), &case.expected(&case.truths), &format!("seed {seed}"));
        assert!(solver.front().is_none());
    }
    assert!(stops > 1000, "{stops}");
}

#[test]
fn a_gap_is_never_claimed_before_it_is_true() {
    let mut content = 0;
    for seed in 0..600 {
        let (mut case, options) = case(seed);
        let (sum, worth) = case.sum();
        case.model.maximize(sum + 10);
        let Some(best) = case.brute_force(&case.truths).iter().map(|values| worth(values) + 10).max() else { continue };
        let limits = if seed % 2 == 0 { Limits::new().absolute_gap(3.0) } else { Limits::new().relative_gap(0.25) };
        let is_near = |value: i64| best - value <= if seed % 2 == 0 { 3 } else { value.abs() / 4 };
        let options = options.limits(limits);
        let mut solver = case.model.solver_with(options.clone()).unwrap();
        let mut last_time = std::time::Duration::ZERO;
        let answer = solver.for_each(|solution| {
            assert!(solution.bound() >= Some(best) && solution.time() >= last_time, "seed {seed}");
            last_time = solution.time();
            ControlFlow::Continue(())
        });
        let value = answer.solution.unwrap().objective().unwrap();
        assert!(is_near(value) && (value == best || answer.status == Status::Satisfied), "seed {seed}");
        content += usize::from(value < best);

        solver.set_limits(Limits::new());
        assert_eq!(solver.resume().last().map_or(value, |it| it.objective().unwrap()), best, "seed {seed}");
        assert_eq!(solver.status(), Status::Complete);
        if seed % 10 == 0 {
            let summary = Portfolio::new(&case.model, options, 2).solve().unwrap();
            assert!(is_near(summary.solution.unwrap().objective().unwrap()), "seed {seed}");
        }
    }
    assert!(content > 20, "{content}");
}

#[test]
fn a_gap_counts_for_each_of_several_objectives_and_in_a_real_s_own_units() {
    let mut model = Model::new();
    let xs = model.ints("x", 2, 0..=100);
    model.branch(Branching::new(&xs, VarOrder::Input, ValueOrder::Min));
    let options = Options::new().limits(Limits::new().absolute_gap(10.0));
    let answer = model.solver_with(options.clone()).unwrap().lexicographic(xs.iter().map(Objective::maximize)).unwrap();
    assert_eq!(
        (answer.status, answer.solution.unwrap().to_string().as_str()),
        (Status::Satisfied, "x[0] = 90, x[1] = 90")
    );

    let half = model.real("half", 0.0..=50.0);
    model.post((2.0 * half).eq(xs[0]));
    model.maximize_real(half, 0.0);
    assert_eq!(model.solver_with(options).unwrap().solve().solution.unwrap().real(half), Some(40.0));
    let error = model.solver_with(Options::new().limits(Limits::new().relative_gap(f64::NAN))).unwrap_err();
    assert_eq!(error.to_string(), "a gap must be at least 0, but is NaN");
}

#[test]
fn a_closure_can_end_the_solve() {
    let mut model = Model::new();
    let x = model.int("x", 0..=9);
    model.branch(Branching::new([x], VarOrder::Input, ValueOrder::Min));
    let mut solver = model.solver().unwrap();
    let answer = solver.for_each(|it| if it[x] == 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
    assert_eq!((answer.status, answer.solution.unwrap()[x], solver.resume().count()), (Status::Satisfied, 3, 6));
}

#[test]
fn a_move_of_the_user_s_stays_around_each_new_move() {
    /// Decides that its variable is 5 before the inner move has a turn.
    struct FiveFirst(Box<dyn Move>, IntView);
    impl Move for FiveFirst {
        fn start(&mut self, state: &mut State) {
            self.0.start(state);
        }

        fn extend(&mut self, state: &mut State) -> bool {
            let five = self.1.eq(5);
            state.truth(five).is_none().then(|| state.decide(five)).is_some() || self.0.extend(state)
        }

        fn repair(&mut self, state: &mut State, dead_end: DeadEnd) -> Result<(), DeadEnd> {
            self.0.repair(state, dead_end)
        }
    }
    let mut model = Model::new();
    let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=9));
    model.branch(Branching::new([x, y], VarOrder::Input, ValueOrder::Min));
    let options = Options::new().wrap_move([x], |inner, views| FiveFirst(inner, views[0]));
    let mut solver = model.solver_with(options).unwrap();
    assert_eq!(solver.solve().solution.unwrap()[x], 5);
    solver.set_hints([(y, 3)]).unwrap();
    assert_eq!(solver.solve().solution.unwrap()[x], 5);
    solver.set_objective(Objective::maximize(y)).unwrap();
    assert_eq!(solver.solve().solution.unwrap()[x], 5);
    assert_eq!(solver.lexicographic([Objective::minimize(y)]).unwrap().solution.unwrap()[x], 5);
    assert_eq!(solver.pareto_front([Objective::minimize(y)]).unwrap().solutions[0][x], 5);
}
