//! The constraints on sets.

use std::collections::BTreeSet;

use conche_constraints::set::{self, SetView};
use conche_engine::{IntView, Poster};
use rand::Rng;

use super::case::{Case, for_rules, for_seeds};

type Set = BTreeSet<i64>;

/// The elements of the sets below, which are more than a word holds.
const ELEMENTS: usize = 70;

impl Case {
    fn draw_set(&mut self) -> Set {
        let density = self.pick(&[0.1, 0.5, 0.9]);
        (0..ELEMENTS as i64).filter(|_| self.random.random_bool(density)).collect()
    }

    /// [`check`](Self::check) on `sets`, and on the integers that were planted before.
    fn check_sets(
        &mut self,
        sets: &[Set],
        post: impl Fn(&mut Poster<'_>, &[SetView], &[IntView]),
        holds: impl Fn(&[Set], &[i64]) -> bool,
    ) {
        let ints = self.xs.len();
        for set in sets {
            self.plant(&(0..ELEMENTS as i64).map(|element| set.contains(&element).into()).collect::<Vec<_>>(), 0, 1);
        }
        let make = |cx: &mut Poster<'_>, bits: &[IntView]| {
            let members: Vec<_> = (0..).zip(bits).map(|(element, bit)| (element, cx.bool_view(bit.ge(1)))).collect();
            let set = SetView::from_parts(members, cx.new_int(0..=ELEMENTS as i64));
            set.post_size(&mut cx.unguarded());
            set
        };
        let read = |bits: &[i64]| (0..).zip(bits).filter(|it| *it.1 == 1).map(|it| it.0).collect();
        self.check(
            |cx, v, _| {
                let views: Vec<_> = v[ints..].chunks(ELEMENTS).map(|bits| make(cx, bits)).collect();
                post(cx, &views, &v[..ints]);
            },
            |v| holds(&v[ints..].chunks(ELEMENTS).map(read).collect::<Vec<Set>>(), &v[..ints]),
        );
    }
}

#[test]
fn set_operations() {
    type Operation = (fn(&mut Poster<'_>, &SetView, &SetView, &SetView), fn(&Set, &Set) -> Set);
    let operations: [Operation; 4] = [
        (set::union, |a, b| a | b),
        (set::intersection, |a, b| a & b),
        (set::difference, |a, b| a - b),
        (set::symmetric_difference, |a, b| a ^ b),
    ];
    for_rules(&operations, |case, (post, apply)| {
        let (a, b) = (case.draw_set(), case.draw_set());
        let result = apply(&a, &b);
        case.check_sets(&[a, b, result], |cx, s, _| post(cx, &s[0], &s[1], &s[2]), |s, _| apply(&s[0], &s[1]) == s[2]);
    });
}

#[test]
fn set_relations() {
    type Relation = (fn(&mut Poster<'_>, &SetView, &SetView), fn(&Set, &Set) -> bool);
    let relations: [Relation; 5] = [
        (set::subset, Set::is_subset),
        (set::not_subset, |a, b| !a.is_subset(b)),
        (set::differs, Set::ne),
        (set::less, Set::lt),
        (set::less_eq, Set::le),
    ];
    for_rules(&relations, |case, (post, holds)| {
        // They differ in one late element, so that the relation hangs on it.
        let (a, element) = (case.draw_set(), case.random.random_range(40..ELEMENTS as i64));
        let b = &a ^ &Set::from([element]);
        let sets = if holds(&a, &b) { [a, b] } else { [b, a] };
        case.check_sets(&sets, |cx, s, _| post(cx, &s[0], &s[1]), |s, _| holds(&s[0], &s[1]));
    });
}

#[test]
fn shared_elements() {
    for_seeds(|case| {
        let sets = [case.draw_set(), case.draw_set()];
        let limit = (&sets[0] & &sets[1]).len();
        let post = |cx: &mut Poster<'_>, s: &[SetView], _: &[IntView]| set::share_at_most(cx, &s[0], &s[1], limit);
        case.check_sets(&sets, post, |s, _| (&s[0] & &s[1]).len() <= limit);
    });
}

#[test]
fn sets_with_integers() {
    for_seeds(|case| {
        let homes = case.draw(ELEMENTS, 0, 2);
        let items = |homes: &[i64], home| (0..).zip(homes).filter(|it| *it.1 == home).map(|it| it.0).collect::<Set>();
        let sets = [0, 1, 2].map(|home| items(&homes, home));
        let weights: Vec<_> = (0..ELEMENTS as i64).map(|element| (element, 30 - element)).collect();
        let measures = |s: &[Set]| Some([*s[0].first()?, *s[1].last()?, s[2].iter().map(|it| 30 - it).sum()]);
        case.plant(&measures(&sets).unwrap(), -1000, 1000);
        case.plant(&homes, 0, 2);
        let post = |cx: &mut Poster<'_>, s: &[SetView], x: &[IntView]| {
            set::min(cx, &s[0], x[0]);
            set::max(cx, &s[1], x[1]);
            set::weighted_sum(cx, &s[2], &weights, x[2]).unwrap();
            set::channel(cx, &x[3..], s);
            set::partition(cx, s, &SetView::constant(&(0..ELEMENTS as i64).into()));
        };
        case.check_sets(&sets, post, |s, x| {
            measures(s).is_some_and(|it| it == x[..3]) && s == [0, 1, 2].map(|home| items(&x[3..], home))
        });
    });
}
