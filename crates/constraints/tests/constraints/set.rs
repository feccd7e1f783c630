use std::collections::BTreeSet;

use conche_constraints::set::{self, SetView};
use conche_engine::{IntView, Poster};
use conche_testkit::Consistency::{self, Check, Domain};
use conche_testkit::{boolean, bools, check, ints_in};

type Set = BTreeSet<i64>;

const TWO: &[&[i64]] = &[&[-1, 0, 2, 3], &[0, 1, 2, 3]];
const THREE: &[&[i64]] = &[&[0, 1, 2], &[-1, 1, 2], &[0, 1, 3]];

/// Checks a constraint on sets with these envelopes, and on `count` integers.
fn check_sets(
    envelopes: &[&[i64]],
    count: usize,
    post: impl Fn(&mut Poster<'_>, &[SetView], &[IntView]),
    definition: impl Fn(&[Set], &[i64]) -> bool,
    consistency: Consistency,
) {
    let post = |cx: &mut Poster<'_>, v: &[IntView]| {
        let mut bits = v[count..].iter();
        let make = |envelope: &&[i64]| {
            let members: Vec<_> = envelope.iter().zip(&mut bits).map(|(&e, &bit)| (e, boolean(cx, bit))).collect();
            let set = SetView::from_parts(members, cx.new_int(0..=envelope.len() as i64));
            set.post_size(&mut cx.unguarded());
            set
        };
        let sets: Vec<SetView> = envelopes.iter().map(make).collect();
        post(cx, &sets, &v[..count]);
    };
    let definition = |v: &[i64]| {
        let mut bits = v[count..].iter();
        let read = |envelope: &&[i64]| envelope.iter().zip(&mut bits).filter(|it| *it.1 == 1).map(|it| *it.0).collect();
        definition(&envelopes.iter().map(read).collect::<Vec<Set>>(), &v[..count])
    };
    check(ints_in(count, -1..=3).and(bools(envelopes.concat().len())).cases(150), post, definition, consistency);
}

#[test]
fn relations() {
    let relation = |post: fn(&mut Poster<'_>, &SetView, &SetView), holds: fn(&Set, &Set) -> bool, consistency| {
        check_sets(TWO, 0, |cx, s, _| post(cx, &s[0], &s[1]), |s, _| holds(&s[0], &s[1]), consistency);
    };
    relation(set::subset, Set::is_subset, Domain);
    relation(set::not_subset, |a, b| !a.is_subset(b), Domain);
    relation(set::equal, Set::eq, Domain);
    relation(set::differs, Set::ne, Domain);
    relation(set::less, Set::lt, Check);
    relation(set::less_eq, Set::le, Check);
}

#[test]
fn shared_elements() {
    for limit in [0, 1, 2, usize::MAX] {
        let is_within = |s: &[Set]| (&s[0] & &s[1]).len() <= limit;
        check_sets(TWO, 0, |cx, s, _| set::share_at_most(cx, &s[0], &s[1], limit), |s, _| is_within(s), Domain);
        check_sets(TWO, 0, |cx, s, _| set::share_more_than(cx, &s[0], &s[1], limit), |s, _| !is_within(s), Domain);
    }
}

#[test]
fn operations() {
    let operation = |post: fn(&mut Poster<'_>, &SetView, &SetView, &SetView), value: fn(&Set, &Set) -> Set| {
        check_sets(THREE, 0, |cx, s, _| post(cx, &s[0], &s[1], &s[2]), |s, _| value(&s[0], &s[1]) == s[2], Domain);
    };
    operation(set::union, |a, b| a | b);
    operation(set::intersection, |a, b| a & b);
    operation(set::difference, |a, b| a - b);
    operation(set::symmetric_difference, |a, b| a ^ b);
    let are_disjoint = |s: &[Set]| s.iter().flatten().collect::<BTreeSet<_>>().len() == s.iter().flatten().count();
    check_sets(THREE, 0, |cx, s, _| set::all_disjoint(cx, s), |s, _| are_disjoint(s), Domain);
    let is_partition = |s: &[Set], _: &[i64]| are_disjoint(&s[..2]) && &s[0] | &s[1] == s[2];
    check_sets(THREE, 0, |cx, s, _| set::partition(cx, &s[..2], &s[2]), is_partition, Domain);
}

#[test]
fn with_integers() {
    let one = &TWO[..1];
    check_sets(one, 1, |cx, s, x| set::contains(cx, &s[0], x[0]), |s, x| s[0].contains(&x[0]), Domain);
    check_sets(one, 1, |cx, s, x| set::excludes(cx, &s[0], x[0]), |s, x| !s[0].contains(&x[0]), Domain);
    check_sets(one, 1, |cx, s, x| set::min(cx, &s[0], x[0]), |s, x| s[0].first() == Some(&x[0]), Check);
    check_sets(one, 1, |cx, s, x| set::max(cx, &s[0], x[0]), |s, x| s[0].last() == Some(&x[0]), Check);
    let weights = [-1, 0, 2, 3, 7].map(|element| (element, 2 - element));
    let is_total = |s: &[Set], x: &[i64]| s[0].iter().map(|element| 2 - element).sum::<i64>() == x[0];
    check_sets(one, 1, |cx, s, x| set::weighted_sum(cx, &s[0], &weights, x[0]).unwrap(), is_total, Check);
    let selects = |s: &[Set], x: &[i64]| (0..2).contains(&x[0]) && s[x[0] as usize] == s[2];
    check_sets(THREE, 1, |cx, s, x| set::element(cx, x[0], &s[..2], &s[2]), selects, Check);
    let channels = |s: &[Set], x: &[i64]| {
        let items = |place| (0..2).filter(|&item| x[item as usize] == place).collect::<Set>();
        x.iter().all(|x| (0..2).contains(x)) && s == [items(0), items(1)]
    };
    check_sets(&THREE[..2], 2, |cx, s, x| set::channel(cx, x, s), channels, Check);
}
