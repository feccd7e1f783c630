//! The constraints on integers, other than those on resources.

use std::collections::BTreeSet;

use conche_constraints::counting::{self, Cover};
use conche_constraints::linear::{Relation, linear};
use conche_constraints::table::{self, Algorithm, Diagram, Transition};
use conche_constraints::{Strength, arithmetic, distinct, matching, order, routing};
use conche_domain::MAX_VALUE;
use conche_engine::{IntView, Poster};
use rand::Rng;

use super::case::for_seeds;
use super::each_pair;

fn count_distinct(values: &[i64]) -> usize {
    values.iter().collect::<BTreeSet<_>>().len()
}

fn occurrences(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&each| each == value).count() as i64
}

#[test]
fn all_different() {
    for_seeds(|case| {
        let (n, step) = (case.pick(&[20, 66, 130]), case.pick(&[1, 1, 1, 2, 30, 1 << 50]));
        let first = case.pick(&[-70, -MAX_VALUE, MAX_VALUE - step * n as i64]);
        let values: Vec<_> = case.shuffled(n).iter().map(|value| first + step * value).collect();
        case.plant(&values, first, first + step * n as i64);
        case.check(distinct::all_different, |v| count_distinct(v) == n);
    });
}

#[test]
fn n_value() {
    for_seeds(|case| {
        let (n, reach) = (case.pick(&[5, 70]), case.pick(&[3, 40, 600, MAX_VALUE]));
        let pool = case.draw(n, -reach, reach);
        let values: Vec<_> = (0..n).map(|_| case.pick(&pool)).collect();
        case.plant(&values, -reach, reach);
        case.plant(&[count_distinct(&values) as i64], 0, n as i64);
        case.check(|poster, v, _| distinct::n_value(poster, &v[..n], v[n]), |v| count_distinct(&v[..n]) as i64 == v[n]);
    });
}

#[test]
fn cardinality() {
    for_seeds(|case| {
        let (n, covered) = (case.pick(&[10, 70]), case.pick(&[3, 62, 63, 70]));
        let values = case.draw(n, 0, covered + 1);
        case.plant(&values, -300, 300);
        (0..covered).map(|value| occurrences(&values, value)).for_each(|count| case.plant(&[count], 0, count + 1));
        let post = |poster: &mut Poster<'_>, v: &[IntView], _| {
            let counts: Vec<_> = (0..).zip(v[n..].iter().copied()).collect();
            counting::global_cardinality(poster, &v[..n], &counts, Cover::Open, Strength::Domain);
        };
        case.check(post, |v| (0..).zip(&v[n..]).all(|(value, &count)| occurrences(&v[..n], value) == count));
    });
}

#[test]
fn tables() {
    for_seeds(|case| {
        let (arity, reach) = (case.pick(&[2, 3, 6]), case.pick(&[3, 40, 150, 5000, MAX_VALUE]));
        let rows: Vec<_> = (0..case.pick(&[64, 129, 700])).map(|_| case.draw(arity, -reach, reach)).collect();
        let algorithm = case.pick(&[Algorithm::CompactTable, Algorithm::Ac4]);
        case.rarity = 1;
        case.plant(&rows[0], -reach, reach);
        if case.random.random_ratio(1, 4) {
            let rows: Vec<_> = rows.iter().filter(|&row| *row != rows[0]).collect();
            return case.check(|poster, v, _| table::forbidden(poster, v, &rows), |v| rows.iter().all(|row| *row != v));
        }
        case.check(|poster, v, _| table::allowed(poster, v, &rows, algorithm), |v| rows.iter().any(|row| row == v));
    });
}

#[test]
fn regular() {
    for_seeds(|case| {
        let (states, symbols) = case.pick(&[(3, 130), (64, 64), (130, 3), (70, 66)]);
        let (word, targets) = (case.draw(20, 0, symbols as i64 - 1), case.draw(states * symbols, 0, states as i64 - 1));
        let mut cells = case.draw(states + symbols, 0, targets.len() as i64 - 1);
        let (width, mut end) = (symbols as i64, 0);
        for symbol in &word {
            cells.push(end * width + symbol);
            end = targets[(end * width + symbol) as usize];
        }
        let transition =
            |&cell: &i64| Transition::new(cell as usize / symbols, [cell % width], targets[cell as usize] as usize);
        let automaton = Diagram::new(states, 0, [end as usize], cells.iter().map(transition));
        let step = |state: i64, &symbol: &i64| {
            let cell = state * width + symbol;
            ((0..width).contains(&symbol) && cells.contains(&cell)).then(|| targets[cell as usize])
        };
        case.plant(&word, -1, width);
        case.check(|poster, v, _| table::diagram(poster, v, &automaton), |v| v.iter().try_fold(0, step) == Some(end));
    });
}

#[test]
fn elements() {
    for_seeds(|case| {
        let (n, reach) = (case.pick(&[3, 70, 140]), case.pick(&[40, 127, 300, 3000, MAX_VALUE]));
        let (values, index) = (case.draw(n, -reach, reach), case.random.random_range(0..n));
        case.plant(&values, -reach, reach);
        case.rarity = 1;
        case.plant(&[index as i64], 0, n as i64 - 1);
        case.plant(&[values[index]], -reach, reach);
        let post = |poster: &mut Poster<'_>, v: &[IntView], strength| {
            arithmetic::element_var(poster, v[n], &v[..n], v[n + 1], strength);
        };
        case.check(post, |v| v[v[n] as usize] == v[n + 1]);
    });
}

#[test]
fn elements_of_constants() {
    for_seeds(|case| {
        let (n, reach) = (case.pick(&[30, 70, 200]), case.pick(&[1, 5, 300, MAX_VALUE]));
        let (values, index) = (case.draw(n, -reach, reach), case.random.random_range(0..n));
        case.rarity = 1;
        case.plant(&[index as i64], 0, n as i64 - 1);
        case.plant(&[values[index]], -reach, reach);
        let post = |poster: &mut Poster<'_>, v: &[IntView], _| arithmetic::element(poster, v[0], &values, v[1]);
        case.check(post, |v| values[v[0] as usize] == v[1]);
    });
}

#[test]
fn sums() {
    for_seeds(|case| {
        let (n, reach) = (case.pick(&[2, 3, 3, 4, 70]), case.pick(&[1, 100, 3000, 1 << 52, 1 << 58, MAX_VALUE]));
        let (values, heaviest) = (case.draw(n, -reach, reach), case.pick(&[1, 1, 9, 1 << 40]));
        let (mut weights, relation) =
            (case.draw(n, -heaviest, heaviest), case.pick(&[Relation::AtMost, Relation::Equal]));
        if relation == Relation::Equal {
            // Bounds creep where no weight is 1.
            weights[1..].iter_mut().for_each(|weight| *weight = if *weight < 0 { -1 } else { 1 });
        }
        let sum = |v: &[i64]| weights.iter().zip(v).map(|(&a, &x)| i128::from(a) * i128::from(x)).sum::<i128>();
        case.plant(&values, -reach, reach);
        let post = |poster: &mut Poster<'_>, v: &[IntView], strength| {
            let terms: Vec<_> = weights.iter().copied().zip(v.iter().copied()).collect();
            linear(poster, &terms, relation, sum(&values), strength).unwrap();
        };
        case.check(post, |v| sum(v) == sum(&values) || relation == Relation::AtMost && sum(v) < sum(&values));
    });
}

#[test]
fn domain_consistent_sums() {
    for_seeds(|case| {
        let (weight, reach) = (case.pick(&[1, -1, 7]), case.pick(&[40, 100]));
        let v = case.draw(2, -reach, reach);
        case.rarity = 1;
        case.plant(&v, -reach, reach);
        case.plant(&[weight * v[0] + v[1]], -(weight.abs() + 1) * reach, (weight.abs() + 1) * reach);
        let post = |poster: &mut Poster<'_>, v: &[IntView], _| {
            linear(poster, &[(weight, v[0]), (1, v[1]), (-1, v[2])], Relation::Equal, 0, Strength::Domain).unwrap();
        };
        case.check(post, |v| weight * v[0] + v[1] == v[2]);
    });
}

#[test]
fn arithmetic() {
    type Post = fn(&mut Poster<'_>, IntView, IntView, IntView);
    type Function = fn(i64, i64) -> Option<i64>;
    let functions: [(Post, Function); 4] = [
        (arithmetic::times, i64::checked_mul),
        (arithmetic::div, i64::checked_div),
        (arithmetic::modulo, i64::checked_rem),
        (arithmetic::pow, |x, y| {
            if x.abs() < 2 && y > 0 { Some(x.pow(2 - (y % 2) as u32)) } else { x.checked_pow(y.try_into().ok()?) }
        }),
    ];
    for_seeds(|case| {
        let (which, signed) = (case.random.random_range(0..4), case.random.random());
        let (post, function) = functions[which];
        let values = loop {
            let [x, y] =
                [(); 2].map(|()| case.draw(1, -MAX_VALUE, MAX_VALUE)[0] >> case.pick(&[0, 1, 20, 31, 45, 57, 60]));
            // Two wide factors of a fixed product are found by trial division.
            let y = if which == 0 { y % 1000 } else { y };
            let (x, y) = if signed { (x, if which == 3 { y.abs() } else { y }) } else { (x.abs(), y.abs()) };
            if let Some(z) = function(x, y).filter(|z| (-MAX_VALUE..=MAX_VALUE).contains(z)) {
                break [x, y, z];
            }
        };
        case.rarity = 1;
        for (place, value) in values.into_iter().enumerate() {
            let reach = case.pick(&[value.abs(), value.abs() * 2, MAX_VALUE]);
            let reach = reach.min(if (which, place) == (0, 1) { 1000 } else { MAX_VALUE });
            case.plant(&[value], if signed && (which, place) != (3, 1) { -reach } else { 0 }, reach);
        }
        case.check(|poster, v, _| post(poster, v[0], v[1], v[2]), |v| function(v[0], v[1]) == Some(v[2]));
    });
}

#[test]
fn subcircuit() {
    for_seeds(|case| {
        let n = case.pick(&[15, 66, 130]);
        let (order, length) = (case.shuffled(n), case.pick(&[n, n - 1, n / 2]));
        let mut next: Vec<_> = (0..n as i64).collect();
        (0..length).for_each(|place| next[order[place] as usize] = order[(place + 1) % length]);
        case.plant(&next, 0, n as i64 - 1);
        case.check(routing::subcircuit, |v| {
            let visited: Vec<_> = (0..n as i64).filter(|&node| v[node as usize] != node).collect();
            let walk = std::iter::successors(visited.first().copied(), |&node| Some(v[node as usize]));
            count_distinct(v) == n && walk.take(n).collect::<BTreeSet<_>>().len() == visited.len()
        });
    });
}

#[test]
fn assignment() {
    for_seeds(|case| {
        let (n, columns) = case.pick(&[(8, 8), (12, 12), (5, 66)]);
        let heaviest = case.pick(&[9, 5000, (1 << 58) / (columns * columns) as i64, MAX_VALUE / n as i64]);
        let weights: Vec<_> = (0..n).map(|_| case.draw(columns, -heaviest, heaviest)).collect();
        let total = |v: &[i64]| weights.iter().zip(v).map(|(row, &column)| row[column as usize]).sum();
        let values = case.shuffled(columns);
        case.plant(&values[..n], 0, columns as i64 - 1);
        case.plant(&[total(&values)], -MAX_VALUE, MAX_VALUE);
        case.check(
            |poster, v, _| matching::assignment(poster, &v[..n], &weights, v[n]),
            |v| count_distinct(&v[..n]) == n && total(v) == v[n],
        );
    });
}

#[test]
fn inverse() {
    for_seeds(|case| {
        let n = case.pick(&[15, 40, 70]);
        let f = case.shuffled(n);
        let g: Vec<_> = (0..n as i64).map(|j| f.iter().position(|&each| each == j).unwrap() as i64).collect();
        case.plant(&[f, g].concat(), -1, n as i64);
        case.check(
            |cx, v, strength| distinct::inverse(cx, &v[..n], &v[n..], strength),
            |v| (0..n).all(|i| (0..n as i64).contains(&v[i]) && v[n + v[i] as usize] == i as i64),
        );
    });
}

#[test]
fn arg_max() {
    for_seeds(|case| {
        // Few values make ties, which go to the first place.
        let (n, top, sign) = (case.pick(&[20, 70, 140]), case.pick(&[3, 50, MAX_VALUE - 2]), case.pick(&[1, -1]));
        let first_best = |v: &[i64]| (0..n).find(|&i| v[..n].iter().all(|&x| sign * x <= sign * v[i])).unwrap() as i64;
        let values = case.draw(n, -top, top);
        case.plant(&values, -top, top);
        case.plant(&[first_best(&values)], -1, n as i64);
        let post = if sign > 0 { arithmetic::arg_max } else { arithmetic::arg_min };
        case.check(|cx, v, _| post(cx, &v[..n], v[n]), |v| v[n] == first_best(v));
    });
}

#[test]
fn increasing() {
    for_seeds(|case| {
        let (top, is_strict) = (case.pick(&[30, 200, MAX_VALUE - 2]), case.pick(&[false, true]));
        let mut values = case.draw(60, -top, top);
        values.sort_unstable();
        values.dedup_by(|a, b| is_strict && a == b);
        case.plant(&values, -top, top);
        let post = if is_strict { order::strictly_increasing } else { order::increasing };
        case.check(|cx, v, _| post(cx, v), |v| each_pair(v, |a, b| a < b || (a == b && !is_strict)));
    });
}

#[test]
fn lexicographic_order() {
    for_seeds(|case| {
        let (n, top, is_strict) = (case.pick(&[20, 70]), case.pick(&[1, 4, 1 << 60]), case.pick(&[false, true]));
        // A long common prefix puts the decisive place deep in the sequences.
        let (first, common) = (case.draw(n, 0, top), case.pick(&[n / 2, n - 1, n]));
        let rest = case.pick(&[1, 5]);
        let mut pair = [[&first[..common], &case.draw(rest, 0, top)].concat(), first];
        pair.sort();
        let (split, is_strict) = (pair[0].len(), is_strict && pair[0] != pair[1]);
        case.plant(&pair.concat(), 0, top);
        let post = if is_strict { order::lex_less } else { order::lex_less_eq };
        case.check(
            |cx, v, _| post(cx, &v[..split], &v[split..]),
            |v| if is_strict { v[..split] < v[split..] } else { v[..split] <= v[split..] },
        );
    });
}

#[test]
fn value_precedence() {
    for_seeds(|case| {
        let (n, is_sequence, mut values) = (case.pick(&[25, 70]), case.pick(&[false, true]), vec![0]);
        while values.len() < n {
            let next = (values.iter().max().unwrap() + 1).min(12);
            values.push(case.random.random_range(0..=next + 2).min(next));
        }
        let step = if is_sequence { 1 } else { case.pick(&[-1, 7, 1 << 50]) };
        let chain: Vec<_> = (1..=12).map(|value| step * value).collect();
        case.plant(&values.iter().map(|value| step * value).collect::<Vec<_>>(), chain[11].min(0), chain[11].max(0));
        case.check(
            |cx, v, _| {
                if is_sequence { order::seq_precede_chain(cx, v) } else { order::value_precede_chain(cx, &chain, v) }
            },
            |v| (0..n).all(|at| chain.windows(2).all(|pair| v[at] != pair[1] || v[..at].contains(&pair[0]))),
        );
    });
}
