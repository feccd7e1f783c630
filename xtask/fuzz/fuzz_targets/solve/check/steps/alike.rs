//! Models with items or places that are alike, and now and then with one thing that sets some apart.

use conche::constraints::{self as c, Task};
use conche::{Constraint, Expr, Model};

use super::{Choices, pairs, reified};

const ITEMS: usize = 4;
const PLACES: usize = 3;

fn booleans(model: &mut Model, choices: &mut Choices<'_>, sizes: [i64; ITEMS]) -> Vec<Expr> {
    let rows = [(); ITEMS].map(|()| model.bools("is in", PLACES));
    for row in &rows {
        model.post(row.iter().sum::<Expr>().eq(1));
    }
    if choices.one_in(3) {
        model.post(rows[0][choices.below(PLACES)].implies(!rows[1][choices.below(PLACES)]));
    }
    (0..PLACES).map(|place| Expr::weighted(sizes.into_iter().zip(rows.iter().map(|row| row[place])))).collect()
}

fn integers(model: &mut Model, choices: &mut Choices<'_>, sizes: [i64; ITEMS]) -> Vec<Expr> {
    let xs = [(); ITEMS].map(|()| model.int("place", 0..=if choices.one_in(12) { 3 } else { 2 }));
    for (a, b) in pairs(ITEMS) {
        let (x, y) = (xs[a], xs[b]);
        model.post(match choices.below(36) {
            1..6 => x.ne(y),
            6 => x.eq(y).or(x.ne(xs[0])),
            7 => x.ne(y + 1),
            8 => c::all_different([xs[0], x, y]),
            9 => x.le(y),
            10 => x.ne(choices.below(3) as i64),
            11 => c::element(x, [(); 3].map(|()| choices.pick(&[0, 0, 1])), 0),
            12 => c::disjunctive([x, y].map(|start| Task::new(start, choices.pick(&[1, 1, 2])))),
            13 => c::count(xs, choices.below(3) as i64, 1),
            14 => c::increasing([x, y]),
            _ => Constraint::constant(true),
        });
    }
    if choices.one_in(2) {
        let loads = model.ints("load", PLACES, 0..=5);
        model.post(c::bin_packing(xs, &sizes, &loads));
        return loads.into_iter().map(Expr::from).collect();
    }
    let load = |place: i64| {
        let members = xs.map(|x| reified(model, choices, x.eq(place)));
        Expr::weighted(sizes.into_iter().zip(members))
    };
    (0..PLACES as i64).map(load).collect()
}

pub(super) fn any(model: &mut Model, choices: &mut Choices<'_>) {
    let sizes = [(); ITEMS].map(|()| choices.pick(&[2, 2, 1, 3]));
    let loads = choices.pick(&[booleans, integers, integers])(model, choices, sizes);
    let (mut cost, capacity) = (Expr::from(0), choices.pick(&[4, 3, 5, 2]));
    for load in loads {
        let is_used = model.bool("is used");
        model.post(load.le((capacity + i64::from(choices.one_in(8))) * is_used));
        cost += choices.pick(&[2, 2, 2, 2, 2, 2, 1, 3]) * is_used;
    }
    // The technique has only its first turn to itself, in which it can be wrong that there is no solution.
    if choices.one_in(3) {
        model.minimize(cost);
    } else {
        model.post(cost.le(choices.pick(&[4, 5, 3, 6])));
    }
}
