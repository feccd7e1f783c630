//! Every combination of move, learner, restart policy, strategy and neighbourhood, against brute force.

use std::collections::BTreeSet;
use std::io::Read;

use conche::Exploration::{BestFirst, DepthBoundedDiscrepancy, DepthFirst, LimitedDiscrepancy};
use conche::{
    Branching, Counter, Error, Exploration, Heuristic, Learner, Limits, Model, Neighborhood, Options, Restarts,
    Schedule, Status, ValueOrder, VarOrder,
};
use rand::Rng;

use crate::agreement::LEARNERS;
use crate::random::Case;

const EXPLORATIONS: [Exploration; 4] = [DepthFirst, LimitedDiscrepancy(None), DepthBoundedDiscrepancy(None), BestFirst];
const HEURISTICS: [Heuristic; 5] = [
    Heuristic::Classic,
    Heuristic::ConflictOrdering,
    Heuristic::Activity,
    Heuristic::Impact,
    Heuristic::ConflictDriven,
];
/// The number of combinations of a learner, a move, a restart policy and a strategy.
pub(crate) const COMBINATIONS: u64 = 5 * 6 * 4 * 9;

fn neighborhood(case: &mut Case) -> Neighborhood {
    let simple = [
        Neighborhood::random(),
        Neighborhood::propagation_guided(),
        Neighborhood::reverse_propagation_guided(),
        Neighborhood::explanation_guided(),
    ];
    match case.random.random_range(0..6) {
        4 => Neighborhood::sequential(simple).over(&case.vars),
        5 => Neighborhood::adaptive(simple),
        one => simple[one].clone(),
    }
}

/// A case and its options. Consecutive seeds go through all the combinations.
pub(crate) fn combination(seed: u64) -> (Case, Options) {
    let mut case = if seed.is_multiple_of(7) { Case::new(seed) } else { Case::hard(seed) };
    let [learner, mover, restarts, strategy] = [seed % 5, seed / 5 % 6, seed / 30 % 4, seed / 120 % 9];
    // The limit turns a search that never ends into a failed test.
    let mut options =
        Options::new().learner(LEARNERS[learner as usize]).seed(seed).limits(Limits::new().nodes(3_000_000));
    let hints: Vec<_> = (0..4).map(|_| (case.pick(&case.vars.clone()), case.random.random_range(-1..4))).collect();
    let mut branching = match strategy {
        0 => case.branching(),
        1 => case.branching().then(case.branching()).last_conflict(),
        2 => case.branching().conflict_ordering(),
        3 => Branching::hints(hints),
        heuristic => Branching::heuristic(&case.vars, HEURISTICS[heuristic as usize - 4]),
    };
    match mover {
        4 => {
            let top = Branching::new(&case.vars[1..4], VarOrder::Input, ValueOrder::Max);
            branching = top.exploration(case.pick(&EXPLORATIONS)).then(branching.exploration(case.pick(&EXPLORATIONS)));
        }
        5 => {
            options = options.lns(neighborhood(&mut case)).lns_failures(Schedule::geometric(2, 1.2));
            options = options.exploration(case.pick(&EXPLORATIONS));
        }
        exploration => options = options.exploration(EXPLORATIONS[exploration as usize]),
    }
    case.model.branch(branching);
    let options = match restarts {
        0 => options,
        1 => options.restarts(Restarts::new(Schedule::constant(1))),
        2 => options.restarts(Restarts::new(Schedule::luby(3, 2)).counting(Counter::Nodes)),
        _ => options.restarts(Restarts::on_solution()),
    };
    (case, options)
}

#[test]
fn every_combination_lists_each_solution_once() {
    let mut failures = 0;
    for seed in 0..COMBINATIONS {
        let (case, options) = combination(seed);
        let mut solver = case.model.solver_with(options).unwrap();
        case.assert_lists(solver.solutions(), &case.expected(&case.truths), &format!("seed {seed}"));
        assert!(solver.status().is_proved(), "seed {seed}");
        failures += solver.statistics().failures;
    }
    assert!(failures > 20 * COMBINATIONS, "the models are too easy: {failures} failures");
}

#[test]
fn every_combination_proves_the_optimum_and_no_false_bound() {
    for seed in 0..2 * COMBINATIONS {
        let (mut case, options) = combination(seed);
        let (objective, value) = case.sum();
        case.model.maximize(objective);
        let best = case.brute_force(&case.truths).iter().map(|values| value(values)).max();
        let mut solutions = case.model.solver_with(options).unwrap().into_solutions();
        let mut last = None;
        while let Some(solution) = solutions.next() {
            assert!(solution.objective() > last && solutions.solver().objective_bound() >= best, "seed {seed}");
            last = solution.objective();
        }
        assert!(solutions.solver().status().is_proved() && last == best, "seed {seed}");
    }
}

#[test]
fn a_search_that_skips_branches_ends_and_claims_only_what_is_true() {
    let mut unknown = 0;
    for seed in 0..COMBINATIONS {
        let (mut case, mut options) = combination(seed);
        let careful = Branching::new(&case.vars[2..4], VarOrder::Input, ValueOrder::Min);
        let branching = case.branching();
        match case.random.random_range(0..3) {
            0 => case.model.branch(careful.then(branching.greedy())),
            1 => case.model.branch(careful.greedy().then(branching)),
            _ => {
                options =
                    options.exploration(case.pick(&[LimitedDiscrepancy(Some(1)), DepthBoundedDiscrepancy(Some(2))]))
            }
        }
        let (expected, mut solver) = (case.expected(&case.truths), case.model.solver_with(options).unwrap());
        let found: Vec<_> = solver.solutions().map(|solution| case.shown(&solution)).collect();
        let distinct: BTreeSet<_> = found.iter().cloned().collect();
        assert!(distinct.len() == found.len() && distinct.is_subset(&expected), "seed {seed}");
        assert!(solver.status() == Status::Unknown || distinct == expected, "seed {seed}");
        assert_ne!(solver.status(), Status::LimitReached, "seed {seed}");
        unknown += u64::from(solver.status() == Status::Unknown);
    }
    assert!(unknown > COMBINATIONS / 4);
}

#[test]
fn discrepancy_searches_visit_leaves_in_their_order() {
    let leaves = |exploration| {
        let mut model = Model::new();
        let bits = model.ints("bit", 3, 0..=1);
        model.branch(Branching::new(&bits, VarOrder::Input, ValueOrder::Min));
        let solver = model.solver_with(Options::new().learner(Learner::None).exploration(exploration)).unwrap();
        solver.into_solutions().map(|s| 4 * s[bits[0]] + 2 * s[bits[1]] + s[bits[2]]).collect::<BTreeSet<_>>()
    };
    assert_eq!(leaves(LimitedDiscrepancy(Some(0))), [0].into());
    assert!(leaves(LimitedDiscrepancy(Some(1))).is_superset(&[0, 1, 2, 4].into()));
    assert!(leaves(DepthBoundedDiscrepancy(Some(1))).is_superset(&[0, 4].into()));
    assert!(!leaves(DepthBoundedDiscrepancy(Some(1))).contains(&7));
}

#[test]
fn a_feasible_hint_is_the_first_solution() {
    for seed in 0..300 {
        let mut case = Case::hard(seed);
        let Some(wanted) = case.brute_force(&case.truths).pop() else { continue };
        case.model.branch(Branching::hints(case.vars.iter().zip(wanted.iter().copied())));
        case.model.minimize(case.vars[2]);
        let first = case.model.solver().unwrap().into_solutions().next().unwrap();
        assert!(case.outputs.iter().all(|&index| first[case.vars[index]] == wanted[index]), "seed {seed}");
    }
}

#[test]
fn options_that_do_not_fit_are_errors() {
    let (model, foreign) = (Model::new(), Model::new().int("x", 0..=1));
    let free = Options::new().free_search(true).exploration(BestFirst);
    for options in [free, Options::new().lns(Neighborhood::random().over([foreign])), Options::new().engine("heap")] {
        assert!(matches!(model.solver_with(options), Err(Error::Options(_))));
    }
}

#[test]
fn luby_sequences_have_their_published_values() {
    let first = |growth, count| (0..count).map(|run| Schedule::luby(1, growth).length(run)).collect::<Vec<_>>();
    assert_eq!(first(2, 16), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1]);
    assert_eq!(first(3, 13), [1, 1, 1, 3, 1, 1, 1, 3, 1, 1, 1, 3, 9]);
}

#[test]
fn monitors_speak_in_the_models_names() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 1..=2), model.int("y", 0..=9));
    model.post((x + y).eq(5));
    model.branch(Branching::new([x], VarOrder::Input, ValueOrder::Min));
    let (mut solver, (mut reader, writer)) = (model.solver().unwrap(), std::io::pipe().unwrap());
    solver.show_decisions(writer.try_clone().unwrap());
    solver.show_solutions(writer);
    assert_eq!(solver.into_solutions().count(), 2);
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    let expected = "try x = 1\nsolution 1 (2 nodes, 0 failures): x = 1, y = 4\n\
                    so x != 1\nsolution 2 (3 nodes, 0 failures): x = 2, y = 3\n";
    assert_eq!(text, expected);
}

fn queens(count: i64) -> (Model, Vec<conche::IntVar>) {
    let mut model = Model::new();
    let rows = model.ints("row", count as usize, 1..=count);
    for slope in [0, 1, -1] {
        model.post(conche::constraints::all_different(rows.iter().zip(0..).map(|(&row, column)| row + slope * column)));
    }
    model.branch(Branching::new(&rows, VarOrder::Input, ValueOrder::Min));
    (model, rows)
}

/// Only a search of some length makes the automatic learner switch under the move.
#[test]
fn every_move_counts_the_solutions_of_nine_queens() {
    let (mut model, rows) = queens(9);
    for exploration in EXPLORATIONS {
        assert_eq!(model.solver_with(Options::new().exploration(exploration)).unwrap().into_solutions().count(), 352);
    }
    model.branch(
        Branching::new(&rows[..1], VarOrder::Input, ValueOrder::Max).exploration(BestFirst).then(Branching::new(
            &rows,
            VarOrder::Input,
            ValueOrder::Min,
        )),
    );
    assert_eq!(model.solver().unwrap().into_solutions().count(), 352);
}

#[test]
fn best_first_search_tightens_its_bound_before_it_ends() {
    let (mut model, rows) = queens(8);
    model.minimize(conche::Expr::weighted((1..).zip(&rows).map(|(column, row)| (column * column, row))));
    let options = Options::new().learner(Learner::None).exploration(BestFirst).limits(Limits::new().nodes(20));
    let mut solver = model.solver_with(options).unwrap();
    let (mut best, mut bounds) = (solver.solutions().last(), BTreeSet::new());
    while !solver.status().is_proved() {
        bounds.insert(solver.objective_bound());
        best = solver.resume().last().or(best);
    }
    let optimum = model.solver().unwrap().solve().solution.unwrap().objective();
    assert!(best.unwrap().objective() == optimum && bounds.len() > 3 && bounds.last() <= Some(&optimum), "{bounds:?}");
}

#[test]
fn heuristics_cope_with_wide_and_unbounded_variables() {
    for (heuristic, top) in HEURISTICS.into_iter().flat_map(|each| [(each, conche::MAX_VALUE / 4), (each, i64::MAX)]) {
        let mut model = Model::new();
        let xs = model.ints("x", 2, (if top == i64::MAX { i64::MIN } else { -top })..=top);
        model.post((xs[0] + xs[1]).eq(7));
        model.post(xs[0].ne(xs[1] + 1));
        let options = Options::new().heuristic(heuristic).presolve(false).limits(Limits::new().nodes(10_000));
        let solution = model.solver_with(options).unwrap().solve().solution;
        assert_eq!(solution.map(|found| found[xs[0]] + found[xs[1]]), Some(7), "{heuristic:?} up to {top}");
    }
}

#[test]
fn a_move_of_ones_own_is_given_the_models_strategy() {
    let (model, rows) = queens(6);
    let own = |strategy| conche::search::moves::Discrepancy::limited(strategy).up_to(0);
    let mut solver = model.solver_with(Options::new().learner(Learner::None).custom_move(own)).unwrap();
    assert_eq!(solver.solve().status, Status::Unknown);
    solver.assume([rows[0].eq(2), rows[1].eq(4), rows[2].eq(6)]).unwrap();
    assert_eq!(solver.solve().status, Status::Satisfied);
}
