//! Gates, equivalent literals and elimination.

use conche_model::constraints as c;
use conche_model::{BoolVar, Expr, Kind, Model};
use conche_presolve::Reduced;
use rand::{Rng, SeedableRng};

use crate::harness::{Random, check, count, has_effect, pick};

#[test]
fn gates_equivalences_and_elimination() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let bs = model.bools("b", 7);
        bs.iter().for_each(|&b| model.set_output(b, random.random_ratio(1, 3)));
        let literal = |random: &mut Random| pick(random, &[|b| b, |b: BoolVar| !b])(pick(random, &bs));
        for _ in 0..random.random_range(3..12) {
            let [a, b, d, e] = [(); 4].map(|()| literal(random));
            let sum = random.random_range(-2..=2) * b + random.random_range(-2..=2) * d;
            let comparison = pick(random, &[Expr::le, Expr::eq, Expr::ne])(sum, random.random_range(-1..=2));
            match random.random_range(0..14) {
                0..3 => _ = model.post(a.or(b)),
                3 | 4 => _ = model.post(a.or(b).or(d)),
                5 => _ = model.post(a.iff(comparison)),
                6 => _ = model.post(a.implies(comparison)),
                7 => _ = model.post(a.iff(b.and(d))),
                8 => _ = model.post(a.implies(b.and(d.or(e)))),
                9 => _ = model.post(c::times(a, b, d)),
                10 => _ = model.post(c::minimum([a, b, d], e)),
                11 => _ = [model.post(a.iff(b.or(d))), model.post(e.iff((!d).and(!b)))],
                12 => _ = [a.implies(b), b.implies(d), d.implies(a)].map(|it| model.post(it)),
                _ => _ = model.post(a),
            }
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..3000).map(reduce).collect();
    for step in ["Gates", "Equivalences", "Elimination"] {
        assert!(count(&all, |reduced| has_effect(reduced, step)) > 500, "{step}");
    }
}

#[test]
fn a_gate_stays_a_gate_when_its_input_is_eliminated() {
    let mut model = Model::new();
    let [a, b, other, both, either] = ["a", "b", "other", "both", "either"].map(|name| model.bool(name));
    model.set_output(both, false);
    model.post(both.iff(a.and(b)));
    model.post(both.or(other).kind().clone().implied_by(either));
    let reduced = check(&model);
    let left: Vec<&Kind> = reduced.model.constraints().iter().collect();
    assert!(matches!(left[..], [&Kind::Reified { holds, both_ways: false, .. }] if holds == either), "{left:?}");
    let last = reduced.effects.last().unwrap().to_string();
    assert_eq!(last, "Elimination: 2 constraints removed, 1 constraint added, 1 variable narrowed, 1 variable altered");
}
