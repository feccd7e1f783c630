//! Equations whose weights have a common divisor but for one.

use conche_model::{Expr, Model};
use conche_presolve::Reduced;
use rand::{Rng, SeedableRng};

use crate::harness::{Random, check, count, has_effect, is_refuted, pick};

#[test]
fn a_total_keeps_the_values_that_leave_a_multiple() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let xs = [model.int("x", -1..=2), model.int("y", 0..=3), model.int("total", -7..=9)];
        for _ in 0..random.random_range(1..=2) {
            let weights = [[2, -4, 6, 3], [6, 4, -3, 1], [1, -1, 3, 2]].map(|weights| pick(random, &weights));
            model.post(Expr::weighted(weights.into_iter().zip(xs)).eq(random.random_range(-3..=3)));
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..300).map(reduce).collect();
    assert!(count(&all, |reduced| has_effect(reduced, "Divisibility") && !is_refuted(reduced)) > 100);
    assert!(count(&all, is_refuted) > 10);
}
