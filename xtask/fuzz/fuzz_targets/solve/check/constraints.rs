//! Random constraints, each with its definition in 128 bits.

use std::collections::BTreeSet;

use conche::constraints as c;
use conche::engine::FAR;
use conche::{Constraint, Expr, IntVar, MAX_VALUE, SetVar, Strength};

use super::{Choices, sets};

/// Whether a row is a solution. It has the value of each integer, and then of each set.
pub(super) type Definition = Box<dyn Fn(&[i128]) -> bool>;

const ARGS: usize = 7;

/// What a constraint may speak of.
pub(super) struct Scope<'a> {
    pub(super) vars: &'a [IntVar],
    pub(super) sets: &'a [SetVar],
    /// A value of each of `vars`.
    pub(super) anchors: &'a [i128],
    pub(super) has_far_values: bool,
}

/// A value near 0, or near a magnitude at which the solver changes its ways.
pub(super) fn far_value(choices: &mut Choices<'_>) -> i128 {
    let magnitude = choices.pick(&[0, 0, 0, 1 << 31, FAR / 2, FAR - 8, FAR, FAR + FAR / 2, MAX_VALUE - 1]);
    i128::from(magnitude * choices.pick(&[1, 1, -1]) + choices.pick(&[0, 1, 2, -1]))
}

pub(super) fn any(choices: &mut Choices<'_>, scope: &Scope<'_>, depth: usize) -> (Constraint, Definition) {
    let kind = choices.below(if depth == 0 { 1 } else { 10 });
    if kind < 6 {
        return if !scope.sets.is_empty() && choices.one_in(2) {
            sets::leaf(choices, scope)
        } else {
            leaf(choices, scope)
        };
    }
    let ((a, p), (b, q)) = (any(choices, scope, depth - 1), any(choices, scope, depth - 1));
    match kind {
        6 | 7 => (a.or(b), Box::new(move |row| p(row) || q(row))),
        8 => (a.implies(b), Box::new(move |row| !p(row) || q(row))),
        _ => (a.iff(b), Box::new(move |row| p(row) == q(row))),
    }
}

/// An argument: the place of a variable, its weight and an offset.
fn form(choices: &mut Choices<'_>, scope: &Scope<'_>) -> (usize, i64, i64) {
    let var = choices.below(scope.vars.len());
    let (weight, offset) = choices.pick(&[(1, 0), (1, 0), (1, 0), (1, 1), (-1, 2), (0, 1), (0, 2), (2, -1)]);
    if !scope.has_far_values || !choices.one_in(2) {
        return (var, weight, offset);
    }
    // Among far values, few constraints would hold unless an offset brought the arguments together.
    let shift = far_value(choices) - i128::from(weight) * scope.anchors[var];
    (var, weight, if shift.abs() <= MAX_VALUE.into() { shift as i64 } else { offset })
}

fn leaf(choices: &mut Choices<'_>, scope: &Scope<'_>) -> (Constraint, Definition) {
    let (kind, strength) =
        (choices.below(KINDS), choices.pick(&[Strength::Auto, Strength::Value, Strength::Bounds, Strength::Domain]));
    let forms = [0; ARGS].map(|_| form(choices, scope));
    let (constraint, holds) = named(kind, &forms.map(|(var, weight, offset)| weight * scope.vars[var] + offset));
    let values =
        move |row: &[i128]| forms.map(|(var, weight, offset)| i128::from(weight) * row[var] + i128::from(offset));
    (constraint.strength(strength), Box::new(move |row| holds(values(row))))
}

fn distinct(values: impl IntoIterator<Item = i128>) -> usize {
    values.into_iter().collect::<BTreeSet<_>>().len()
}

fn occurrences(values: &[i128], wanted: i128) -> i128 {
    values.iter().filter(|&&value| value == wanted).count() as i128
}

fn at(values: &[i128], index: i128) -> Option<i128> {
    values.get(usize::try_from(index).ok()?).copied()
}

/// Whether `next` is a permutation whose nodes that move form one cycle of at least `least` nodes.
fn is_cycle(next: &[i128], least: usize) -> bool {
    let moving: Vec<i128> = (0..next.len() as i128).filter(|&node| next[node as usize] != node).collect();
    let tour = std::iter::successors(moving.first().copied(), |&node| at(next, node)).take(next.len());
    let is_permutation =
        distinct(next.iter().copied()) == next.len() && next.iter().all(|&node| at(next, node).is_some());
    is_permutation && moving.len() >= least && distinct(tour) == moving.len()
}

fn apart(a: i128, a_length: i128, b: i128, b_length: i128) -> bool {
    a + a_length <= b || b + b_length <= a
}

const TUPLES: [[i64; 3]; 6] = [[0, 1, 2], [1, 1, 0], [2, 0, 0], [2, 3, 1], [-2, 0, 1], [0, 0, 3]];

fn is_tuple(values: &[i128]) -> bool {
    TUPLES.iter().any(|tuple| tuple.map(i128::from) == values)
}

const KINDS: usize = 35;

fn named(kind: usize, x: &[Expr; ARGS]) -> (Constraint, fn([i128; ARGS]) -> bool) {
    let sum = |weights: &[i64]| Expr::weighted(weights.iter().copied().zip(x));
    let task = |start: usize| c::Task::new(&x[start], 2);
    match kind {
        0 => (sum(&[1, -1]).le(0), |v| v[0] <= v[1]),
        1 => (sum(&[1, -1]).eq(0), |v| v[0] == v[1]),
        2 => (sum(&[1, -1]).ne(0), |v| v[0] != v[1]),
        3 => (sum(&[1]).eq(1), |v| v[0] == 1),
        4 => (sum(&[3, 1, -1]).eq(1), |v| 3 * v[0] + v[1] - v[2] == 1),
        5 => (sum(&[1, 2, -1, 1, -3]).le(1), |v| v[0] + 2 * v[1] - v[2] + v[3] - 3 * v[4] <= 1),
        6 => (c::times(&x[0], &x[1], &x[2]), |v| v[0].checked_mul(v[1]) == Some(v[2])),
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
        15 => (c::n_value(&x[1..5], &x[0]), |v| distinct(v[1..5].iter().copied()) as i128 == v[0]),
        16 => (c::inverse(&x[..3], &x[3..6]), |v| (0..3).all(|node| at(&v[3..6], v[node]) == Some(node as i128))),
        17 => (c::table(&x[..3], TUPLES), |v| is_tuple(&v[..3])),
        18 => (c::forbidden(&x[..3], TUPLES), |v| !is_tuple(&v[..3])),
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
            let load = |time: i128| {
                (0..3).filter(|&task| (0..2).contains(&(time - v[task]))).map(|task| demands[task]).sum::<i128>()
            };
            v[4] >= 0 && v[..3].iter().all(|&time| load(time) <= v[3])
        }),
        26 => (c::diffn_strict([0, 2, 4].map(|at| c::Rectangle::new(&x[at], &x[at + 1], 2, 1))), |v| {
            [(0, 2), (0, 4), (2, 4)].iter().all(|&(a, b)| apart(v[a], 2, v[b], 2) || apart(v[a + 1], 1, v[b + 1], 1))
        }),
        27 => (c::bin_packing(&x[..3], &[1, 2, 1], &x[3..5]), |v| {
            let load = |bin: i128| (0..3).filter(|&item| v[item] == bin).map(|item| [1, 2, 1][item]).sum::<i128>();
            load(0) == v[3] && load(1) == v[4] && v[3] + v[4] == 4
        }),
        28 => (c::seq_precede_chain(&x[..4]), |v| {
            (0..4).all(|place| v[place] <= 1 || v[..place].contains(&(v[place] - 1)))
        }),
        29 => (c::disjunctive([0, 2, 4].map(|at| c::Task::new(&x[at], &x[at + 1]))), |v| {
            let is_clear =
                |&(a, b): &(usize, usize)| v[a + 1] == 0 || v[b + 1] == 0 || apart(v[a], v[a + 1], v[b], v[b + 1]);
            v[1].min(v[3]).min(v[5]) >= 0 && [(0, 2), (0, 4), (2, 4)].iter().all(is_clear)
        }),
        30 => (c::cumulative([0, 3].map(|at| c::Task::new(&x[at], &x[at + 1]).demand(&x[at + 2])), &x[6]), |v| {
            let demand = |at: usize, time: i128| if (0..v[at + 1]).contains(&(time - v[at])) { v[at + 2] } else { 0 };
            [1, 2, 4, 5].iter().all(|&at| v[at] >= 0)
                && [v[0], v[3]].iter().all(|&time| demand(0, time) + demand(3, time) <= v[6])
        }),
        31 => (c::diffn_strict([0, 3].map(|at| c::Rectangle::new(&x[at], &x[at + 1], &x[at + 2], 2))), |v| {
            apart(v[0], v[2], v[3], v[5]) || apart(v[1], 2, v[4], 2)
        }),
        32 => (c::arg_max(&x[1..4], &x[0]), |v| (0..3).rev().max_by_key(|&place| v[1 + place as usize]) == Some(v[0])),
        33 => (c::pow(&x[0], 3, &x[1]), |v| v[0].checked_pow(3) == Some(v[1])),
        _ => (sum(&[1, 1]).is_in([-1, 1, 2, 140]), |v| [-1, 1, 2, 140].contains(&(v[0] + v[1]))),
    }
}
