use std::collections::BTreeSet;

use conche_constraints::Strength;
use conche_constraints::distinct::{all_different, all_different_except, inverse, n_value};
use conche_domain::{IntSet, MAX_VALUE};
use conche_engine::{Engine, IntView};
use conche_testkit::Consistency::{Bounds, Check, Domain, Value};
use conche_testkit::{bools, check, ints_in};

fn count_distinct(values: &[i64]) -> usize {
    values.iter().collect::<BTreeSet<_>>().len()
}

fn differ(values: &[i64]) -> bool {
    values.iter().enumerate().all(|(place, value)| !values[..place].contains(value))
}

#[test]
fn each_strength_is_reached() {
    for (strength, consistency) in [(Strength::Value, Value), (Strength::Bounds, Bounds), (Strength::Domain, Domain)] {
        for shape in [ints_in(0, [0]), ints_in(4, -1..=3), ints_in(6, 0..=6), bools(2).and(ints_in(3, -1..=4))] {
            check(shape, |cx, v| all_different(cx, v, strength), differ, consistency);
        }
        let huge = ints_in(4, [-MAX_VALUE, 0, 1, MAX_VALUE - 1, MAX_VALUE]);
        check(huge, |cx, v| all_different(cx, v, strength), differ, Value);
    }
    check(ints_in(5, [-70, -7, -6, 0, 58, 200]), |cx, v| all_different(cx, v, Strength::Domain), differ, Domain);
}

#[test]
fn exceptions_may_repeat() {
    for except in [IntSet::from([0]), [-1, 2, 9].into()] {
        let definition = |v: &[i64]| differ(&v.iter().copied().filter(|&x| !except.contains(x)).collect::<Vec<_>>());
        for (strength, consistency) in [(Strength::Bounds, Value), (Strength::Domain, Domain)] {
            check(ints_in(5, -1..=3), |cx, v| all_different_except(cx, v, &except, strength), definition, consistency);
        }
    }
}

#[test]
fn inverses() {
    for (strength, consistency) in [(Strength::Auto, Value), (Strength::Bounds, Value), (Strength::Domain, Domain)] {
        for (n, values) in [(0, 0..=0), (2, -1..=2), (3, 0..=2), (4, 0..=3)] {
            let undoes = |f: &[i64], g: &[i64]| f.iter().zip(0..).all(|(&j, i)| g.get(j as usize) == Some(&i));
            let definition = |v: &[i64]| undoes(&v[..n], &v[n..]);
            check(ints_in(2 * n, values), |cx, v| inverse(cx, &v[..n], &v[n..], strength), definition, consistency);
        }
    }
}

#[test]
fn counts_of_values() {
    let huge = ints_in(3, [-MAX_VALUE, 0, 1, MAX_VALUE]);
    for xs in [ints_in(0, [0]), ints_in(1, 0..=2), ints_in(4, -1..=3).cases(1000), bools(3), huge] {
        let definition = |v: &[i64]| count_distinct(&v[..v.len() - 1]) as i64 == v[v.len() - 1];
        check(xs.and(ints_in(1, 0..=4)), |cx, v| n_value(cx, &v[..v.len() - 1], v[v.len() - 1]), definition, Check);
    }
}

#[test]
fn a_wide_variable_that_must_repeat_skips_to_the_taken_values() {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let x = poster.new_int(1..1 << 50);
    let [a, b, c, d] = [0, 1 << 30, 1 << 40, 1 << 50].map(IntView::constant);
    n_value(&mut poster, &[a, b, c, d, x], IntView::constant(4));
    engine.propagate().unwrap();
    assert_eq!((engine.min(x), engine.max(x)), (1 << 30, 1 << 40));
}
