//! Items in bins: a sum for each load, with redundant reasoning on subset sums and on the number of bins.

use std::cmp::Reverse;

use conche_engine::{FAR, IntView, Poster};

use super::bin_count::BinCount;
use super::knapsack::Knapsack;
use crate::Strength;
use crate::linear::{Overflow, Relation, linear};

/// Posts that item `i` is in bin `bins[i]`, counted from 0, and that `loads[b]` is the weight of the items in bin `b`.
///
/// Each load is a sum, and so is their total. Unless the strength is [`Strength::Value`] or a weight is negative,
/// Shaw's reasoning on subset sums and on the number of bins is added.
///
/// # Errors
/// If the weights are too large for a linear constraint.
///
/// # Panics
/// If `bins` and `weights` differ in length.
pub fn bin_packing(
    poster: &mut Poster<'_>,
    loads: &[IntView],
    bins: &[IntView],
    weights: &[i64],
    strength: Strength,
) -> Result<(), Overflow> {
    assert_eq!(bins.len(), weights.len(), "each item has one weight");
    for &bin in bins {
        poster.clause([bin.ge(0)]);
        poster.clause([bin.le(loads.len() as i64 - 1)]);
    }
    let mut items: Vec<_> = weights.iter().copied().zip(bins.iter().copied()).filter(|item| item.0 != 0).collect();
    items.sort_by_key(|&(weight, _)| Reverse(weight));
    let total: i128 = weights.iter().copied().map(i128::from).sum();
    let is_strong = strength != Strength::Value && total < FAR.into() && weights.iter().all(|&weight| weight >= 0);

    for (number, &load) in (0..).zip(loads) {
        let mut candidates: Vec<_> =
            items.iter().map(|&(weight, bin)| (weight, poster.bool_view(bin.eq(number)))).collect();
        candidates.retain(|&(_, inside)| !poster.is_false(inside));
        let terms: Vec<_> =
            candidates.iter().map(|&(weight, inside)| (weight, inside.int())).chain([(-1, load)]).collect();
        linear(poster, &terms, Relation::Equal, 0, Strength::Auto)?;
        if is_strong && candidates.first().is_some_and(|&(heaviest, _)| heaviest > 1) {
            poster.add(Knapsack::new(load, candidates));
        }
    }
    linear(poster, &loads.iter().map(|&load| (1, load)).collect::<Vec<_>>(), Relation::Equal, total, Strength::Auto)?;
    if is_strong && loads.len() > 1 {
        poster.add(BinCount::new(loads, items));
    }
    Ok(())
}
