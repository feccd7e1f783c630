//! Linear constraints in each of their forms.

use conche_constraints::Strength;
use conche_constraints::linear::{Relation, linear, linear_iff};
use conche_engine::{Engine, IntView};
use conche_testkit::{Consistency, Shape, bools, check, ints, ints_in};

const RELATIONS: [Relation; 3] = [Relation::AtMost, Relation::Equal, Relation::Differs];
const WEIGHTS: [&[i64]; 9] =
    [&[], &[3], &[1, -1], &[1, 1], &[2, -3], &[1, 1, -1], &[4, 1, -1], &[2, -4, 6, 0], &[1, -2, 1, 3, -1]];

fn holds(weights: &[i64], values: &[i64], relation: Relation, constant: i128) -> bool {
    let sum: i128 = weights.iter().zip(values).map(|(&weight, &value)| i128::from(weight) * i128::from(value)).sum();
    match relation {
        Relation::AtMost => sum <= constant,
        Relation::Equal => sum == constant,
        _ => sum != constant,
    }
}

fn terms(weights: &[i64], xs: &[IntView]) -> Vec<(i64, IntView)> {
    weights.iter().copied().zip(xs.iter().copied()).collect()
}

fn check_sum(
    shape: Shape,
    weights: &[i64],
    relation: Relation,
    constant: i128,
    strength: Strength,
    claim: Consistency,
) {
    let post = |cx: &mut conche_engine::Poster<'_>, xs: &[IntView]| {
        linear(cx, &terms(weights, xs), relation, constant, strength).unwrap()
    };
    check(shape, post, |values| holds(weights, values, relation, constant), claim);
}

#[test]
fn each_relation_has_its_consistency() {
    for (weights, relation) in WEIGHTS.into_iter().flat_map(|weights| RELATIONS.map(|relation| (weights, relation))) {
        let claim = match relation {
            Relation::Equal if weights.iter().any(|weight| weight.abs() != 1) => Consistency::Value,
            Relation::Equal if weights.len() > 2 => Consistency::Bounds,
            _ => Consistency::Domain,
        };
        check_sum(ints(weights.len()).cases(150), weights, relation, 2, Strength::Auto, claim);
    }
}

#[test]
fn an_index_into_a_matrix_is_domain_consistent() {
    for weights in [&[3, 1, -1][..], &[-1, 1, 1], &[1, -2]] {
        check_sum(ints(weights.len()), weights, Relation::Equal, 1, Strength::Domain, Consistency::Domain);
    }
    let spread = || ints_in(1, [-70, -3, 0, 1, 62, 63, 64, 130]);
    check_sum(
        ints(1).and(spread()).and(spread()),
        &[2, 1, -1],
        Relation::Equal,
        0,
        Strength::Domain,
        Consistency::Domain,
    );
}

#[test]
fn a_reason_does_not_cost_by_the_width_of_a_sparse_term() {
    let mut engine = Engine::new();
    engine.set_logging(true);
    let mut poster = engine.poster();
    let (x, y, z) = (poster.new_int([0, 30_000, 60_000]), poster.new_int(0..=60_001), poster.new_int(0..=60_002));
    linear(&mut poster, &[(1, x), (1, y), (-1, z)], Relation::Equal, 0, Strength::Domain).unwrap();
    engine.propagate().unwrap();
    engine.decide(y.ge(50_000));
    engine.propagate().unwrap();
    let mut facts = Vec::new();
    engine.explain(engine.fact(z.ge(50_000)), &mut facts);
    assert!(!facts.is_empty() && facts.iter().all(|fact| fact.atom().var() != z.var()));
}

#[test]
fn sums_of_booleans() {
    for weights in [[1, 1, 1, 1, 1, 1], [5, -3, 2, 2, 1, -1]] {
        check_sum(bools(6), &weights, Relation::AtMost, 2, Strength::Auto, Consistency::Domain);
        check_sum(bools(6), &weights, Relation::Equal, 1, Strength::Auto, Consistency::Value);
        check_sum(bools(5).and(ints(1)), &weights, Relation::Equal, 3, Strength::Auto, Consistency::Value);
    }
}

#[test]
fn reified_sums() {
    for (weights, relation) in WEIGHTS.into_iter().flat_map(|weights| RELATIONS.map(|relation| (weights, relation))) {
        let count = weights.len();
        check(
            ints(count).and(bools(1)).cases(150),
            |cx, xs| linear_iff(cx, &terms(weights, xs), relation, 1, xs[count].ge(1)).unwrap(),
            |values| holds(weights, values, relation, 1) == (values[count] == 1),
            if relation == Relation::AtMost { Consistency::Domain } else { Consistency::Value },
        );
    }
}

#[test]
fn sums_beyond_64_bits() {
    let weights = [(1 << 60) + 1, -(1 << 60), 3];
    for relation in RELATIONS {
        check_sum(ints(3), &weights, relation, (1 << 60) + 2, Strength::Auto, Consistency::Value);
    }
}

#[test]
fn an_unbounded_side_prunes_nothing() {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let (x, y) = (poster.new_int(0..=i64::MAX), poster.new_int(0..=1000));
    linear(&mut poster, &[(1 << 60, y), (-1, x)], Relation::AtMost, 0, Strength::Auto).unwrap();
    engine.propagate().unwrap();
    assert_eq!((engine.max(y), engine.met_invented_bound()), (1000, false));

    engine.decide(y.ge(100));
    assert!(engine.propagate().is_err() && engine.met_invented_bound());
}

#[test]
fn a_sum_that_cannot_be_represented_is_refused() {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let x = poster.new_int(0..=9);
    assert!(linear(&mut poster, &[(i64::MAX, x), (i64::MAX, x)], Relation::Equal, 0, Strength::Auto).is_err());
}
