//! Models for the steps on linear constraints.

use conche::{Expr, Model, RealExpr};

use super::{Choices, REACH, pairs, reified};

pub(super) fn decimals(model: &mut Model, choices: &mut Choices<'_>) {
    let (x, y, fits) = (model.int("x", 0..=4), model.int("y", -2..=2), model.bool("fits"));
    let mut comparison = || {
        let price = choices.pick(&[1.5, 0.25, -0.5]) * RealExpr::from(x) + RealExpr::from(y) / 4.0;
        choices.pick(&[RealExpr::le, RealExpr::ge, RealExpr::ne])(price, choices.pick(&[0.75, 1.5, -0.25]))
    };
    model.post(comparison());
    model.post(fits.iff(comparison()));
}

pub(super) fn multiples(model: &mut Model, choices: &mut Choices<'_>) {
    let (xs, total) = (model.ints("x", 3, -1..=2), model.int("total", -6..=12));
    model.set_output(total, choices.one_in(2));
    for _ in 0..=choices.below(2) {
        let factor = choices.pick(&[2, 3, -2, 4]);
        let sum = Expr::weighted(xs.iter().map(|x| (factor * choices.pick(&[1, 2, -1, 3]), x)));
        model.post((sum + choices.below(4) as i64).eq(choices.pick(&[1, -1, 3, 2]) * total));
    }
}

pub(super) fn differences(model: &mut Model, choices: &mut Choices<'_>) {
    let xs = [model.int("a", -2..=2), model.int("b", [-1, 0, 2]), model.int("c", 0..=3), model.int("d", -3..=0)];
    xs.iter().for_each(|&x| model.set_output(x, !choices.one_in(3)));
    for _ in 0..3 + choices.below(4) {
        let [x, y] = [(); 2].map(|()| choices.pick(&[1, -1]) * choices.pick(&xs));
        let (sum, constant) = ((x + y) * choices.pick(&[1, 1, 1, -2]), choices.below(5) as i64 - 2);
        let constraint = choices.pick(&[Expr::le, Expr::le, Expr::le, Expr::eq, Expr::ne])(sum, constant);
        (0..choices.pick(&[1, 1, 2])).for_each(|_| _ = model.post(constraint.clone()));
    }
}

pub(super) fn wide_equations(model: &mut Model, choices: &mut Choices<'_>) {
    let wide = model.ints("wide", 2, -(1 << 30)..=1 << 30);
    wide.iter().for_each(|x| _ = model.post(x.is_in(-REACH..=REACH)));
    let xs = [wide[0], wide[1], model.int("narrow", -3..=3)];
    let (planted, shift) = ([(); 3].map(|()| choices.below(7) as i64 - 3), choices.pick(&[0, 0, 1]));
    for _ in 0..2 {
        let weights = [choices.pick(&[2, 3, 4, 1]), choices.pick(&[-3, 2, 5]), choices.pick(&[0, 0, 2, -3])];
        let constant: i64 = weights.iter().zip(planted).map(|(weight, value)| weight * value).sum();
        model.post(Expr::weighted(weights.into_iter().zip(xs)).eq(constant + shift));
    }
}

pub(super) fn cliques(model: &mut Model, choices: &mut Choices<'_>) {
    let shifted: Vec<Expr> = model.ints("x", 4, 0..=3).into_iter().map(|x| x + choices.pick(&[0, 1, -1])).collect();
    for (a, b) in pairs(4) {
        model.post(shifted[a].clone().ne(shifted[b].clone() + i64::from(choices.one_in(12))));
    }
    reified(model, choices, shifted[0].clone().le(&shifted[1]));
}

pub(super) fn encodings(model: &mut Model, choices: &mut Choices<'_>) {
    let (flags, x, y) = (model.bools("flag", 4), model.int("x", -4..=4), model.int("y", -1..=1));
    flags.iter().for_each(|&flag| model.set_output(flag, choices.one_in(2)));
    model.post(flags[choices.pick(&[0, 0, 1])..].iter().sum::<Expr>().eq(choices.pick(&[1, 1, 1, 1, 2])));
    let code = Expr::weighted(flags.iter().map(|flag| (choices.pick(&[1, 2, 3, -1, -3]), flag)));
    model.post((choices.pick(&[1, -1]) * x + choices.pick(&[0, 1])).eq(code));
    model.post(x.ne(y));
}
