//! Big-M rows that order tasks.

use conche_model::Model;
use conche_presolve::Reduced;
use rand::{Rng, SeedableRng};

use crate::harness::{Random, check, has_effect};

#[test]
fn rows_become_implications_whether_or_not_their_m_is_big() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let starts = [model.int("a", 0..=5), model.int("b", [0, 1, 3, 6]), model.int("c", -1..=3)];
        for (a, b) in [(0, 1), (1, 2)] {
            let order = model.bool("order");
            model.set_output(order, random.random());
            for (from, to, is_off) in [(a, b, !order), (b, a, order)] {
                model.post(
                    (starts[from] + random.random_range(0..=3)).le(starts[to] + random.random_range(2..=9) * is_off),
                );
            }
            model.post(starts[a].le(random.random_range(1..=6)));
        }
        check(&model)
    };
    let all: Vec<Reduced> = (0..200).map(reduce).collect();
    let effects = || all.iter().flat_map(|reduced| &reduced.effects).filter(|effect| effect.step == "BigM");
    assert!(effects().filter(|effect| effect.added > 0).count() > 50);
    assert!(effects().filter(|effect| effect.narrowed > 0).count() > 50);
}

#[test]
fn four_tasks_in_big_m_rows_get_a_machine() {
    let mut model = Model::new();
    let starts = model.ints("start", 4, 0..=3);
    for (a, b) in (0..4).flat_map(|later| (0..later).map(move |earlier| (earlier, later))) {
        let order = model.bool("order");
        model.post((starts[a] + 1).le(starts[b] + 100 * !order));
        model.post((starts[b] + 1).le(starts[a] + 100 * order));
    }
    assert!(has_effect(&check(&model), "Resources"));
}
