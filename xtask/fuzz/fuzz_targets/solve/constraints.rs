//! Random constraints, each with its definition.

use std::collections::BTreeSet;

use conche::constraints as c;
use conche::{Constraint, Expr, IntVar, Strength};

use crate::Choices;

type Definition = Box<dyn Fn(&[i64]) -> bool>;

const ARGS: usize = 7;

pub(crate) fn any(choices: &mut Choices<'_>, vars: &[IntVar], depth: usize) -> (Constraint, Definition) {
    let kind = choices.below(if depth == 0 { 1 } else { 10 });
    if kind < 6 {
        return leaf(choices, vars);
    }
    let ((a, p), (b, q)) = (any(choices, vars, depth - 1), any(choices, vars, depth - 1));
    match kind {
        6 | 7 => (a.or(b), Box::new(move |row| p(row) || q(row))),
        8 => (a.implies(b), Box::new(move |row| !p(row) || q(row))),
        _ => (a.iff(b), Box::new(move |row| p(row) == q(row))),
    }
}

fn leaf(choices: &mut Choices<'_>, vars: &[IntVar]) -> (Constraint, Definition) {
    let (kind, strength) =
        (choices.below(30), choices.pick(&[Strength::Auto, Strength::Value, Strength::Bounds, Strength::Domain]));
    let forms = [0; ARGS].map(|_| {
        (choices.below(vars.len()), choices.pick(&[(1, 0), (1, 0), (1, 0), (1, 1), (-1, 2), (0, 1), (0, 2), (2, -1)]))
    });
    let args = forms.map(|(var, (weight, offset))| weight * vars[var] + offset);
    let (constraint, holds) = named(kind, &args);
    (
        constraint.strength(strength),
        Box::new(move |row| holds(forms.map(|(var, (weight, offset))| weight * row[var] + offset))),
    )
}

fn distinct(values: impl IntoIterator<Item = i64>) -> usize {
    values.into_iter().collect::<BTreeSet<_>>().len()
}

fn occurrences(values: &[i64], wanted: i64) -> i64 {
    values.iter().filter(|&&value| value == wanted).count() as i64
}

fn at(values: &[i64], index: i64) -> Option<i64> {
    values.get(usize::try_from(index).ok()?).copied()
}

/// Whether `next` is a permutation whose nodes that move form one cycle of at least `least` nodes.
fn is_cycle(next: &[i64], least: usize) -> bool {
    let moving: Vec<i64> = (0..next.len() as i64).filter(|&node| next[node as usize] != node).collect();
    let tour = std::iter::successors(moving.first().copied(), |&node| at(next, node)).take(next.len());
    let is_permutation =
        distinct(next.iter().copied()) == next.len() && next.iter().all(|&node| at(next, node).is_some());
    is_permutation && moving.len() >= least && distinct(tour) == moving.len()
}

fn apart(a: i64, a_length: i64, b: i64, b_length: i64) -> bool {
    a + a_length <= b || b + b_length <= a
}

const TUPLES: [[i64; 3]; 6] = [[0, 1, 2], [1, 1, 0], [2, 0, 0], [2, 3, 1], [-2, 0, 1], [0, 0, 3]];

fn named(kind: usize, x: &[Expr; ARGS]) -> (Constraint, fn([i64; ARGS]) -> bool) {
    let sum = |weights: &[i64]| Expr::weighted(weights.iter().copied().zip(x));
    let task = |start: usize| c::Task::new(&x[start], 2);
    match kind {
        0 => (sum(&[1, -1]).le(0), |v| v[0] <= v[1]),
        1 => (sum(&[1, -1]).eq(0), |v| v[0] == v[1]),
        2 => (sum(&[1, -1]).ne(0), |v| v[0] != v[1]),
        3 => (sum(&[1]).eq(1), |v| v[0] == 1),
        4 => (sum(&[3, 1, -1]).eq(1), |v| 3 * v[0] + v[1] - v[2] == 1),
        5 => (sum(&[1, 2, -1, 1, -3]).le(1), |v| v[0] + 2 * v[1] - v[2] + v[3] - 3 * v[4] <= 1),
        6 => (c::times(&x[0], &x[1], &x[2]), |v| v[0] * v[1] == v[2]),
        7 => (c::div(&x[0], &x[1], &x[2]), |v| v[0].checked_div(v[1]) == Some(v[2])),
        8 => (c::modulo(&x[0], &x[1], &x[2]), |v| v[0].checked_rem(v[1]) == Some(v[2])),
        9 => (c::abs(&x[0], &x[1]), |v| v[0].abs() == v[1]),
        10 => (c::maximum(&x[1..4], &x[0]), |v| v[0] == v[1].max(v[2]).max(v[3])),
        11 => (c::element(&x[0], &x[2..5], &x[1]), |v| at(&v[2..5], v[0]) == Some(v[1])),
        12 => (c::element(&x[0], [2, 0, 2, -1], &x[1]), |v| at(&[2, 0, 2, -1], v[0]) == Some(v[1])),
        13 => (c::all_different(&x[..4]), |v| distinct(v[..4].iter().copied()) == 4),
        14 => (c::all_different_except(&x[..4], [0]), |v| {
            v[..4].iter().all(|&value| value == 0 || occurrences(&v[..4], value) == 1)
        }),
        15 => (c::n_value(&x[1..5], &x[0]), |v| distinct(v[1..5].iter().copied()) as i64 == v[0]),
        16 => (c::inverse(&x[..3], &x[3..6]), |v| (0..3).all(|node| at(&v[3..6], v[node]) == Some(node as i64))),
        17 => (c::table(&x[..3], TUPLES), |v| TUPLES.contains(&[v[0], v[1], v[2]])),
        18 => (c::forbidden(&x[..3], TUPLES), |v| !TUPLES.contains(&[v[0], v[1], v[2]])),
        19 => (c::count(&x[2..6], &x[0], &x[1]), |v| occurrences(&v[2..6], v[0]) == v[1]),
        20 => (c::global_cardinality(&x[2..6], [(0, &x[0]), (1, &x[1])], c::Cover::Open), |v| {
            occurrences(&v[2..6], 0) == v[0] && occurrences(&v[2..6], 1) == v[1]
        }),
        21 => (c::lex_less(&x[..3], &x[3..6]), |v| v[..3] < v[3..6]),
        22 => (c::circuit(&x[..4]), |v| is_cycle(&v[..4], 4)),
        23 => (c::subcircuit(&x[..4]), |v| is_cycle(&v[..4], 0)),
        24 => (c::disjunctive([task(0), task(1), c::Task::new(&x[2], &x[3])]), |v| {
            v[3] >= 0
                && apart(v[0], 2, v[1], 2)
                && (v[3] == 0 || (apart(v[0], 2, v[2], v[3]) && apart(v[1], 2, v[2], v[3])))
        }),
        25 => (c::cumulative([task(0), task(1).demand(&x[4]), task(2).only_if(&x[5]).demand(2)], &x[3]), |v| {
            let demands = [1, v[4], if v[5] > 0 { 2 } else { 0 }];
            let load = |time: i64| {
                (0..3).filter(|&task| (0..2).contains(&(time - v[task]))).map(|task| demands[task]).sum::<i64>()
            };
            v[4] >= 0 && v[..3].iter().all(|&time| load(time) <= v[3])
        }),
        26 => (c::diffn_strict([0, 2, 4].map(|at| c::Rectangle::new(&x[at], &x[at + 1], 2, 1))), |v| {
            [(0, 2), (0, 4), (2, 4)].iter().all(|&(a, b)| apart(v[a], 2, v[b], 2) || apart(v[a + 1], 1, v[b + 1], 1))
        }),
        27 => (c::bin_packing(&x[..3], &[1, 2, 1], &x[3..5]), |v| {
            let load = |bin: i64| (0..3).filter(|&item| v[item] == bin).map(|item| [1, 2, 1][item]).sum::<i64>();
            load(0) == v[3] && load(1) == v[4] && v[3] + v[4] == 4
        }),
        28 => (c::seq_precede_chain(&x[..4]), |v| {
            (0..4).all(|place| v[place] <= 1 || v[..place].contains(&(v[place] - 1)))
        }),
        _ => (sum(&[1, 1]).is_in([-1, 1, 2, 140]), |v| [-1, 1, 2, 140].contains(&(v[0] + v[1]))),
    }
}
