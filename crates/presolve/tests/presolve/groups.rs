//! Cliques of binary constraints.

use conche_model::{Assignment, Global, Kind, Model};
use rand::{Rng, SeedableRng};

use crate::harness::{Random, check, check_on, count, has};

#[test]
fn cliques_of_differences() {
    let reduce = |seed| {
        let (random, mut model) = (&mut Random::seed_from_u64(seed), Model::new());
        let shifted: Vec<_> = model.ints("x", 5, 0..=3).into_iter().map(|x| x + random.random_range(-2..=2)).collect();
        for (x, y) in (0..5).flat_map(|later| (0..later).map(move |earlier| (earlier, later))) {
            let (x, y) = if random.random() { (&shifted[x], &shifted[y]) } else { (&shifted[y], &shifted[x]) };
            model.post(x.clone().ne(y.clone() + i64::from(random.random_ratio(1, 8))));
        }
        check(&model)
    };
    let is_all_different = |kind: &Kind| matches!(kind.as_global(), Some(Global::AllDifferent { .. }));
    assert!(count(&(0..60).map(reduce).collect::<Vec<_>>(), |reduced| has(reduced, is_all_different)) > 30);
}

#[test]
fn a_clique_of_exclusions() {
    let mut model = Model::new();
    let literals: Vec<_> =
        model.bools("b", 26).into_iter().zip(0..).map(|(b, at)| if at % 3 == 0 { !b } else { b }).collect();
    let pairs = || (0..26).flat_map(|later| (0..=later).map(move |earlier| (earlier, later)));
    for (a, b) in pairs().filter(|&(a, b)| a != b && (a, b) != (3, 25)) {
        model.post((!literals[a]).or(!literals[b]));
    }
    // Clauses of two and an at-most-one are the same if they agree where at most two literals are true.
    let only = |(a, b)| {
        let mut values = Assignment::new(&model);
        values.set_all((0..26).map(|at| i64::from((at == a || at == b) != literals[at].is_negated())));
        values
    };
    assert!(check_on(&model, |_| pairs().chain([(26, 26)]).map(only).collect()).model.constraint_count() < 30);
}
