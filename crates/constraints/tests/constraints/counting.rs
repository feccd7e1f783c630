use conche_constraints::Strength;
use conche_constraints::counting::{Cover, Tally, among, count, global_cardinality, global_cardinality_between};
use conche_domain::{IntSet, MAX_VALUE};
use conche_engine::{IntView, Poster};
use conche_testkit::Consistency::{Check, Domain, Value};
use conche_testkit::{check, ints_in};

fn occurrences(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&each| each == value).count() as i64
}

#[test]
fn counts_in_each_relation() {
    type Compare = fn(&i64, &i64) -> bool;
    let relations: [(Tally, Compare); 4] =
        [(Tally::Exactly, i64::eq), (Tally::AtMost, i64::le), (Tally::AtLeast, i64::ge), (Tally::Differs, i64::ne)];
    for (tally, compare) in relations {
        for xs in [ints_in(0, [0]), ints_in(1, 0..=2), ints_in(4, -1..=1), ints_in(2, [-MAX_VALUE, 1, MAX_VALUE])] {
            let post = |cx: &mut Poster<'_>, v: &[IntView]| count(cx, &v[1..], IntView::constant(1), tally, v[0]);
            check(ints_in(1, -1..=4).and(xs), post, |v| compare(&occurrences(&v[1..], 1), &v[0]), Domain);
        }
        let post = |cx: &mut Poster<'_>, v: &[IntView]| count(cx, &v[2..], v[1], tally, v[0]);
        check(ints_in(5, 0..=2), post, |v| compare(&occurrences(&v[2..], v[1]), &v[0]), Check);
    }
}

#[test]
fn among_a_set() {
    for set in [IntSet::default(), [1].into(), [-1, 1, 2].into(), (1..=i64::MAX).into()] {
        let definition = |v: &[i64]| v[1..].iter().filter(|&&x| set.contains(x)).count() as i64 == v[0];
        for xs in [ints_in(0, [0]), ints_in(3, -2..=3), ints_in(2, [-MAX_VALUE, -1, 2, MAX_VALUE])] {
            check(ints_in(1, -1..=3).and(xs), |cx, v| among(cx, &v[1..], &set, v[0]), definition, Domain);
        }
    }
}

#[test]
fn cardinalities_with_variable_counts() {
    for (values, length) in [([0, 1, 3], 4), ([1, 1, -1], 3), ([0, 1, 2], 0), ([0, 1, i64::MAX], 1)] {
        for cover in [Cover::Open, Cover::Closed] {
            let definition = |v: &[i64]| {
                (0..3).all(|place| occurrences(&v[3..], values[place]) == v[place])
                    && (cover == Cover::Open || v[3..].iter().all(|x| values.contains(x)))
            };
            for strength in [Strength::Auto, Strength::Domain] {
                let post = |cx: &mut Poster<'_>, v: &[IntView]| {
                    let counts: Vec<_> = values.into_iter().zip(v.iter().copied()).collect();
                    global_cardinality(cx, &v[3..], &counts, cover, strength);
                };
                check(ints_in(3, -1..=2).and(ints_in(length, -1..=3)).cases(80), post, definition, Value);
            }
        }
    }
}

#[test]
fn cardinalities_within_ranges() {
    let all = [
        [(0, 0..=1), (1, 0..=1), (2, 1..=2), (3, 0..=2)],
        [(0, 2..=9), (1, 1..=3), (2, 1..=1), (9, -1..=1)],
        [(0, 0..=2), (0, 1..=3), (2, 0..=1), (3, 0..=2)],
    ];
    for (ranges, cover) in all.iter().flat_map(|ranges| [(ranges, Cover::Open), (ranges, Cover::Closed)]) {
        let definition = |v: &[i64]| {
            ranges.iter().all(|(value, range)| range.contains(&occurrences(v, *value)))
                && (cover == Cover::Open || v.iter().all(|x| ranges.iter().any(|range| range.0 == *x)))
        };
        for (strength, consistency) in [(Strength::Auto, Value), (Strength::Domain, Domain)] {
            let post = |cx: &mut Poster<'_>, v: &[IntView]| global_cardinality_between(cx, v, ranges, cover, strength);
            check(ints_in(5, 0..=4).cases(100), post, definition, consistency);
        }
    }
}
