//! Lifted cover cuts (Balas). If the items of a set `C` do not all fit, at most `|C| - 1` of them are taken.
//!
//! An item outside `C` that weighs as much as the `h` heaviest of `C` together takes the place of `h` of them.

use super::knapsack::Knapsack;
use super::{Round, TOLERANCE};
use crate::row::Draft;

pub(super) fn separate(round: &mut Round<'_>) {
    for place in 0..round.rows.len() {
        let row = round.rows[place];
        round.work += row.terms.len() as u64;
        if round.has_time() && row.largest > 1 && row.terms.iter().any(|term| round.is_fractional(term.0)) {
            round.work += 20 * row.terms.len() as u64;
            let cuts: Vec<Draft> =
                Knapsack::of(round, row).filter_map(|knapsack| lifted_cover(round, knapsack)).collect();
            cuts.into_iter().for_each(|cut| _ = round.offer(cut));
        }
    }
}

fn lifted_cover(round: &Round<'_>, Knapsack { mut items, capacity }: Knapsack) -> Option<Draft> {
    // The items that are most nearly taken, for their weight, come first.
    let cost = |&(literal, weight): &(_, i128)| {
        (1.0 + TOLERANCE - super::knapsack::Literal::value(literal, round)) / weight as f64
    };
    items.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    let mut total = 0;
    let size = 1 + items.iter().position(|item| {
        total += item.1;
        total > capacity
    })?;
    let (mut cover, mut others) = (items[..size].to_vec(), items[size..].to_vec());

    // It is made minimal by leaving out the items that are least taken.
    cover.sort_by(|a, b| a.0.value(round).total_cmp(&b.0.value(round)));
    others.extend(cover.extract_if(.., |&mut (_, weight)| {
        let is_spare = total - weight > capacity;
        total -= if is_spare { weight } else { 0 };
        is_spare
    }));
    cover.sort_by_key(|item| std::cmp::Reverse(item.1));
    let heaviest: Vec<i128> = cover
        .iter()
        .scan(0, |sum, item| {
            *sum += item.1;
            Some(*sum)
        })
        .collect();

    let mut cut = Draft::default();
    cut.add_constant(-1, cover.len() as i128 - 1);
    cover.iter().for_each(|item| cut.add(1, item.0.affine(round)));
    others.iter().for_each(|&(literal, weight)| {
        cut.add(heaviest.partition_point(|&sum| sum <= weight) as i128, literal.affine(round))
    });
    Some(cut)
}
