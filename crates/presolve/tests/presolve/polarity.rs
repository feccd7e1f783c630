//! Half reification.

use conche_model::{BoolVar, Model};
use conche_presolve::Reduced;
use rand::{Rng, SeedableRng};

use crate::harness::{Random, check, count, pick};

#[test]
fn hidden_booleans_with_definitions() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (xs, bs) = (model.ints("x", 2, 0..=2), model.bools("b", 5));
        let literal = |random: &mut Random| pick(random, &[|b| b, |b: BoolVar| !b])(pick(random, &bs));
        for &b in &bs {
            model.set_output(b, random.random_ratio(1, 6));
            let [first, second] = [(); 2].map(|()| literal(random));
            let definition = match random.random_range(0..7) {
                0 => pick(random, &xs).le(1),
                1 => xs[0].lt(xs[1]),
                2 => first.or(second),
                3 => first.and(second),
                4 => first.or(xs[0].eq(xs[1])),
                5 => first.implies(xs[1].ne(1)),
                _ => (first + xs[0]).ge(2),
            };
            let b = if random.random() { b } else { !b };
            model.post(if random.random_ratio(1, 4) { b.implies(definition) } else { b.iff(definition) });
        }
        for _ in 0..random.random_range(1..3) {
            model.post(literal(random).or(literal(random)));
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..1500).map(reduce).collect();
    assert!(count(&all, |reduced| !reduced.postsolve.altered().is_empty()) > 200);
}
