//! Integers that Booleans encode.

use conche_model::{Expr, Model};
use rand::{Rng, SeedableRng};

use crate::harness::{Random, check, count, has_implied, pick};

#[test]
fn encodings_of_an_integer() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let (x, flags) = (model.int("x", -4..=4), model.bools("flag", 5));
        let members = &flags[pick(random, &[0, 0, 1])..];
        let choice = members.iter().sum::<Expr>();
        model.post(if random.random_ratio(1, 6) { choice.le(1) } else { choice.eq(pick(random, &[1, 1, 1, 2])) });
        let code = Expr::weighted(flags.iter().map(|flag| (random.random_range(-3..=3), flag)));
        model.post((pick(random, &[1, -1, -1, 2]) * x + random.random_range(-1..=1)).eq(code));
        model.post(x.ne(random.random_range(-4..=4)));
        match random.random_range(0..4) {
            0 => _ = model.post(!flags[0]),
            1 => _ = model.post(flags[1].eq(1 - flags[2])),
            _ => {}
        }
        check(&model)
    };
    assert!((60..250).contains(&count(&(0..300).map(reduce).collect::<Vec<_>>(), has_implied)));
}

#[test]
fn an_encoded_integer_gets_clauses_only_if_something_uses_it() {
    let mut model = Model::new();
    let (x, flags) = (model.int("x", 1..=4), model.bools("flag", 4));
    model.post(flags.iter().sum::<Expr>().eq(1));
    model.post(x.eq(Expr::weighted((1..).zip(&flags))));
    assert!(!has_implied(&check(&model)));
    model.minimize(x);
    assert!(has_implied(&check(&model)));
}
