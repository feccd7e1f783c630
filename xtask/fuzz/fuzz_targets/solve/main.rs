//! The bytes choose a small model and a way to search it, and the answer must be that of brute force.
#![no_main]

mod constraints;

use std::collections::BTreeSet;

use conche::search::learn::AutoLearning;
use conche::{
    Branching, Exploration, IntSet, IntVar, Learner, Model, Neighborhood, Operator, Options, Representation, Restarts,
    Schedule, ValueOrder, VarOrder,
};

const VARS: usize = 5;

/// The input as a source of choices. Once it runs out, every choice is the first.
struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.next().copied().unwrap_or(0)) % count
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}

fn variable(model: &mut Model, choices: &mut Choices<'_>) -> (IntVar, IntSet) {
    let (first, step, members) =
        (choices.pick(&[0, 0, 1, -2]), choices.pick(&[1, 1, 1, 1, 2, 70, 100_000]), choices.below(32) | 1);
    let values: IntSet = (0..5).filter(|place| members >> place & 1 == 1).map(|place| first + step * place).collect();
    let var = model.int("", values.clone());
    use Representation::{Auto, BoundsOnly, Bucket, Interval};
    model.set_representation(var, choices.pick(&[Auto, Auto, Auto, Auto, Interval, Bucket, BoundsOnly]));
    (var, values)
}

fn options(choices: &mut Choices<'_>) -> Options {
    use Learner::{Auto, Backjumping, Clauses, DynamicBacktracking, None};
    let options = Options::new().learner(choices.pick(&[Clauses, None, Backjumping, DynamicBacktracking, Auto]));
    let options = options.presolve(choices.below(4) != 3);
    match choices.below(12) {
        1 | 2 => options.free_search(true),
        3 => options.restarts(Restarts::new(Schedule::luby(1, 2))),
        4 => {
            options.exploration(choices.pick(&[Exploration::LimitedDiscrepancy(Option::None), Exploration::BestFirst]))
        }
        5 => options.lns(Neighborhood::random()),
        6 => options.engine(choices.pick(&["arc", "var", "7qd", "heap-var"])),
        7 => options.custom_learner(|| AutoLearning::default().first_trial_after(50)),
        _ => options,
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut choices, mut model) = (Choices(bytes.iter()), Model::new());
    let options = options(&mut choices);
    let (vars, domains): (Vec<_>, Vec<_>) = (0..VARS).map(|_| variable(&mut model, &mut choices)).unzip();
    let (shown, objective) = (VARS - choices.below(3), choices.below(2 * VARS));
    vars[shown..].iter().for_each(|&var| model.set_output(var, false));
    if let Some(order) = choices.pick(&[Some(VarOrder::Input), Some(VarOrder::FirstFail), None]) {
        let operator = choices.pick(&[Operator::Assign, Operator::Split, Operator::Exclude]);
        model.branch(Branching::with_operator(vars.iter().rev(), order, ValueOrder::Median, operator));
    }

    let extend = |rows: Vec<Vec<i64>>, domain: &IntSet| {
        rows.iter().flat_map(|row| domain.iter().map(move |value| [&row[..], &[value]].concat())).collect()
    };
    let mut expected = domains.iter().fold(vec![Vec::new()], extend);
    for _ in 0..=choices.below(4) {
        let (constraint, holds) = constraints::any(&mut choices, &vars, 2);
        model.post(constraint);
        expected.retain(|row| holds(row));
    }
    if let Some(&var) = vars.get(objective) {
        model.maximize(2 * var - vars[0] + vars[1]);
    }
    let mut solver = model.solver_with(options).expect("the model is sound");
    let solutions: Vec<_> = solver.solutions().collect();
    assert!(solver.status().is_proved());
    let found: Vec<Vec<i64>> =
        solutions.iter().map(|solution| vars[..shown].iter().map(|&var| solution[var]).collect()).collect();
    let projected: BTreeSet<Vec<i64>> = expected.iter().map(|row| row[..shown].to_vec()).collect();
    if objective < VARS {
        let best = expected.iter().map(|row| 2 * row[objective] - row[0] + row[1]).max();
        assert_eq!(solutions.last().and_then(|solution| solution.objective()), best, "{model:?}");
        assert!(found.iter().all(|row| projected.contains(row)), "{model:?}");
    } else {
        assert_eq!((found.len(), found.into_iter().collect()), (projected.len(), projected), "{model:?}");
    }
});
