//! Fixed variables.

use conche_model::{BoolVar, Expr, Model};
use rand::{Rng, SeedableRng};

use crate::harness::{Random, aliases, check, count, has_effect, pick};

#[test]
fn fixed_variables_leave_sums_clauses_and_reifications() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (bs, xs) = (model.bools("b", 4), [model.int("x", 0..=2), model.int("y", [-1, 2]), model.int("k", 1..=1)]);
        bs.iter().for_each(|&b| model.set_output(b, random.random()));
        for _ in 0..random.random_range(3..7) {
            let [a, b, d] = [(); 3].map(|()| pick(random, &[|b| b, |b: BoolVar| !b])(pick(random, &bs)));
            let sum = pick(random, &[1, -1, 2]) * pick(random, &xs) + pick(random, &[0, 0, 1, -2]) * b;
            let comparison = pick(random, &[Expr::le, Expr::eq, Expr::ne])(sum, random.random_range(-1..=2));
            let inner =
                [comparison.clone(), comparison, b.or(d), b.and(d), b.into()][random.random_range(0..5)].clone();
            model.post(match random.random_range(0..3) {
                0 => inner,
                1 => a.iff(inner),
                _ => a.implies(inner),
            });
        }
        check(&model)
    };
    assert!(count(&(0..1500).map(reduce).collect::<Vec<_>>(), |reduced| has_effect(reduced, "Units")) > 750);
}

#[test]
fn an_equation_under_a_chain_of_set_booleans_becomes_an_alias() {
    let mut model = Model::new();
    let (xs, bs) = (model.ints("x", 2, 0..=3), model.bools("b", 3));
    model.post(bs[2].implies(xs[0].eq(xs[1] + bs[0])));
    model.post(bs[1].implies(bs[2]));
    model.post(bs[0].implies(bs[1]));
    model.post(bs[0]);
    let reduced = check(&model);
    assert_eq!((reduced.model.constraint_count(), aliases(&reduced).len()), (0, 1));
}
