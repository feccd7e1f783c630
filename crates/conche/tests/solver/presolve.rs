//! Presolve keeps every solution, and does what it is for.

use std::collections::BTreeSet;

use conche::{BoolVar, Constraint, IntVar, Learner, MAX_VALUE, Model, Options, Solver, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn listed(solver: &mut Solver) -> Vec<Vec<i64>> {
    let mut all: Vec<Vec<i64>> =
        solver.solutions().map(|solution| solution.iter().map(|(_, value)| value).collect()).collect();
    all.sort();
    all
}

/// A model in the style of FlatZinc: aliases, differences, and hidden Booleans defined by comparisons and clauses.
fn flat_model(random: &mut impl Rng) -> (Model, Vec<BoolVar>) {
    let mut model = Model::new();
    let xs = model.ints("x", 5, 0..=3);
    let mut bools: Vec<BoolVar> = Vec::new();
    let literal = |random: &mut dyn FnMut(usize) -> usize, bools: &[BoolVar]| {
        let b = bools[random(bools.len())];
        if random(4) == 0 { !b } else { b }
    };
    let mut below = |count: usize| random.random_range(0..count);
    for _ in 0..12 {
        let (x, y, c) = (xs[below(5)], xs[below(5)], below(3) as i64 - 1);
        let definition = match below(if bools.is_empty() { 4 } else { 7 }) {
            0 => x.eq(c + 1),
            1 => x.le(c + 1),
            2 => x.le(y + c),
            3 => x.eq(y + c),
            4 => literal(&mut below, &bools).and(literal(&mut below, &bools)),
            _ => literal(&mut below, &bools).or(literal(&mut below, &bools)),
        };
        match below(12) {
            0 => _ = model.post(definition),
            1 => _ = model.post(x.ne(y + c)),
            kind => {
                // Now and then a Boolean is defined twice, or in a cycle.
                let b = if kind == 2 && !bools.is_empty() { literal(&mut below, &bools) } else { model.bool("") };
                model.set_output(b.var(), false);
                model.post(if kind < 6 { b.implies(definition) } else { b.iff(definition) });
                bools.push(b);
            }
        }
    }
    for _ in 0..3.min(bools.len()) {
        model.post(Constraint::any([0; 3].map(|_| literal(&mut below, &bools))));
    }
    (model, bools)
}

#[test]
fn flat_models_keep_their_solutions_and_take_later_posts() {
    for seed in 0..1500 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (model, bools) = flat_model(&mut random);
        let options = Options::new().learner(Learner::Clauses);
        let [mut with, mut without] = [true, false].map(|on| model.solver_with(options.clone().presolve(on)).unwrap());
        assert_eq!(listed(&mut with), listed(&mut without), "seed {seed}");
        let later = !bools[random.random_range(0..bools.len())];
        with.post(later).and(without.post(later)).unwrap();
        assert_eq!(listed(&mut with), listed(&mut without), "seed {seed}");
    }
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (i64, T, T)> {
    (0..items.len()).flat_map(move |j| (0..j).map(move |i| ((j - i) as i64, items[i], items[j])))
}

#[test]
fn the_differences_of_queens_become_a_few_globals() {
    let mut model = Model::new();
    let queens: Vec<IntVar> = model.ints("q", 8, 1..=8);
    pairs(&queens).for_each(|(gap, a, b)| _ = [0, gap, -gap].map(|shift| model.post(a.ne(b + shift))));
    let mut solver = model.solver().unwrap();
    assert!(solver.statistics().propagators < 20, "{}", solver.statistics());
    assert_eq!(listed(&mut solver).into_iter().collect::<BTreeSet<_>>().len(), 92);
}

#[test]
fn pairwise_exclusions_become_at_most_one() {
    let mut model = Model::new();
    let bools = model.bools("b", 30);
    pairs(&bools).for_each(|(_, a, b)| _ = model.post((!a).or(!b)));
    let mut solver = model.solver().unwrap();
    assert_eq!((solver.statistics().clauses, solver.statistics().propagators), (0, 1));
    assert_eq!(solver.solutions().count(), 31);
}

#[test]
fn aliases_and_duplicates_need_no_propagator() {
    let mut model = Model::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| model.int(name, 0..=9));
    for constraint in [(x + y).eq(9), x.lt(z), (9 - y).lt(z)] {
        model.post(constraint);
    }
    let mut solver = model.solver().unwrap();
    assert_eq!((solver.statistics().variables, solver.statistics().propagators), (2, 1));
    assert_eq!(solver.solutions().count(), 45);
}

#[test]
fn a_cycle_of_differences_is_refuted_without_stepping() {
    for bound in [1 << 50, i64::MAX] {
        let mut model = Model::new();
        let xs = model.ints("x", 3, 0..=bound);
        for constraint in [xs[0].le(xs[1] + 2), xs[1].lt(xs[2]), (xs[2] + 2).le(xs[0])] {
            model.post(constraint);
        }
        let mut solver = model.solver().unwrap();
        assert_eq!((solver.solve().status, solver.statistics().propagations), (Status::Infeasible, 0));
    }
}

#[test]
fn shifted_differences_at_the_ends_of_the_range_stay_representable() {
    for low in [MAX_VALUE - 5, -MAX_VALUE] {
        let mut model = Model::new();
        let queens = model.ints("q", 6, low..=low + 5);
        pairs(&queens).for_each(|(gap, a, b)| _ = [0, gap, -gap].map(|shift| model.post(a.ne(b + shift))));
        assert_eq!(model.solver().unwrap().solutions().count(), 4);
    }
}
