//! The exact rows against brute force. These tests reach inside, to feed in duals and to read the cuts.

mod cuts;
mod duals;

use conche_engine::Atom;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::column::Range;

type Random = Xoshiro256PlusPlus;

fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// Every point of a box.
fn points(ranges: &[Range]) -> Vec<Vec<i64>> {
    ranges.iter().fold(vec![Vec::new()], |prefixes, &(min, max)| {
        prefixes.iter().flat_map(|prefix| (min..=max).map(move |value| [&prefix[..], &[value]].concat())).collect()
    })
}

fn dot(weights: &[i64], point: &[i64]) -> i64 {
    weights.iter().zip(point).map(|(weight, value)| weight * value).sum()
}

/// Whether `atom` holds at a point, whose coordinates are the variables after the engine's constant.
fn holds(atom: Atom, point: &[i64]) -> bool {
    atom.accepts(atom.var().index().checked_sub(1).map_or(0, |place| point[place]))
}
