//! The linear relaxation: forced on against brute force, and by default on problems that need it.

use conche::constraints::{self as c, Cover, Diagram, Task, Transition};
use conche::{
    Branching, Constraint, Expr, IntVar, Learner, Limits, LpMode, Model, Objective, Options, Status, ValueOrder,
    VarOrder,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::{LEARNERS, random_options};
use crate::random::Case;

#[test]
fn forced_on_it_loses_no_solution_and_no_optimum() {
    let mut pivots = 0;
    for seed in 0..1500 {
        let mut case = Case::new(seed);
        let learner = case.pick(&LEARNERS);
        let options = random_options(&mut case, learner).relaxation(LpMode::Always);
        let solutions = case.model.solver_with(options.clone()).unwrap().into_solutions();
        case.assert_lists(solutions, &case.expected(&case.truths), &format!("seed {seed}"));

        let (objective, value) = case.sum();
        case.model.minimize(objective);
        let mut solver = case.model.solver_with(options).unwrap();
        // The later solves must not be bound by what held under the first one's cut, or under an assumption.
        let (assumption, holds) = case.constraint(1);
        for is_assumed in [false, true, false] {
            solver.assume(is_assumed.then(|| assumption.clone())).unwrap();
            let feasible = case.brute_force(&case.truths).into_iter().filter(|point| !is_assumed || holds(point));
            let best = solver.solve().solution.and_then(|solution| solution.objective());
            assert_eq!(
                (best, solver.status().is_proved()),
                (feasible.map(|point| value(&point)).min(), true),
                "seed {seed}"
            );
        }
        pivots += solver.statistics().lp_pivots;
    }
    assert!(pivots > 500, "only {pivots} pivots");
}

/// Makes a constraint on four variables.
type Make = fn([IntVar; 4]) -> Constraint;

fn ends_in_one() -> Diagram {
    let steps = [(0, 0, 0), (0, 1, 1), (1, 0, 0), (1, 2, 1)].map(|(from, x, to)| Transition::new(from, [x], to));
    Diagram::new(2, 0, [1], steps)
}

#[test]
fn the_rows_of_each_global_keep_its_solutions() {
    let globals: [Make; 31] = [
        |[a, b, c, _]| c::times(a - b, a - b, c),
        |[a, _, c, _]| c::pow(a - 1, 2, c),
        |[a, _, c, _]| c::pow(a + 1, 3, 4 * c),
        |[a, b, ..]| {
            c::table([a, b], (-1..3).flat_map(|x| (-1..3).filter(move |&y| y != x && y != x + 2).map(move |y| [x, y])))
        },
        |[a, b, ..]| c::forbidden([a, b], [[0, 1], [0, 2], [1, 2], [0, 1]]),
        |[a, b, c, _]| c::forbidden([a, b, c], [[0, 1, 1], [2, 2, 0]]),
        |[a, b, c, _]| c::times(a, b - 1, c),
        |[a, _, c, _]| c::times(a, a, c),
        |[a, b, c, _]| c::div(a + b + 2, 2, c),
        |[a, b, ..]| c::abs(a - 1, b),
        |v| c::maximum(&v[1..], v[0]),
        |v| c::minimum([v[1] + 1, v[2] - v[3]], v[0]),
        |[a, b, ..]| c::element(a, [3, -1, 0], b),
        |v| c::element(v[0], [v[1] + 0, 2.into(), -v[2]], v[3]),
        |v| c::count(&v[1..], 2, v[0]),
        |v| c::count_at_most(v, 1, 1).and(c::count_at_least(v, 0, 2)),
        |v| c::among(&v[1..], [0, 2], v[0]),
        |v| c::global_cardinality(v, (0..).zip(v), Cover::Open),
        |v| c::global_cardinality_between(v, [(0, 1..=3), (2, 0..=2)], Cover::Closed),
        c::all_different,
        |v| c::all_different_except(v, [0, 2]),
        |v| c::inverse(&v[..2], &v[2..]),
        |v| c::n_value(&v[1..], v[0]),
        |v| c::assignment(&v[1..], [[0, 1, -1, 2], [2, 0, 1, 1], [-1, 2, 0, 3]], v[0]),
        c::strictly_increasing,
        |v| c::bin_packing(&v[..2], &[1, 2], &v[2..]),
        c::circuit,
        c::subcircuit,
        |[a, b, d, e]| c::cumulative([Task::new(a, d).demand(2), Task::new(b, 2).only_if(e), Task::new(1, 3)], 3),
        |v| c::table(v, [[0, 1, 2, 3], [0, 1, -1, 3], [9, 0, 0, 0], [2, 2, 2, 2], [2, 2, 2, 2]]),
        |v| c::regular(v, &ends_in_one()),
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for (place, make) in globals.into_iter().enumerate() {
        for turn in 0..10 {
            let mut model = Model::new();
            let (xs, guard) = (["a", "b", "c", "d"].map(|name| model.int(name, -1..=3)), model.bool("guard"));
            model.post(if turn % 2 == 0 { make(xs) } else { guard.implies(make(xs)) });
            let objective = Expr::weighted(xs.map(|x| (random.random_range(-5..=5), x))) - 30 * guard;
            let values = |model: &Model, mode| -> Vec<i64> {
                let options = Options::new().learner(LEARNERS[turn % 5]).relaxation(mode);
                model.solver_with(options).unwrap().into_solutions().map(|it| it.get(&objective).unwrap()).collect()
            };
            let all = values(&model, LpMode::Off);
            assert_eq!(values(&model, LpMode::Always).len(), all.len(), "global {place}");
            model.minimize(&objective);
            assert_eq!(values(&model, LpMode::Always).last(), all.iter().min(), "global {place}");
        }
    }
}

#[test]
fn a_knapsack_is_proved_in_few_failures() {
    const CAPACITY: usize = 4000;

    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let items: Vec<(i64, i64)> = (0..120)
        .map(|_| random.random_range(10..200))
        .collect::<Vec<i64>>()
        .into_iter()
        .map(|weight| (weight, weight + random.random_range(0..90)))
        .collect();
    let mut best = vec![0; CAPACITY + 1];
    for &(weight, profit) in &items {
        (weight as usize..=CAPACITY)
            .rev()
            .for_each(|room| best[room] = best[room].max(best[room - weight as usize] + profit));
    }
    let mut model = Model::new();
    let takes = model.bools("take", items.len());
    model.post(Expr::weighted(items.iter().map(|item| item.0).zip(&takes)).le(CAPACITY as i64));
    model.maximize(Expr::weighted(items.iter().map(|item| item.1).zip(&takes)));
    let options = Options::new().limits(Limits::new().failures(10_000));
    let mut solver = model.solver_with(options.clone()).unwrap();
    let answer = solver.solve();
    assert_eq!((answer.status, answer.solution.unwrap().objective()), (Status::Complete, Some(best[CAPACITY])));
    assert!(solver.statistics().lp_bound >= Some(best[CAPACITY]));

    let mut without = model.solver_with(options.relaxation(LpMode::Off)).unwrap();
    assert_eq!((without.solve().status, without.statistics().lp_pivots), (Status::LimitReached, 0));
}

#[test]
fn a_shortage_is_refuted_by_counting_and_explained() {
    // Twelve days need two workers each, and eleven workers do at most two days each.
    let mut model = Model::new();
    let shifts: Vec<Vec<IntVar>> = (0..11).map(|worker| model.ints(&format!("w{worker}"), 12, 0..=2)).collect();
    let mut needed: Vec<_> =
        (0..12).map(|day| model.post(c::count_at_least(shifts.iter().map(|row| row[day]), 2, 2))).collect();
    model.post(shifts[0][0].ne(1));
    needed.extend(shifts.iter().map(|row| model.post(c::count_at_most(row, 2, 2))));
    let limits = Limits::new().failures(200_000);
    let solver = model.solver_with(Options::new().limits(limits.clone())).unwrap();
    let conflict = solver.minimal_conflict().unwrap().conflict.unwrap();
    assert_eq!((conflict.constraints, conflict.is_minimal), (needed, true));

    let mut steered = model.clone();
    steered.branch(Branching::new(shifts.concat(), VarOrder::Input, ValueOrder::Max));
    for (model, learner) in [(&model, Learner::Auto), (&steered, Learner::Auto), (&steered, Learner::None)] {
        let mut solver = model.solver_with(Options::new().learner(learner).limits(limits.clone())).unwrap();
        assert_eq!(solver.solve().status, Status::Infeasible, "{learner:?}");
    }
}

#[test]
fn an_objective_may_end_just_short_of_the_far_values() {
    // Each pair adds up to 3 * 2^29, so the total is beyond 2^31, and only the relaxation sees that.
    for greatest in [(1 << 61) - 2, (1 << 61) - 1] {
        let mut model = Model::new();
        let (xs, others) = (model.ints("x", 3, 0..=1 << 31), model.ints("y", 2, 0..=9));
        let total = model.int("total", 0..=greatest);
        (0..3).for_each(|place| _ = model.post((xs[place] + xs[(place + 1) % 3]).ge(3 << 29)));
        model.post((others[0] + others[1]).le(12));
        model.post(((xs[0] + xs[1] + xs[2]) * (1 << 30)).eq(total));
        model.minimize(total);
        let options = Options::new().relaxation(LpMode::Always).limits(Limits::new().failures(100));
        assert_eq!(model.solver_with(options).unwrap().solve().status, Status::Infeasible);
    }
}

#[test]
fn its_bound_is_true_of_the_last_solve() {
    let mut model = Model::new();
    let xs = model.ints("x", 3, 0..=9);
    (0..3).for_each(|place| _ = model.post((xs[place] + xs[(place + 1) % 3]).ge(5)));
    let total = xs[0] + xs[1] + xs[2];
    model.minimize(&total);
    let mut solver = model.solver_with(Options::new().relaxation(LpMode::Always)).unwrap();
    solver.lexicographic([Objective::minimize(total + 100)]).unwrap();
    // This solve ends before the relaxation is loaded for it.
    solver.set_limits(Limits::new().nodes(1));
    solver.solve();
    assert!(solver.statistics().lp_bound <= Some(8), "{:?}", solver.statistics().lp_bound);
}

#[test]
fn a_bound_beyond_the_integers_is_not_reported() {
    let mut model = Model::new();
    let (xs, profit) = (model.ints("x", 2, 0..=1 << 40), model.int("profit", 0..=5));
    let rest = model.int("rest", 0..=5);
    model.post(((xs[0] - xs[1]) * (1 << 30) + rest).eq(profit));
    model.maximize(profit);
    let options = Options::new().relaxation(LpMode::Always).limits(Limits::new().nodes(2));
    let mut solver = model.solver_with(options).unwrap();
    solver.solve();
    assert_eq!(solver.statistics().lp_bound, None);
}

/// Each cost is a cell of a matrix, as MiniZinc writes it. Where the steps differ from 4, the index is ambiguous or has
/// gaps.
#[test]
fn an_index_into_a_matrix_keeps_the_optimum() {
    for seed in 0..300 {
        let (mut random, mut model) = (Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
        let (xs, step) = (model.ints("x", 4, 0..=3), [4, 4, 5, 2][seed as usize % 4]);
        let costs: Vec<Vec<i64>> = (0..3).map(|_| (0..20).map(|_| random.random_range(0..50)).collect()).collect();
        let cell = |(pair, costs): (&[IntVar], &Vec<i64>)| {
            let (index, cost) = (model.int("", 0..=19), model.int("", 0..=49));
            model.post((step * pair[0] + pair[1]).eq(index).strength(conche::Strength::Domain));
            model.post(c::element(index, costs.iter().copied(), cost));
            cost
        };
        let total: Expr = xs.windows(2).zip(&costs).map(cell).sum();
        model.minimize(total);
        let cost_of = |code: i64| {
            let x = |place: usize| code >> (2 * place) & 3;
            (0..3).map(|place| costs[place][(step * x(place) + x(place + 1)) as usize]).sum::<i64>()
        };
        let least = (0..256).map(cost_of).min();

        let options = Options::new().relaxation(LpMode::Always).cutting_planes(conche::CutKinds::NONE);
        let mut solver = model.solver_with(options.exploration(conche::Exploration::DepthFirst)).unwrap();
        let first = solver.solutions().next().unwrap();
        // On a chain of matrices the relaxation is a shortest path, and so exact.
        assert!(step == 2 || first.bound() == least, "seed {seed}");
        assert_eq!(solver.solve().solution.unwrap().objective(), least, "seed {seed}");
    }
}

/// Solves under a limit on nodes that only a tight relaxation can keep to.
fn proved_optimum(model: &Model) -> Option<i64> {
    let options = Options::new().relaxation(LpMode::Always).cutting_planes(conche::CutKinds::NONE);
    let mut solver = model.solver_with(options.free_search(true).limits(Limits::new().nodes(30_000))).unwrap();
    let best = solver.solve().solution?.objective();
    best.filter(|_| solver.status().is_proved())
}

#[test]
fn secants_prove_that_an_even_split_has_the_least_squares() {
    let mut model = Model::new();
    let parts = model.ints("part", 12, 0..=1000);
    model.post(parts.iter().sum::<Expr>().eq(12 * 200 + 5));
    model.minimize(parts.iter().map(|&part| part * part).sum::<Expr>());
    assert_eq!(proved_optimum(&model), Some(7 * 200 * 200 + 5 * 201 * 201));
}

#[test]
fn tables_on_pairs_merge_into_cliques() {
    let mut model = Model::new();
    let rooms = model.ints("room", 40, 0..=9);
    let apart: Vec<[i64; 2]> = (0..100).map(|code| [code / 10, code % 10]).filter(|[a, b]| *a == 0 || a != b).collect();
    for (later, &room) in rooms.iter().enumerate() {
        rooms[..later].iter().for_each(|&other| _ = model.post(c::table([other, room], &apart)));
    }
    let left_out = model.bools("left out", 40);
    rooms.iter().zip(&left_out).for_each(|(room, flag)| _ = model.post(flag.iff(room.eq(0))));
    model.minimize(left_out.iter().sum::<Expr>());
    assert_eq!(proved_optimum(&model), Some(40 - 9));
}
