//! Models for the steps on Booleans and sets.

use conche::constraints as c;
use conche::{BoolVar, Expr, Model};

use super::Choices;

fn partly_hidden(model: &mut Model, choices: &mut Choices<'_>, count: usize) -> Vec<BoolVar> {
    let bools = model.bools("b", count);
    bools.iter().for_each(|&b| model.set_output(b, choices.one_in(3)));
    bools
}

fn literal(choices: &mut Choices<'_>, bools: &[BoolVar]) -> BoolVar {
    let b = choices.pick(bools);
    if choices.one_in(2) { !b } else { b }
}

pub(super) fn gates(model: &mut Model, choices: &mut Choices<'_>) {
    let bools = partly_hidden(model, choices, 8);
    for _ in 0..3 + choices.below(5) {
        let [a, b, d, e] = [(); 4].map(|()| literal(choices, &bools));
        let sum = choices.pick(&[1, 2, -1]) * b + choices.pick(&[1, -2, -1]) * d;
        let comparison = choices.pick(&[Expr::le, Expr::eq, Expr::ne])(sum, choices.pick(&[0, 1, -1]));
        match choices.below(10) {
            0 => _ = model.post(a.or(b)),
            1 => _ = model.post(a.or(b).or(d)),
            2 => _ = model.post(a.iff(comparison)),
            3 => _ = model.post(a.implies(comparison)),
            4 => _ = model.post(a.iff(b.and(d))),
            5 => _ = model.post(a.implies(b.and(d.or(e)))),
            6 => _ = model.post(c::times(a, b, d)),
            7 => _ = model.post(c::minimum([a, b, d], e)),
            8 => _ = [model.post(a.iff(b.or(d))), model.post(e.iff((!d).and(!b)))],
            _ => _ = [a.implies(b), b.implies(d), d.implies(a)].map(|it| model.post(it)),
        }
    }
}

pub(super) fn definitions(model: &mut Model, choices: &mut Choices<'_>) {
    let (xs, bools) = (model.ints("x", 3, 0..=2), partly_hidden(model, choices, 5));
    for &b in &bools {
        let ([x, y], [first, second]) =
            ([(); 2].map(|()| choices.pick(&xs)), [(); 2].map(|()| literal(choices, &bools)));
        let definition = match choices.below(8) {
            0 => x.eq(1),
            1 | 2 => x.lt(y),
            3 => first.or(second),
            4 => first.and(second),
            5 => (x + y).eq(xs[2]),
            6 => c::all_different([x, y]),
            _ => (first + x).ge(2),
        };
        let b = literal(choices, &[b]);
        model.post(if choices.one_in(4) { b.implies(definition) } else { b.iff(definition) });
    }
    for _ in 0..=choices.below(2) {
        model.post(literal(choices, &bools).or(literal(choices, &bools)));
    }
}

pub(super) fn units(model: &mut Model, choices: &mut Choices<'_>) {
    definitions(model, choices);
    for _ in 0..=choices.below(2) {
        let var = model.var(choices.below(8));
        let side = choices.pick(&[1, 1, -1, 2]) * var;
        model.post(choices.pick(&[Expr::eq, Expr::le, Expr::ne])(side, choices.pick(&[0, 1, -1, 2])));
    }
}

pub(super) fn sets(model: &mut Model, choices: &mut Choices<'_>) {
    let (a, b, result) = (model.set("a", 0..=1), model.set("b", 1..=2), model.set("result", 0..=2));
    let size = model.int("size", choices.pick(&[0..=1, 1..=2, 2..=3, 0..=0]));
    model.set_output(result, choices.one_in(8));
    model.set_output(size, choices.one_in(8));
    model.post(choices.pick(&[c::intersection, c::union, c::difference, c::symmetric_difference])(a, b, result));
    model.post(size.eq(result.size()));
    for set in [a, b] {
        let own = model.int("own size", choices.pick(&[1..=1, 1..=1, 2..=2, 0..=2]));
        model.post(own.eq(set.size()));
    }
}
