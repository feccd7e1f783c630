use conche_constraints::table::{Algorithm, Diagram, Transition, allowed, diagram, forbidden};
use conche_domain::{IntSet, MAX_VALUE};
use conche_engine::Engine;
use conche_testkit::Consistency::{Check, Domain};
use conche_testkit::{check, ints_in};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

#[test]
fn allowed_and_forbidden_tuples() {
    let (narrow, huge) = ([-1, 0, 1, 2, 3], [-MAX_VALUE, 0, 1, 5000, MAX_VALUE]);
    let cases = [(0, 0), (0, 1), (1, 3), (2, 0), (2, 8), (2, 30), (3, 20), (3, 200), (4, 300), (4, 1200)];
    for (seed, (arity, count)) in (0..).zip(cases) {
        // Wide gaps are left to clauses, which only move bounds.
        for (values, consistency) in [(&narrow[..], Domain), (&[0, 1], Domain), (&huge, Check)] {
            let mut random = Random::seed_from_u64(seed);
            let mut draw = || (0..arity).map(|_| values[random.random_range(0..values.len())]).collect();
            let mut tuples: Vec<Vec<i64>> =
                (0..count.min(values.len().pow(arity as u32) * 2)).map(|_| draw()).collect();
            tuples.sort_unstable();
            let listed = |v: &[i64]| tuples.binary_search_by(|tuple| tuple[..].cmp(v)).is_ok();
            let shape = ints_in(arity, values.iter().copied().collect::<IntSet>()).cases(50).seed(100 * seed);
            for algorithm in [Algorithm::Auto, Algorithm::CompactTable, Algorithm::Ac4] {
                check(shape.clone(), |cx, v| allowed(cx, v, &tuples, algorithm), listed, consistency);
            }
            check(shape, |cx, v| forbidden(cx, v, &tuples), |v| !listed(v), Domain);
        }
    }
}

/// The test kit's domains are too small to reach the code for long columns.
#[test]
fn long_columns_keep_the_values_of_the_tuples_left() {
    for (seed, algorithm) in (0..12).zip([Algorithm::CompactTable, Algorithm::Ac4].into_iter().cycle()) {
        let mut random = Random::seed_from_u64(seed);
        // The widest spacing gives a sparse domain.
        let spacing = [1, 3, 200][seed as usize % 3];
        let mut draw = || [(); 3].map(|()| spacing * random.random_range(0..150));
        let tuples: Vec<[i64; 3]> = (0..900).map(|_| draw()).collect();
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let xs = [0, 1, 2].map(|column| poster.new_int(tuples.iter().map(|tuple| tuple[column]).collect::<IntSet>()));
        allowed(&mut poster, &xs, &tuples, algorithm);
        engine.propagate().unwrap();
        for _ in 0..100 {
            engine.backtrack_to(random.random_range(engine.level() / 2..=engine.level()));
            let x = xs[random.random_range(0..3)];
            if engine.is_fixed(x) {
                continue;
            }
            let value = engine.values(x).nth(random.random_range(1..engine.size(x)) as usize).unwrap();
            engine.decide([x.ge(value), x.le(value - 1), x.ne(value)][random.random_range(0..3)]);
            let fits = |tuple: &&[i64; 3]| xs.iter().zip(*tuple).all(|(&x, &value)| engine.contains(x, value));
            let left: Vec<_> = tuples.iter().filter(fits).collect();
            engine.propagate().unwrap();
            for (column, &x) in xs.iter().enumerate() {
                assert_eq!(engine.domain(x), left.iter().map(|tuple| tuple[column]).collect(), "seed {seed}");
            }
        }
    }
}

#[test]
fn regular_languages() {
    for seed in 0..40 {
        let mut random = Random::seed_from_u64(seed);
        let (states, symbols) = ([1, 3, 5, 130][seed as usize % 4], random.random_range(2..=3));
        let mut target = || random.random_ratio(4, 5).then(|| random.random_range(0..states));
        let targets: Vec<Vec<Option<usize>>> = (0..states).map(|_| (0..symbols).map(|_| target()).collect()).collect();
        let accepting: Vec<bool> = (0..states).map(|_| random.random()).collect();

        let mut transitions = Vec::new();
        for (from, row) in targets.iter().enumerate() {
            transitions.extend((0..).zip(row).filter_map(|(symbol, &to)| Some(Transition::new(from, [symbol], to?))));
        }
        let automaton = Diagram::new(states, states / 2, (0..states).filter(|&state| accepting[state]), transitions);
        let step = |state: usize, &symbol: &i64| *targets[state].get(symbol as usize)?;
        let accepts = |word: &[i64]| word.iter().try_fold(states / 2, step).is_some_and(|state| accepting[state]);
        let shape = ints_in(seed as usize % 7, -(seed as i64 % 3 / 2)..=2).cases(320).seed(9000 + 100 * seed);
        check(shape, |cx, v| diagram(cx, v, &automaton), accepts, Domain);
    }
}

#[test]
fn tables_that_forbid_little_become_clauses_that_are_as_strong() {
    let mut as_clauses = 0;
    for seed in 0..60 {
        let (mut random, arity) = (Random::seed_from_u64(seed), 2 + seed as u32 % 2);
        let gaps: Vec<i64> = (0..random.random_range(1..6)).map(|_| random.random_range(0..4_i64.pow(arity))).collect();
        let tuple = |code: i64| (0..arity).map(|place| code >> (2 * place) & 3).collect();
        let tuples: Vec<Vec<i64>> = (0..4_i64.pow(arity)).filter(|code| !gaps.contains(code)).map(tuple).collect();
        let shape = ints_in(arity as usize, IntSet::from(0..=3)).cases(20).seed(seed);
        check(shape, |cx, v| allowed(cx, v, &tuples, Algorithm::Auto), |v| tuples.iter().any(|it| it == v), Domain);

        let mut engine = Engine::new();
        let xs: Vec<_> = (0..arity).map(|_| engine.poster().new_int(0..=3)).collect();
        allowed(&mut engine.poster(), &xs, &tuples, Algorithm::Auto);
        as_clauses += usize::from(engine.network().propagator_count() == 0);
    }
    assert!((40..60).contains(&as_clauses), "{as_clauses}");
}
