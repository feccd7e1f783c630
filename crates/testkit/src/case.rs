//! Drawing the variables of one case.

use conche_domain::IntSet;
use conche_engine::{IntView, Poster, Representation, Store};
use rand::Rng;

use crate::Shape;
use crate::random::{Random, open_atom, pick};

/// Roughly the most assignments that a case has.
const MOST_TUPLES: f64 = 1500.0;

pub(crate) struct Arguments {
    pub(crate) views: Vec<IntView>,
    /// Whether two of them depend on one variable.
    pub(crate) aliased: bool,
}

impl Arguments {
    pub(crate) fn draw(shape: &Shape, random: &mut Random, poster: &mut Poster<'_>) -> Self {
        let mut arguments = Self { views: Vec::new(), aliased: false };
        let (may_alias, mut room) = (random.random_ratio(1, 4), MOST_TUPLES);
        for (place, pool) in shape.pools.iter().enumerate() {
            let alias = (may_alias && random.random()).then(|| arguments.alias(pool, random, poster)).flatten();
            arguments.aliased |= alias.is_some();
            let most = room.powf(1.0 / (shape.pools.len() - place) as f64).ceil().clamp(2.0, 10.0) as usize;
            let view = alias.unwrap_or_else(|| fresh_view(pool, most, random, poster));
            room /= poster.size(view) as f64;
            arguments.views.push(view);
        }
        arguments
    }

    /// A view of an earlier argument, or the slot of an atom on one, whose values are in `pool`.
    fn alias(&self, pool: &[i64], random: &mut Random, poster: &mut Poster<'_>) -> Option<IntView> {
        let atom = open_atom(random, poster, &self.views)?;
        let x = *self.views.iter().find(|x| x.var() == atom.var())?;
        let mut candidates = vec![x, x, -x, x + 1, x - 1, -x + 1];
        if pool == [0, 1] {
            candidates.push(poster.bool_view(atom).int());
        }
        candidates.retain(|&view| poster.values(view).all(|value| pool.contains(&value)));
        (!candidates.is_empty()).then(|| pick(random, &candidates))
    }
}

fn fresh_view(pool: &[i64], most: usize, random: &mut Random, poster: &mut Poster<'_>) -> IntView {
    if random.random_ratio(1, 14) {
        return IntView::constant(pick(random, pool));
    }
    if pool == [0, 1] && random.random_ratio(1, 3) {
        let behind = poster.new_int(-1..=1);
        let atom = open_atom(random, poster, &[behind]).expect("it has three values");
        return poster.bool_view(atom).int();
    }
    let most = most.min(pool.len());
    let size = random.random_range(1..=most).max(random.random_range(1..=most)).max(usize::from(pool == [0, 1]) * 2);
    let values: Vec<i64> = if pool.len() == size || random.random() {
        pool[random.random_range(0..=pool.len() - size)..][..size].to_vec()
    } else {
        (0..=size).map(|_| pick(random, pool)).collect()
    };
    let width = pool[pool.len() - 1].abs_diff(pool[0]);
    let (sign, offset) = (pick(random, &[1, 1, -1]), if width < 1 << 60 { pick(random, &[0, 0, 3, -2]) } else { 0 });
    let representation = match random.random_range(0..9) {
        0 => Representation::Interval,
        1 if width < 10_000 => Representation::Bitset,
        2 if width < 10_000 => Representation::Bucket,
        3 => Representation::BoundsOnly,
        _ => Representation::Auto,
    };
    let x = poster.new_int_as(values.iter().map(|value| sign * (value - offset)).collect::<IntSet>(), representation);
    (if sign < 0 { -x } else { x }) + offset
}

/// Every variable but the constant.
pub(crate) fn all_views(store: &Store) -> Vec<IntView> {
    store.vars().skip(1).map(|var| var.view()).collect()
}

/// The domain of every variable.
pub(crate) fn snapshot(store: &Store) -> Vec<IntSet> {
    store.vars().map(|var| store.domain(var.view())).collect()
}

/// Whether `accept` takes any tuple of the product of `choices`.
pub(crate) fn any_tuple(choices: &[Vec<i64>], mut accept: impl FnMut(&[i64]) -> bool) -> bool {
    fn extend(choices: &[Vec<i64>], tuple: &mut Vec<i64>, accept: &mut dyn FnMut(&[i64]) -> bool) -> bool {
        let Some(values) = choices.get(tuple.len()) else { return accept(tuple) };
        values.iter().any(|&value| {
            tuple.push(value);
            let accepted = extend(choices, tuple, accept);
            tuple.pop();
            accepted
        })
    }
    extend(choices, &mut Vec::new(), &mut accept)
}
