//! The store and its clauses against plain sets and brute force.

use conche_domain::IntSet;
use conche_engine::{Atom, Engine, Halt, IntView, Representation};
use conche_testkit::{Consistency, bools, check, ints};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn any_atom(random: &mut Random, xs: &[IntView], reach: i64) -> Atom {
    let (x, value) = (xs[random.random_range(0..xs.len())], random.random_range(-reach..=reach));
    [x.ge(value), x.le(value), x.eq(value), x.ne(value), x.ne(value)][random.random_range(0..5)]
}

#[test]
fn views_windows_literals_and_slots_follow_a_plain_set() {
    use Representation::{Auto, Bitset, BoundsOnly, Bucket, Interval};
    for seed in 0..200 {
        let (mut random, mut engine) = (Random::seed_from_u64(seed), Engine::new());
        engine.set_logging(seed % 2 == 0);
        let mut sets = vec![(-80..=80).filter(|_| seed % 3 == 0 || random.random()).collect::<Vec<i64>>()];
        let (mut poster, representation) = (engine.poster(), [Auto, Interval, Bitset, Bucket, BoundsOnly]);
        let x = poster.new_int_as(sets[0].iter().copied().collect::<IntSet>(), representation[seed as usize % 5]);
        let atoms: Vec<Atom> = (0..30).map(|_| any_atom(&mut random, &[x], 85)).collect();
        let slots: Vec<_> = atoms.iter().map(|&atom| poster.bool_view(atom)).collect();
        for _ in 0..30 {
            engine.propagate().unwrap();
            let set = sets[engine.level()].clone();
            for view in [x, -x, x + 7, -x - 3] {
                let seen: IntSet = set.iter().map(|&value| view.apply(value)).collect();
                assert_eq!((engine.domain(view), engine.size(view)), (seen.clone(), seen.size()), "seed {seed}");
                assert!(engine.values(view).eq(seen.iter()), "seed {seed}");
                let first = random.random_range(-150..90);
                let window = (0..64).filter(|bit| seen.contains(first + bit)).fold(0, |bits, bit| bits | 1 << bit);
                assert_eq!(engine.window(view, first), window, "seed {seed}");
                assert_eq!(engine.previous(view, first), seen.at_or_before(first - 1), "seed {seed}");
            }
            for (&atom, &slot) in atoms.iter().zip(&slots) {
                assert_eq!(engine.is_true(slot), set.iter().all(|&value| atom.accepts(value)), "seed {seed}");
                assert_eq!(engine.is_false(slot), !set.iter().any(|&value| atom.accepts(value)), "seed {seed}");
            }
            let place = random.random_range(0..atoms.len());
            if engine.truth(atoms[place]).is_none() {
                engine.decide(if random.random() { atoms[place] } else { slots[place].atom() });
                sets.push(set.into_iter().filter(|&value| atoms[place].accepts(value)).collect());
            } else {
                engine.backtrack_to(random.random_range(0..=engine.level()));
                sets.truncate(engine.level() + 1);
            }
        }
    }
}

#[test]
fn clauses_are_explained() {
    check(
        ints(3).and(bools(1)).cases(1000),
        |cx, v| {
            cx.clause([v[0].ge(2), v[1].eq(0), v[3].eq(1)]);
            cx.clause([v[1].ne(0), v[2].le(1)]);
            cx.clause([v[3].le(0), v[2].ne(2), v[0].eq(1), v[1].le(-1)]);
        },
        |v| {
            (v[0] >= 2 || v[1] == 0 || v[3] == 1)
                && (v[1] != 0 || v[2] <= 1)
                && (v[3] == 0 || v[2] != 2 || v[0] == 1 || v[1] < 0)
        },
        Consistency::Check,
    );
}

/// Enumerates by blocking clauses, learning the negated decisions of each failure and forgetting at random.
#[test]
fn clauses_can_be_added_learnt_and_forgotten_during_search() {
    for seed in 0..200 {
        let (mut random, mut engine) = (Random::seed_from_u64(seed), Engine::new());
        engine.set_logging(true);
        let xs: Vec<IntView> = (0..3).map(|_| engine.poster().new_int(-2..=2)).collect();
        let clauses: Vec<[Atom; 3]> = (0..12).map(|_| [(); 3].map(|()| any_atom(&mut random, &xs, 2))).collect();
        clauses.iter().for_each(|&clause| engine.poster().clause(clause));
        let satisfied = |tuple: &[i64; 3]| {
            clauses.iter().all(|clause| clause.iter().any(|atom| atom.accepts(tuple[atom.var().index() - 1])))
        };
        let expected: Vec<_> = (0..125).map(|n| [n / 25 - 2, n / 5 % 5 - 2, n % 5 - 2]).filter(satisfied).collect();

        let (mut found, mut decisions) = (Vec::new(), Vec::<Atom>::new());
        loop {
            if engine.propagate().is_err() {
                if decisions.is_empty() {
                    break;
                }
                let nogood: Vec<Atom> = decisions.iter().rev().map(|&atom| !atom).collect();
                decisions.pop();
                engine.backtrack_to(decisions.len());
                // A failure shows at the next propagation.
                let _ = engine.learn(&nogood, nogood.len());
            } else if xs.iter().all(|&x| engine.is_fixed(x)) {
                let tuple = [0, 1, 2].map(|place| engine.min(xs[place]));
                found.push(tuple);
                assert!(engine.add_clause(xs.iter().zip(tuple).map(|(&x, value)| x.ne(value))).is_err());
            } else if random.random_ratio(1, 20) {
                engine.simplify();
                engine.retain_learnt(|_| random.random());
            } else if let Some(atom) = Some(any_atom(&mut random, &xs, 2)).filter(|&atom| engine.truth(atom).is_none())
            {
                decisions.push(atom);
                engine.decide(atom);
            }
        }
        found.sort_unstable();
        assert_eq!(found, expected, "seed {seed}");
    }
}

#[test]
fn an_interrupted_propagation_resumes() {
    let mut engine = Engine::new();
    let xs: Vec<IntView> = (0..5).map(|_| engine.poster().new_int(0..=9)).collect();
    xs.windows(2).for_each(|pair| engine.poster().clause([pair[0].le(4), pair[1].ge(5)]));
    engine.propagate().unwrap();
    engine.decide(xs[0].eq(7));
    engine.stop_flag().raise();
    assert_eq!(engine.propagate(), Err(Halt::Interrupted));
    assert!(!engine.has_failed());
    engine.stop_flag().lower();
    engine.propagate().unwrap();
    assert_eq!(engine.min(xs[4]), 5);
}
