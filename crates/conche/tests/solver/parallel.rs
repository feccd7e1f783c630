//! Portfolios, parallel listing and splitting, against brute force and published counts.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Mutex;

use conche::search::learn::Learn;
use conche::search::{DeadEnd, State};
use conche::{
    Branching, Error, Expr, IntVar, Limits, Model, Options, Portfolio, Solution, Status, StopFlag, Summary, ValueOrder,
    VarOrder,
};

use crate::agreement::{LEARNERS, random_options};
use crate::random::Case;

fn queens(n: i64) -> (Model, Vec<IntVar>) {
    let mut model = Model::new();
    let rows = model.ints("q", n as usize, 1..=n);
    for (i, &a) in rows.iter().enumerate() {
        for (&b, gap) in rows[i + 1..].iter().zip(1..) {
            [0, gap, -gap].into_iter().for_each(|shift: i64| _ = model.post(a.ne(b + shift)));
        }
    }
    (model, rows)
}

/// More pigeons than holes, by disjunctions that presolve does not see through: no test waits for the proof.
fn endless() -> Model {
    let mut model = Model::new();
    let pigeons = model.ints("p", 30, 1..=29);
    for (i, &a) in pigeons.iter().enumerate() {
        pigeons[..i].iter().for_each(|&b| _ = model.post((2 * a).lt(2 * b).or((2 * b).lt(2 * a))));
    }
    model
}

fn listed(portfolio: &Portfolio) -> (Vec<Solution>, Summary) {
    let found = Mutex::new(Vec::new());
    let summary = portfolio.for_each(|solution| {
        found.lock().unwrap().push(solution.clone());
        ControlFlow::Continue(())
    });
    (found.into_inner().unwrap(), summary.unwrap())
}

fn random_case(seed: u64) -> (Case, usize) {
    (if seed.is_multiple_of(3) { Case::hard(seed) } else { Case::new(seed) }, [1, 2, 4][(seed / 3 % 3) as usize])
}

/// Workers that are varied automatically, or each set at random.
fn random_portfolio(case: &mut Case, threads: usize) -> Portfolio {
    let workers: Vec<Options> = (0..threads)
        .map(|_| {
            let learner = case.pick(&LEARNERS);
            random_options(case, learner)
        })
        .collect();
    match case.pick(&[true, false]) {
        true => Portfolio::new(&case.model, workers[0].clone(), threads),
        false => Portfolio::with_workers(&case.model, workers),
    }
}

#[test]
fn ten_queens_has_724_solutions_on_any_number_of_threads() {
    let (free, rows) = queens(10);
    let mut annotated = free.clone();
    annotated.branch(Branching::new(&rows, VarOrder::FirstFail, ValueOrder::Min));
    for (model, threads) in [&free, &annotated].into_iter().flat_map(|model| [1, 2, 4].map(|count| (model, count))) {
        let (found, summary) = listed(&Portfolio::new(model, Options::new(), threads));
        let distinct: BTreeSet<String> = found.iter().map(Solution::to_string).collect();
        assert_eq!((found.len(), distinct.len(), summary.status), (724, 724, Status::Complete));
    }
}

#[test]
fn random_models_list_each_solution_once() {
    for seed in 0..900 {
        let (mut case, threads) = random_case(seed);
        let (expected, portfolio) = (case.expected(&case.truths), random_portfolio(&mut case, threads));
        let (found, summary) = listed(&portfolio);
        case.assert_lists(found.into_iter(), &expected, &format!("seed {seed}"));
        assert_eq!(summary.status, if expected.is_empty() { Status::Infeasible } else { Status::Complete });

        let summary = portfolio.solve().unwrap();
        assert_eq!(summary.status, if expected.is_empty() { Status::Infeasible } else { Status::Satisfied });
        assert!(summary.solution.map_or(expected.is_empty(), |found| expected.contains(&case.shown(&found))));
    }
}

#[test]
fn random_models_improve_in_order_to_the_optimum() {
    for seed in 0..900 {
        let (mut case, threads) = random_case(seed);
        let (sign, best) = case.optimize();
        let (found, summary) = listed(&random_portfolio(&mut case, threads));
        let values: Vec<i64> = found.iter().filter_map(Solution::objective).collect();
        assert!(values.is_sorted_by(|a, b| sign * a > sign * b) && values.last() == best.as_ref(), "seed {seed}");
        assert!(summary.status.is_proved() && summary.objective_bound == best, "seed {seed}");
    }
}

/// Long enough for the workers to trade solutions, facts and clauses.
#[test]
fn workers_that_trade_find_the_shortest_golomb_ruler() {
    let mut model = Model::new();
    let marks = model.ints("mark", 8, 0..=64);
    model.post(marks[0].eq(0));
    marks.windows(2).for_each(|pair| _ = model.post(pair[0].lt(pair[1])));
    let gaps: Vec<Expr> = (0..8).flat_map(|j| (0..j).map(move |i| (i, j))).map(|(i, j)| marks[j] - marks[i]).collect();
    model.post(conche::constraints::all_different(gaps));
    model.minimize(marks[7]);
    model.branch(Branching::new(&marks, VarOrder::Input, ValueOrder::Min));
    let by_learner = Portfolio::with_workers(&model, LEARNERS.map(|learner| Options::new().learner(learner)));
    for portfolio in [by_learner, Portfolio::new(&model, Options::new(), 7)] {
        let summary = portfolio.solve().unwrap();
        assert_eq!((summary.status, summary.solution.unwrap().objective()), (Status::Complete, Some(34)));
    }
}

#[test]
fn each_solution_lies_in_exactly_one_subproblem() {
    for seed in 0..600 {
        let (mut case, _) = random_case(seed);
        let count = case.pick(&[1, 2, 5, 40]);
        let subproblems = case.model.split(count, Options::new()).unwrap();
        assert!(subproblems.len() <= count);
        for values in case.brute_force(&case.truths) {
            let value = |var: &IntVar| values[case.vars.iter().position(|each| each == var).unwrap()];
            let homes =
                subproblems.iter().filter(|each| each.ranges.iter().all(|(x, range)| range.contains(&value(x))));
            assert_eq!(homes.count(), 1, "seed {seed}");
        }
    }
}

#[test]
fn workers_that_skip_branches_prove_nothing() {
    let (mut model, rows) = queens(8);
    model.branch(Branching::new(&rows, VarOrder::Input, ValueOrder::Min).greedy());
    for learner in LEARNERS {
        let (found, summary) = listed(&Portfolio::new(&model, Options::new().learner(learner), 2));
        assert!(found.len() == 92 || !summary.status.is_proved(), "{learner:?}");
    }
}

#[test]
fn a_stop_a_limit_or_a_break_ends_every_worker() {
    let (stop, model) = (StopFlag::default(), endless());
    let raiser = stop.clone();
    let limits = Limits::new().when(move |statistics| {
        if statistics.failures >= 50 {
            raiser.raise();
        }
        false
    });
    let portfolio = Portfolio::new(&model, Options::new().limits(limits).stop_flag(stop.clone()), 3);
    assert_eq!(portfolio.solve().unwrap().status, Status::Interrupted);
    stop.lower();
    assert_eq!(listed(&portfolio).1.status, Status::Interrupted);
    assert!(stop.is_raised());

    let limited = Portfolio::new(&model, Options::new().limits(Limits::new().failures(50)), 3);
    assert_eq!([limited.solve().unwrap().status, listed(&limited).1.status], [Status::LimitReached; 2]);
    let broken_off = Portfolio::new(&queens(20).0, Options::new(), 3).for_each(|_| ControlFlow::Break(()));
    assert_eq!(broken_off.unwrap().status, Status::Satisfied);
}

#[test]
fn a_panic_or_bad_settings_give_an_error() {
    struct Broken;
    impl Learn for Broken {
        fn record(&mut self, _: &mut State) -> DeadEnd {
            panic!("broken learner")
        }
    }
    let model = endless();
    let portfolio = Portfolio::with_workers(&model, [Options::new(), Options::new().custom_learner(|| Broken)]);
    for outcome in [portfolio.solve(), portfolio.for_each(|_| ControlFlow::Continue(()))] {
        assert_eq!(outcome.unwrap_err(), Error::Worker(conche::WorkerError::Panicked(1, "broken learner".into())));
    }
    for (options, threads) in [(Options::new(), 0), (Options::new(), usize::MAX), (Options::new().walking(), 2)] {
        assert!(matches!(Portfolio::new(&model, options, threads).solve(), Err(Error::Options(_))));
    }
    assert!(matches!(model.split(0, Options::new()), Err(Error::Options(_))));
}

#[test]
fn a_worker_that_only_hears_of_a_real_solution_proves_no_more_than_its_finder() {
    let late = Limits::new().when(|statistics| {
        std::thread::sleep(std::time::Duration::from_millis(if statistics.nodes == 1 { 20 } else { 0 }));
        false
    });
    for (least, step, status) in [(f64::NEG_INFINITY, 0.0, Status::Unbounded), (0.0, 5.0, Status::Satisfied)] {
        let mut model = Model::new();
        let (count, x) = (model.int("count", 0..=3), model.real("x", least..=9.0));
        if least == 0.0 {
            model.post(x.ge(3 - count));
        }
        model.minimize_real(x, step);
        let portfolio = Portfolio::with_workers(&model, [Options::new(), Options::new().limits(late.clone())]);
        assert_eq!(portfolio.solve().unwrap().status, status);
    }
}

/// A wrapper's variables are kept from presolve, so its worker numbers its variables in another way.
#[test]
fn workers_with_different_engines_share_no_facts() {
    let mut model = Model::new();
    let (x, b, c) = (model.int("x", 0..=9), model.bool("b"), model.bool("c"));
    model.set_output(b, false);
    model.post(b.implies(x.le(3)));
    model.post(b.or(c));
    model.post(!c);
    model.bools("rest", 30);
    let first = Options::new().limits(Limits::new().nodes(2));
    // It waits, so that the facts of the first worker are there.
    let second = Options::new().wrap_move([b], |inner, _| {
        std::thread::sleep(std::time::Duration::from_millis(200));
        inner
    });
    assert_eq!(Portfolio::with_workers(&model, [first, second]).solve().unwrap().status, Status::Satisfied);
}
