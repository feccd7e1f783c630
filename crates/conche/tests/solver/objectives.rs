//! Cuts, walking, lexicographic objectives and Pareto fronts, against brute force.

use std::collections::BTreeSet;

use conche::{Branching, Expr, Model, Objective, Options, Solution, Status};

use crate::agreement::LEARNERS;
use crate::random::{Case, Values};
use crate::searches::{COMBINATIONS, combination};

/// Every combination, and after them free search.
fn cases() -> impl Iterator<Item = (u64, Case, Options)> {
    (0..COMBINATIONS + 300).map(|seed| {
        let (mut case, mut options) = combination(seed);
        if seed >= COMBINATIONS {
            case.model.branch(Branching::default());
            options = Options::new().learner(LEARNERS[seed as usize % 5]);
        }
        (seed, case, options)
    })
}

#[test]
fn every_combination_finds_the_front_and_its_lexicographic_best() {
    for (seed, mut case, options) in cases() {
        let sums: Vec<_> = (0..2 + seed % 2).map(|_| (case.sum(), case.pick(&[1, -1]))).collect();
        let objective =
            |expr: &Expr, sign| if sign == 1 { Objective::minimize(expr) } else { Objective::maximize(expr) };
        let objectives: Vec<_> = sums.iter().map(|((expr, _), sign)| objective(expr, *sign)).collect();
        let point_of = |values: &Values| sums.iter().map(|((_, value), sign)| sign * value(values)).collect();
        let points: BTreeSet<Values> = case.brute_force(&case.truths).iter().map(point_of).collect();
        let is_dominated = |p: &Values| points.iter().any(|q| q != p && q.iter().zip(p).all(|(q, p)| q <= p));
        let expected: Vec<Values> = points.iter().filter(|point| !is_dominated(point)).cloned().collect();

        let (own, _) = case.sum();
        case.model.minimize(own);
        let point = |solution: &Solution| point_of(&case.vars.iter().map(|&var| solution[var]).collect());
        let mut solver = case.model.solver_with(options.record(case.vars.clone())).unwrap();
        let front = solver.pareto_front(objectives.clone()).unwrap();
        assert!(front.status.is_proved(), "seed {seed}");
        assert_eq!(front.solutions.iter().map(point).collect::<Vec<_>>(), expected, "seed {seed}");
        let answer = solver.lexicographic(objectives).unwrap();
        assert!(answer.status.is_proved(), "seed {seed}");
        assert_eq!(answer.solution.as_ref().map(point).as_ref(), expected.first(), "seed {seed}");
    }
}

#[test]
fn walking_lists_every_optimum_once_and_a_cut_keeps_its_step() {
    for (seed, mut case, options) in cases() {
        let (objective, value) = case.sum();
        case.model.maximize(objective);
        let Some(best) = case.brute_force(&case.truths).iter().map(|values| value(values)).max() else { continue };
        case.truths.push(std::sync::Arc::new(move |values| value(values) == best));

        let mut solver = case.model.solver_with(options.clone().walking()).unwrap();
        let optima = solver.solutions().filter(|solution| solution.objective() == Some(best));
        case.assert_lists(optima, &case.expected(&case.truths), &format!("seed {seed}"));
        assert_eq!(solver.status(), Status::Complete, "seed {seed}");

        let mut solver = case.model.solver_with(options.cut(|value| value + 3)).unwrap();
        let values: Vec<i64> = solver.solutions().filter_map(|solution| solution.objective()).collect();
        let last = values[values.len() - 1];
        assert!(values.is_sorted_by(|a, b| a + 3 <= *b) && last + 3 > best, "seed {seed}");
        assert!(
            solver.objective_bound() >= Some(best) && (last == best || !solver.status().is_proved()),
            "seed {seed}"
        );
    }
}

#[test]
fn the_front_of_a_sum_is_its_diagonal() {
    let mut model = Model::new();
    let [a, b, c] = ["a", "b", "c"].map(|name| model.int(name, 0..=2));
    model.post((a + b).eq(c));
    let front = model.solver().unwrap().pareto_front([a, b].map(Objective::maximize)).unwrap();
    assert_eq!(front.solutions.iter().map(|s| (s[a], s[b])).collect::<Vec<_>>(), [(2, 0), (1, 1), (0, 2)]);
}

#[test]
fn what_a_cut_skips_is_not_taken_for_refuted() {
    let mut model = Model::new();
    let x = model.int("x", 0..=5);
    model.set_representation(x, conche::Representation::BoundsOnly);
    model.branch(Branching::hints([(x, 3)]));
    model.maximize(x);
    for learner in LEARNERS {
        let options =
            Options::new().learner(learner).exploration(conche::Exploration::DepthFirst).cut(|value| value + 3);
        let mut solutions = model.solver_with(options).unwrap().into_solutions();
        assert_eq!(solutions.by_ref().last().unwrap()[x], 3);
        let solver = solutions.solver();
        assert_eq!((solver.status(), solver.objective_bound()), (Status::Satisfied, Some(5)), "{learner:?}");
    }
}

#[test]
fn no_bound_rests_on_the_range_of_the_integers() {
    let mut model = Model::new();
    let (is_huge, [x, y]) = (model.bool("huge"), ["x", "y"].map(|name| model.int(name, 0..=i64::MAX)));
    model.post(y.ge(4 * x));
    model.post(is_huge.implies(x.ge(conche::MAX_VALUE / 3)));
    model.branch(Branching::hints([(is_huge.var(), 1)]));
    model.maximize(is_huge.var());
    let mut solver = model.solver().unwrap();
    assert_eq!((solver.solve().status, solver.objective_bound()), (Status::Unknown, None));
}

#[test]
fn a_real_objective_can_be_ranked_but_is_in_no_front() {
    let mut model = Model::new();
    let (count, x) = (model.int("count", 2..=4), model.real("x", 1.0..=3.0));
    model.minimize_real(x, 0.0);
    let (whole, real) = (Objective::minimize(count), model.objective().unwrap().clone());
    let mut solver = model.solver().unwrap();
    assert_eq!(solver.lexicographic([whole.clone()]).unwrap().solution.unwrap().objective(), Some(2));
    let best = solver.lexicographic([real.clone(), whole.clone()]).unwrap().solution.unwrap();
    assert_eq!((best.real_objective(), best[count]), (Some(1.0), 2));
    assert!(solver.pareto_front([whole, real]).unwrap_err().to_string().contains("real objective"));
}
