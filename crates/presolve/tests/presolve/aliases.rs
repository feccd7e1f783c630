//! Aliases, and the cycles and duplicates that they leave.

use std::collections::BTreeSet;

use conche_model::{BoolVar, Checker, Model};
use conche_presolve::Reduced;
use rand::{Rng, SeedableRng};

use crate::harness::{Random, aliases, assignments, check, count, is_refuted, pick};

#[test]
fn aliases_of_booleans() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (early, bs, late) = (model.int("early", -1..=2), model.bools("b", 4), model.int("late", 1..=2));
        let literal = |random: &mut Random| pick(random, &[|b| b, |b: BoolVar| !b])(pick(random, &bs));
        bs.iter().for_each(|&b| model.set_output(b, random.random_ratio(1, 4)));
        for _ in 0..5 {
            let (a, b, x) = (literal(random), literal(random), pick(random, &[early, late]));
            model.post(match random.random_range(0..6) {
                0 => a.eq(b + pick(random, &[0, 0, 0, 1])),
                1 => x.eq(a + random.random_range(-1..=2)),
                2 => a.or(b),
                3 => a.iff(early.lt(late)),
                4 => a.iff(b.or(x.eq(1))),
                _ => a.implies(x.le(1)),
            });
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..1500).map(reduce).collect();
    assert!(count(&all, |reduced| aliases(reduced).iter().any(|var| reduced.postsolve.altered().contains(var))) > 10);
}

#[test]
fn aliases_cycles_and_duplicates() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let xs = [model.int("a", -2..=2), model.int("b", [-1, 0, 2]), model.int("c", 0..=3), model.int("d", -3..=0)];
        for _ in 0..random.random_range(2..6) {
            let [x, y] = [(); 2].map(|()| pick(random, &[1, -1]) * pick(random, &xs));
            let (sum, constant) = ((x + y) * pick(random, &[1, 1, 1, -2]), random.random_range(-2..=2));
            let constraint = match random.random_range(0..4) {
                0 => sum.eq(constant),
                1 => sum.ne(constant),
                _ => sum.le(constant),
            };
            (0..pick(random, &[1, 1, 1, 2])).for_each(|_| _ = model.post(constraint.clone()));
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..800).map(reduce).collect();
    assert!(count(&all, |reduced| !aliases(reduced).is_empty()) > 200);
    assert!(count(&all, is_refuted) > 20, "few cycles are refuted");
}

#[test]
fn what_is_added_later_follows_the_aliases() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 0..=9), model.int("y", 0..=5));
    model.post(y.eq(7 - x));
    let reduced = check(&model);
    let z = model.int("z", 0..=3);
    model.post((y * z).ge(9));
    model.maximize(y + z);
    let extended = reduced.extended(&model).unwrap();
    let points = |model: &Model| {
        let solutions = assignments(model).into_iter().filter(|values| Checker::default().check(model, values).is_ok());
        solutions.map(|it| (it.get(x), it.get(z), it.sum(model.objective().unwrap().expr()))).collect::<BTreeSet<_>>()
    };
    assert_eq!(points(&extended), points(&model));
    assert_eq!(points(&model).len(), 4);
}

#[test]
fn an_alias_stays_if_putting_it_in_would_overflow() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", -1003..=-1000), model.int("y", 0..=3));
    model.post(y.eq(x + 1003));
    model.post(((1 << 60) * y).le(1 << 61));
    assert!(aliases(&check(&model)).is_empty());
}
