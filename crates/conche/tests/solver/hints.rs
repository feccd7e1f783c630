//! A feasible hint is the first solution of any search, and another is completed or repaired near itself.

use std::ops::ControlFlow;
use std::sync::Mutex;

use conche::constraints::{Task, disjunctive};
use conche::{
    Branching, Exploration, Expr, Heuristic, IntVar, Limits, Model, Neighborhood, Options, Portfolio, Restarts,
    Schedule, Solution, ValueOrder, VarOrder,
};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::LEARNERS;

const MACHINES: usize = 8;

/// A job shop whose machines close now and then, and a loose plan for it. A minute has `unit` ticks.
fn shop(jobs: usize, unit: i64, seed: u64) -> (Model, Vec<(IntVar, i64)>) {
    let (mut random, mut model) = (Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
    let horizon = 400 * jobs as i64 * unit;
    let closures: Vec<(i64, i64)> = (1..=horizon / (500 * unit)).map(|day| (500 * day * unit, 30 * unit)).collect();
    let mut tasks = vec![Vec::from_iter(closures.iter().map(|&(start, length)| Task::new(start, length))); MACHINES];
    let (mut free_at, mut plan, mut ends) = ([0; MACHINES], Vec::new(), Expr::default());
    for _ in 0..jobs {
        let mut machines: [usize; MACHINES] = std::array::from_fn(|machine| machine);
        machines.shuffle(&mut random);
        let (mut ready, mut last_end) = (0, Expr::default());
        for &machine in &machines[..4] {
            let length = random.random_range(20..90) * unit;
            let mut time = ready.max(free_at[machine]) + random.random_range(0..20) * unit;
            for &(closes, lasts) in &closures {
                if time < closes + lasts && closes < time + length {
                    time = closes + lasts;
                }
            }
            let start = model.int("start", 0..=horizon);
            model.post(start.ge(last_end));
            tasks[machine].push(Task::new(start, length));
            plan.push((start, time));
            (ready, free_at[machine], last_end) = (time + length, time + length, start + length);
        }
        ends += last_end;
    }
    tasks.into_iter().for_each(|tasks| _ = model.post(disjunctive(tasks)));
    model.minimize(ends);
    (model, plan)
}

fn first(model: &Model, options: Options) -> Solution {
    model.solver_with(options.limits(Limits::new().failures(20_000))).unwrap().solutions().next().unwrap()
}

fn moved(solution: &Solution, hints: &[(IntVar, i64)]) -> usize {
    hints.iter().filter(|&&(var, value)| solution[var] != value).count()
}

#[test]
fn a_feasible_hint_is_the_first_solution_of_every_search() {
    let (mut model, plan) = shop(150, 1, 1);
    let mut live = model.solver().unwrap();
    live.set_hints(plan.clone()).unwrap();
    assert_eq!(moved(&live.solutions().next().unwrap(), &plan), 0);

    let hints = Branching::hints(plan.clone());
    let own = Branching::new(plan.iter().map(|hint| hint.0), VarOrder::Smallest, ValueOrder::Min);
    model.branch(own.clone().then(hints.clone()));
    assert_eq!(moved(&first(&model, Options::new().free_search(true)), &plan), 0);
    model.branch(hints.clone().then(own));
    assert_eq!(moved(&first(&model, Options::new()), &plan), 0);

    model.branch(hints);
    let steered = [
        Options::new().presolve(false),
        Options::new().heuristic(Heuristic::Impact),
        Options::new().restarts(Restarts::new(Schedule::constant(1)).counting(conche::Counter::Nodes)),
        Options::new().lns(Neighborhood::random()),
        Options::new().exploration(Exploration::BestFirst),
    ];
    for options in steered.into_iter().chain(LEARNERS.map(|learner| Options::new().learner(learner))) {
        assert_eq!(moved(&first(&model, options.clone()), &plan), 0, "{options:?}");
    }
    let counts = Mutex::new(Vec::new());
    let note = |solution: &Solution| {
        counts.lock().unwrap().push(moved(solution, &plan));
        ControlFlow::Break(())
    };
    Portfolio::new(&model, Options::new(), 2).for_each(note).unwrap();
    assert_eq!(counts.into_inner().unwrap(), [0]);
}

#[test]
fn a_partial_hint_is_completed() {
    for seed in 0..3 {
        let (mut model, mut plan) = shop(100, 1, seed);
        plan.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        plan.truncate(300);
        model.branch(Branching::hints(plan.clone()));
        assert_eq!(moved(&first(&model, Options::new()), &plan), 0, "seed {seed}");
    }
}

#[test]
fn a_hint_with_a_few_clashes_is_repaired_near_itself() {
    for (seed, unit) in [(0, 1), (1, 1), (2, 1), (3, 60_000), (4, 60_000)] {
        let (mut model, mut plan) = shop(100, unit, seed);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        for _ in 0..4 {
            let place = random.random_range(0..plan.len());
            plan[place].1 += 60 * unit;
        }
        model.branch(Branching::hints(plan.clone()));
        let count = moved(&first(&model, Options::new()), &plan);
        assert!((1..=plan.len() / 10).contains(&count), "seed {seed}: {count} of {} moved", plan.len());
    }
}

#[test]
fn a_wrong_hint_on_unbounded_variables_costs_no_proof() {
    for value in [-5, 0, 1_000_000, conche::MAX_VALUE - 1, i64::MAX, i64::MIN] {
        let mut model = Model::new();
        let (x, y) = (model.int("x", ..), model.int("y", ..));
        model.post(x.ge(0).and(y.ge(x + 3)));
        model.minimize(y);
        model.branch(Branching::hints([(x, value), (y, value)]));
        let answer = model.solver().unwrap().solve();
        assert_eq!((answer.status, answer.solution.unwrap()[y]), (conche::Status::Complete, 3), "{value}");
    }
}
