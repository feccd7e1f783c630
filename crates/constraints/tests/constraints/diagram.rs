use conche_constraints::table::{Diagram, Transition, cost_diagram, diagram};
use conche_domain::IntSet;
use conche_engine::Engine;
use conche_testkit::{Consistency, check, ints_in};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The cost of each run from `state` that accepts `word`.
fn runs(diagram: &Diagram, state: usize, word: &[i64]) -> Vec<i64> {
    let Some((&value, rest)) = word.split_first() else {
        return Vec::from_iter(diagram.accepting.contains(&state).then_some(0));
    };
    let steps = diagram.transitions().iter().filter(|step| step.from == state && step.values.contains(value));
    steps.flat_map(|step| runs(diagram, step.to, rest).into_iter().map(|cost| cost + step.cost)).collect()
}

/// Each state gets up to `choices` transitions for each label.
fn random_diagram(seed: u64, labels: &[IntSet], choices: usize) -> Diagram {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let states = random.random_range(1..=4);
    let mut transitions = Vec::new();
    for (from, label) in (0..states * choices).flat_map(|row| labels.iter().map(move |label| (row % states, label))) {
        if random.random_ratio(3, 4 * choices as u32) {
            let step = Transition::new(from, label.clone(), random.random_range(0..states));
            transitions.push(step.costing(random.random_range(-1..=3)));
        }
    }
    Diagram::new(states, 0, (0..states).filter(|_| random.random_ratio(2, 3)), transitions)
}

/// Far labels make the values go through classes.
fn labels(has_far: bool) -> Vec<IntSet> {
    let near = [IntSet::from([-1]), [0, 2].into(), [1].into()];
    near.into_iter().chain(has_far.then(|| (3..=1 << 40).into())).collect()
}

#[test]
fn nondeterministic_diagrams_are_domain_consistent() {
    for seed in 0..60 {
        let has_far = seed % 3 == 0;
        let drawn = random_diagram(seed, &labels(has_far), 2);
        let shape = ints_in(seed as usize % 5, -2..=3).seed(100 * seed).cases(15);
        let consistency = if has_far { Consistency::Check } else { Consistency::Domain };
        check(shape, |cx, v| diagram(cx, v, &drawn), |v| !runs(&drawn, 0, v).is_empty(), consistency);
    }
}

#[test]
fn labels_may_lie_at_the_ends_of_the_integers() {
    for label in [[i64::MIN, 2], [2, i64::MAX]] {
        let drawn = Diagram::new(2, 0, [1], [Transition::new(0, label, 1)]);
        check(ints_in(1, -2..=3), |cx, v| diagram(cx, v, &drawn), |v| v[0] == 2, Consistency::Domain);
    }
}

#[test]
fn the_total_is_the_cost_of_the_run() {
    for seed in 0..80 {
        let drawn = random_diagram(seed, &labels(seed % 3 == 0), 1);
        let shape = ints_in(1, -2..=6).and(ints_in(seed as usize % 5, -1..=3)).seed(100 * seed).cases(15);
        let holds = |v: &[i64]| runs(&drawn, 0, &v[1..]) == [v[0]];
        check(shape, |cx, v| cost_diagram(cx, &v[1..], &drawn, v[0]).unwrap(), holds, Consistency::Check);
    }
}

#[test]
fn a_long_word_is_bounded_by_its_cheapest_and_dearest_run() {
    // A 1 costs 5 and a 0 costs 2, and no two 1s are neighbours.
    let steps = [(0, 0, 0, 2), (0, 1, 1, 5), (1, 0, 0, 2)];
    let sparse =
        Diagram::new(2, 0, [0, 1], steps.map(|(from, x, to, cost)| Transition::new(from, [x], to).costing(cost)));
    let mut engine = Engine::new();
    let mut cx = engine.poster();
    let (xs, total): (Vec<_>, _) = ((0..1001).map(|_| cx.new_int(0..=1)).collect(), cx.new_int(0..=99_999));
    cost_diagram(&mut cx, &xs, &sparse, total).unwrap();
    engine.propagate().unwrap();
    assert_eq!((engine.min(total), engine.max(total)), (2 * 1001, 5 * 501 + 2 * 500));
    engine.decide(total.ge(5 * 501 + 2 * 500));
    engine.propagate().unwrap();
    assert!((1..).zip(&xs).all(|(place, &x)| engine.value(x) == Some(place % 2)));
}
