//! Each definition against the plainest statement of it, on every tuple of a small range.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use conche_domain::MAX_VALUE;
use conche_model::constraints::*;
use conche_model::{Assignment, Constraint, IntVar, Model, SetVar};

type Set = BTreeSet<i64>;

/// Calls `visit` with each tuple, and asserts that it returns both true and false.
#[track_caller]
fn for_tuples(arity: usize, range: RangeInclusive<i64>, mut visit: impl FnMut(&[i64]) -> bool) {
    let (first, width, mut answers) = (*range.start(), range.count() as i64, BTreeSet::new());
    for code in 0..width.pow(arity as u32) {
        let tuple: Vec<i64> = (0..arity as u32).map(|place| first + code / width.pow(place) % width).collect();
        answers.insert(visit(&tuple));
    }
    assert_eq!(answers.len(), 2, "the range holds no solution, or nothing else");
}

#[track_caller]
fn agree(
    arity: usize,
    range: RangeInclusive<i64>,
    make: impl Fn(&[IntVar]) -> Constraint,
    naive: impl Fn(&[i64]) -> bool,
) {
    let mut model = Model::new();
    let (constraint, mut values) = (make(&model.ints("x", arity, ..)), Assignment::new(&model));
    for_tuples(arity, range, |tuple| {
        values.set_all(tuple.iter().copied());
        let truth = values.truth(&model, constraint.kind());
        assert_eq!(truth, Some(naive(tuple)), "{} on {tuple:?}", model.show(constraint.kind()));
        naive(tuple)
    });
}

/// Like [`agree`], on three subsets of `{0, 1, 2}` and two integers.
#[track_caller]
fn agree_on_sets(make: impl Fn(&[SetVar], &[IntVar]) -> Constraint, naive: impl Fn(&[Set], &[i64]) -> bool) {
    let mut model = Model::new();
    let (sets, ints) = (model.sets("s", 3, 0..=2), model.ints("x", 2, ..));
    let (constraint, mut values) = (make(&sets, &ints), Assignment::new(&model));
    for_tuples(4, 0..=7, |tuple| {
        let elements = |bits: &i64| (0..3).filter(|element| bits >> element & 1 == 1).collect();
        let (s, x): (Vec<Set>, _) = (tuple[..3].iter().map(elements).collect(), [tuple[3] % 4 - 1, tuple[3] / 4]);
        for (set, elements) in sets.iter().zip(&s) {
            set.members().zip(0..).for_each(|(member, element)| values.set(member, elements.contains(&element).into()));
        }
        ints.iter().zip(x).for_each(|(&var, value)| values.set(var, value));
        let truth = values.truth(&model, constraint.kind());
        assert_eq!(truth, Some(naive(&s, &x)), "{} on {s:?} and {x:?}", model.show(constraint.kind()));
        naive(&s, &x)
    });
}

fn pairs<T>(items: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
    (0..items.len()).all(|later| items[..later].iter().all(|earlier| test(earlier, &items[later])))
}

fn tally(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&each| each == value).count() as i64
}

#[test]
fn arithmetic() {
    let divides = |v: &[i64], quotient: i64, rest: i64| {
        quotient * v[1] + rest == v[0] && rest.abs() < v[1].abs() && rest * v[0] >= 0
    };
    agree(3, -9..=9, |x| times(x[0], x[1], x[2]), |v| v[0] * v[1] == v[2]);
    agree(3, -9..=9, |x| div(x[0], x[1], x[2]), |v| (-9..=9).any(|rest| divides(v, v[2], rest)));
    agree(3, -9..=9, |x| modulo(x[0], x[1], x[2]), |v| (-9..=9).any(|quotient| divides(v, quotient, v[2])));
    let power = |v: &[i64]| {
        let product: i64 = (0..v[1].abs()).map(|_| v[0]).product();
        if v[1] >= 0 { Some(product) } else { 1_i64.checked_div(product) }
    };
    agree(3, -9..=9, |x| pow(x[0], x[1], x[2]), |v| power(v) == Some(v[2]));
    agree(2, -9..=9, |x| abs(x[0], x[1]), |v| v[1] >= 0 && v[0] * v[0] == v[1] * v[1]);
    agree(4, -1..=3, |x| maximum(&x[1..], x[0]), |v| v[1..].contains(&v[0]) && v.iter().all(|&it| it <= v[0]));
    agree(4, -1..=3, |x| minimum(&x[1..], x[0]), |v| v[1..].contains(&v[0]) && v.iter().all(|&it| it >= v[0]));
    let is_first_best = |v: &[i64], sign: i64| {
        (0..3).contains(&v[3]) && (0..3).all(|at| sign * (v[v[3] as usize] - v[at as usize]) >= i64::from(at < v[3]))
    };
    agree(4, -1..=3, |x| arg_max(&x[..3], x[3]), |v| is_first_best(v, 1));
    agree(4, -1..=3, |x| arg_min(&x[..3], x[3]), |v| is_first_best(v, -1));
    agree(4, -1..=3, |x| element(x[2], &x[..2], x[3]), |v| (0..2).any(|at| v[2] == at as i64 && v[at] == v[3]));
    agree(2, -1..=3, |x| element(x[0], [3, -1], x[1]), |v| v == [0, 3] || v == [1, -1]);
    agree(3, -1..=2, |x| odd(x), |v| (v[0] > 0) ^ (v[1] > 0) ^ (v[2] > 0));
}

#[test]
fn counting() {
    agree(5, -1..=3, |x| count(&x[2..], x[0], x[1]), |v| tally(&v[2..], v[0]) == v[1]);
    agree(5, -1..=3, |x| count_at_most(&x[2..], x[0], x[1]), |v| tally(&v[2..], v[0]) <= v[1]);
    agree(5, -1..=3, |x| count_at_least(&x[2..], x[0], x[1]), |v| tally(&v[2..], v[0]) >= v[1]);
    agree(5, -1..=3, |x| count_differs(&x[2..], x[0], x[1]), |v| tally(&v[2..], v[0]) != v[1]);
    agree(4, -1..=3, |x| among(&x[1..], [0, 2], x[0]), |v| tally(&v[1..], 0) + tally(&v[1..], 2) == v[0]);
    for cover in [Cover::Open, Cover::Closed] {
        let is_covered = |v: &[i64]| cover == Cover::Open || v.iter().all(|&it| it == 0 || it == 2);
        agree(
            6,
            -1..=3,
            |x| global_cardinality(&x[3..], [(2, x[0]), (0, x[1]), (2, x[2])], cover),
            |v| [2, 0, 2].map(|value| tally(&v[3..], value)) == v[..3] && is_covered(&v[3..]),
        );
        agree(
            4,
            -1..=3,
            |x| global_cardinality_between(x, [(2, 1..=2), (0, 0..=2)], cover),
            |v| (1..=2).contains(&tally(v, 2)) && tally(v, 0) <= 2 && is_covered(v),
        );
    }
}

#[test]
fn distinct_values() {
    agree(4, -1..=3, |x| all_different(x), |v| pairs(v, i64::ne));
    agree(4, -1..=3, |x| all_different_except(x, [0, 2]), |v| pairs(v, |a, b| a != b || [0, 2].contains(a)));
    agree(5, -1..=3, |x| n_value(&x[1..], x[0]), |v| Set::from_iter(v[1..].iter().copied()).len() as i64 == v[0]);
    let undo = |v: &[i64]| (0..3).all(|i| (0..3).all(|j| (v[i] == j as i64) == (v[3 + j] == i as i64)));
    agree(6, -1..=3, |x| inverse(&x[..3], &x[3..]), |v| v.iter().all(|it| (0..3).contains(it)) && undo(v));
    let weights = [[1, 0, 2], [-1, 3, 1]];
    let total = |v: &[i64]| Some(weights[0].get(v[0] as usize)? + weights[1].get(v[1] as usize)?);
    agree(3, -1..=5, |x| assignment(&x[..2], weights, x[2]), |v| v[0] != v[1] && total(v) == Some(v[2]));
}

#[test]
fn orders() {
    agree(4, -1..=3, |x| increasing(x), |v| pairs(v, i64::le));
    agree(4, -1..=3, |x| strictly_increasing(x), |v| pairs(v, i64::lt));
    for split in [2, 3] {
        // A sequence that has ended is below any value.
        let number = |v: &[i64]| (0..3).fold(0, |number, at| 4 * number + v.get(at).map_or(0, |digit| digit + 1));
        for arity in [5, 2 * split] {
            let gap = |v: &[i64]| number(&v[split..]) - number(&v[..split]);
            agree(arity, 0..=2, |x| lex_less(&x[..split], &x[split..]), |v| gap(v) > 0);
            agree(arity, 0..=2, |x| lex_less_eq(&x[..split], &x[split..]), |v| gap(v) >= 0);
        }
    }
    let follows = |v: &[i64], before, after| (0..v.len()).all(|at| v[at] != after || v[..at].contains(&before));
    agree(4, -1..=3, |x| value_precede_chain(&[2, 0, 3], x), |v| follows(v, 2, 0) && follows(v, 0, 3));
    agree(4, -1..=4, |x| seq_precede_chain(x), |v| (2..=4).all(|value| follows(v, value - 1, value)));
}

#[test]
fn packing() {
    for is_strict in [false, true] {
        let make = |x: &[IntVar]| {
            let all =
                [Rectangle::new(x[0], x[1], x[2], 2), Rectangle::new(x[3], 1, 2, x[4]), Rectangle::new(1, x[5], 1, 1)];
            if is_strict { diffn_strict(all) } else { diffn(all) }
        };
        let are_apart = |a: &[i64; 4], b: &[i64; 4]| {
            let is_flat = a[2] * a[3] * b[2] * b[3] == 0;
            (is_flat && !is_strict) || (0..2).any(|k| a[k] + a[k + 2] <= b[k] || b[k] + b[k + 2] <= a[k])
        };
        agree(6, -1..=3, make, |v| pairs(&[[v[0], v[1], v[2], 2], [v[3], 1, 2, v[4]], [1, v[5], 1, 1]], are_apart));
    }
    let load = |v: &[i64], bin| (0..3).filter(|&item| v[item] == bin).map(|item| [2, 0, 1][item]).sum::<i64>();
    let is_packing = |v: &[i64]| tally(&v[..3], 0) + tally(&v[..3], 1) == 3 && [load(v, 0), load(v, 1)] == v[3..];
    agree(5, -1..=3, |x| bin_packing(&x[..3], &[2, 0, 1], &x[3..]), is_packing);
}

#[test]
fn routing() {
    let is_tour = |v: &[i64], visits: &dyn Fn(i64) -> bool| {
        let reaches =
            |from: i64, to| std::iter::successors(Some(from), |&at| Some(v[at as usize])).take(5).any(|at| at == to);
        let visited = || (0..5).filter(|&node| visits(node));
        (0..5).all(|node| v.contains(&node)) && visited().all(|from| visited().all(|to| reaches(from, to)))
    };
    agree(5, -1..=5, |x| circuit(x), |v| is_tour(v, &|_| true));
    agree(5, -1..=5, |x| subcircuit(x), |v| is_tour(v, &|node| v[node as usize] != node));
}

#[test]
fn scheduling() {
    let tasks =
        |x: &[IntVar]| [Task::new(x[0], x[1]).demand(x[4]), Task::new(x[2], x[3]).only_if(x[5]), Task::new(1, 2)];
    // Each is a start, a duration and a demand.
    let present = |v: &[i64]| [[v[0], v[1], v[4]], [1, 2, 1], [v[2], v[3], 1]][..2 + usize::from(v[5] > 0)].to_vec();
    let running = |v: &[i64], time: i64| present(v).into_iter().filter(move |it| it[0] <= time && time < it[0] + it[1]);
    let are_sound = |v: &[i64]| v[1] >= 0 && v[3] >= 0;
    agree(6, -1..=3, |x| disjunctive(tasks(x)), |v| are_sound(v) && (-1..7).all(|time| running(v, time).count() <= 1));
    let are_apart = |a: &[i64; 3], b: &[i64; 3]| a[0] + a[1] <= b[0] || b[0] + b[1] <= a[0];
    agree(6, -1..=3, |x| disjunctive_strict(tasks(x)), |v| are_sound(v) && pairs(&present(v), are_apart));
    let fits = |v: &[i64]| (-2..7).all(|time| running(v, time).map(|task| task[2]).sum::<i64>() <= v[6]);
    agree(7, -1..=2, |x| cumulative(tasks(x), x[6]), |v| are_sound(v) && v[4] >= 0 && fits(v));
}

#[test]
fn tables() {
    let tuples = [[2, 0], [-1, 3], [2, 0], [0, 0], [2, -1]];
    agree(2, -1..=3, |x| table(x, tuples), |v| tuples.iter().any(|tuple| tuple == v));
    agree(2, -1..=3, |x| forbidden(x, tuples), |v| tuples.iter().all(|tuple| tuple != v));
    // No two ones in a row, and a one at the end.
    let steps = [(0, 0, 0), (0, 1, 1), (1, 0, 0)].map(|(from, x, to)| Transition::new(from, [x], to));
    let automaton = Diagram::new(2, 0, [1], steps);
    let is_word = |v: &[i64]| tally(v, 0) + tally(v, 1) == 4 && v.windows(2).all(|it| it != [1, 1]) && v[3] == 1;
    agree(4, -1..=2, |x| regular(x, &automaton), is_word);
}

#[test]
fn sets() {
    agree_on_sets(|s, x| s[0].contains(x[0]), |s, x| s[0].contains(&x[0]));
    agree_on_sets(|s, _| s[0].eq(s[1]), |s, _| s[0] == s[1]);
    agree_on_sets(|s, _| s[0].is_subset(s[1]), |s, _| s[0].is_subset(&s[1]));
    agree_on_sets(|s, _| s[0].lt(s[1]), |s, _| s[0] < s[1]);
    agree_on_sets(|s, _| s[0].shares_at_most(s[1], 1), |s, _| (&s[0] & &s[1]).len() <= 1);
    agree_on_sets(|s, _| union(s[0], s[1], s[2]), |s, _| &s[0] | &s[1] == s[2]);
    agree_on_sets(|s, _| intersection(s[0], s[1], s[2]), |s, _| &s[0] & &s[1] == s[2]);
    agree_on_sets(|s, _| difference(s[0], s[1], s[2]), |s, _| &s[0] - &s[1] == s[2]);
    agree_on_sets(|s, _| symmetric_difference(s[0], s[1], s[2]), |s, _| &s[0] ^ &s[1] == s[2]);
    agree_on_sets(|s, _| all_disjoint(s), |s, _| pairs(s, Set::is_disjoint));
    agree_on_sets(|s, _| partition(&s[..2], s[2]), |s, _| s[0].is_disjoint(&s[1]) && &s[0] | &s[1] == s[2]);
    agree_on_sets(|s, x| set_element(x[0], &s[..2], s[2]), |s, x| (0..2).any(|at| x[0] == at as i64 && s[at] == s[2]));
    agree_on_sets(|s, x| set_min(s[0], x[0]), |s, x| s[0].first() == Some(&x[0]));
    agree_on_sets(|s, x| set_max(s[0], x[0]), |s, x| s[0].last() == Some(&x[0]));
    let weight = |set: &Set| set.iter().map(|&element| [2, 0, -1][element as usize]).sum::<i64>();
    agree_on_sets(|s, x| set_sum(s[0], [(0, 2), (2, -1), (7, 5)], x[0]), |s, x| weight(&s[0]) == x[0]);
    let items = |x: &[i64], place| (0..2).filter(|&item| x[item as usize] == place).collect::<Set>();
    agree_on_sets(|s, x| set_channel(x, s), |s, x| x[0] >= 0 && s == [0, 1, 2].map(|place| items(x, place)));
}

#[test]
fn combinations() {
    let parts = |x: &[IntVar]| [x[0].lt(x[1]), (x[1] + 2 * x[2]).ne(2), x[2].is_in([0, 2])];
    let truths = |v: &[i64]| [v[0] < v[1], v[1] + 2 * v[2] != 2, v[2] == 0 || v[2] == 2];
    let agree = |make: fn([Constraint; 3]) -> Constraint, naive: fn([bool; 3]) -> bool| {
        agree(3, -1..=3, |x| make(parts(x)), |v| naive(truths(v)));
    };
    agree(|[a, b, c]| a.and(b).or(!c), |[a, b, c]| (a && b) || !c);
    agree(|[a, b, c]| a.implies(b.xor(c)), |[a, b, c]| !a || b != c);
    agree(|[a, b, c]| !a.iff(b.or(c)), |[a, b, c]| a != (b || c));
    agree(|[a, b, c]| a.if_else(b, c), |[a, b, c]| if a { b } else { c });
}

#[test]
fn nothing_wraps_at_the_ends_of_the_range() {
    let mut model = Model::new();
    let (x, mut values) = (model.int("x", ..), Assignment::new(&model));
    values.set(x, MAX_VALUE);
    let long = || Task::new(x, x).demand(x);
    for (constraint, truth) in [
        (times(x, 4, 0), Some(false)),
        (pow(2, x, 0), Some(false)),
        (pow(-1, x, -1), Some(true)),
        ((4 * x).eq(0), Some(false)),
        (disjunctive([long(), long()]), Some(false)),
        (cumulative([long(), long()], x), Some(false)),
        (diffn([0, 1].map(|_| Rectangle::new(x, x, x, x))), Some(false)),
        (abs(4 * x, 0), None),
    ] {
        assert_eq!(values.truth(&model, constraint.kind()), truth, "{}", model.show(constraint.kind()));
    }
}
