//! Subproblems are disjoint and cover the whole, with wide, unbounded, set and hidden variables.

use std::ops::ControlFlow;
use std::sync::Mutex;

use conche::{Branching, IntSet, Model, Operator, Options, Portfolio, Solution, Status, ValueOrder, VarOrder};
use rand::Rng;

use crate::agreement::LEARNERS;
use crate::random::Case;

/// A random model with more variables, each of which has a few values once a small one is fixed, and the number of
/// its solutions on the outputs.
fn widened(seed: u64) -> (Case, usize) {
    let mut case = Case::new(seed);
    let mut count = case.expected(&case.truths).len();
    let switch = case.model.int("switch", 1..=3);
    let mut order = vec![switch];
    let mut choices = [1; 3];
    for index in 0..case.random.random_range(1..3) {
        let domains: [IntSet; 4] = [(..).into(), (-5000..).into(), (..=5000).into(), (-(1 << 50)..=1 << 50).into()];
        let wide = case.model.int(&format!("wide{index}"), domains[case.random.random_range(0..4)].clone());
        let is_output = case.random.random_bool(0.8);
        case.model.set_output(wide, is_output);
        for (value, choices) in (1..).zip(&mut choices) {
            let (first, size) = (case.random.random_range(-4000..4000), case.random.random_range(1..3));
            case.model.post(switch.eq(value).implies(wide.is_in(first..first + size)));
            *choices *= if is_output { size as usize } else { 1 };
        }
        order.insert(case.random.random_range(0..=index), wide);
    }
    count *= choices.iter().sum::<usize>();
    if case.random.random_bool(0.4) {
        let set = case.model.set("set", 1..=2);
        case.model.post(set.size().le(1));
        count *= 3;
    }
    case.model.branch(Branching::with_operator(order, VarOrder::Input, ValueOrder::Middle, Operator::Split));
    (case, count)
}

fn sorted(solutions: impl IntoIterator<Item = Solution>) -> Vec<String> {
    let mut texts: Vec<String> = solutions.into_iter().map(|solution| solution.to_string()).collect();
    texts.sort();
    texts
}

fn on_threads(model: &Model, options: Options, threads: usize) -> (Vec<Solution>, Status) {
    let found = Mutex::new(Vec::new());
    let summary = Portfolio::new(model, options, threads).for_each(|solution| {
        found.lock().unwrap().push(solution.clone());
        ControlFlow::Continue(())
    });
    (found.into_inner().unwrap(), summary.unwrap().status)
}

#[test]
fn parts_and_threads_list_what_one_solver_does() {
    let mut with_solutions = 0;
    for seed in 0..150 {
        let (mut case, count) = widened(seed);
        if count > 3000 {
            continue;
        }
        with_solutions += usize::from(count > 0);
        let options = Options::new().learner(case.pick(&LEARNERS));
        let whole = sorted(case.model.solver_with(options.clone()).unwrap().into_solutions());
        assert_eq!(whole.len(), count, "seed {seed}");

        let threads = case.pick(&[2, 3]);
        let (found, status) = on_threads(&case.model, options.clone(), threads);
        assert_eq!(sorted(found), whole, "seed {seed}");
        assert!(status.is_proved(), "seed {seed}: {status:?}");

        let count = case.pick(&[2, 7, 30]);
        let in_parts = case.model.split(count, options.clone()).unwrap().into_iter().flat_map(|part| {
            let mut model = case.model.clone();
            part.ranges.into_iter().for_each(|(var, range)| _ = model.post(var.is_in(range)));
            model.solver_with(options.clone()).unwrap().into_solutions()
        });
        assert_eq!(sorted(in_parts), whole, "seed {seed}");
    }
    assert!(with_solutions >= 40, "only {with_solutions} cases have solutions");
}
