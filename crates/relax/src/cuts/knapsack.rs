//! A row as a knapsack of literals, which is what cover and clique cuts read.

use super::Round;
use crate::column::{Affine, is_finite};
use crate::row::Row;

/// A binary column at its greater value, or at its lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal {
    column: u32,
    is_negated: bool,
}

impl Literal {
    pub(super) fn index(self) -> usize {
        2 * self.column as usize + usize::from(self.is_negated)
    }

    /// Its 0/1 value.
    pub(super) fn affine(self, round: &Round<'_>) -> Affine {
        let is_high = Affine { term: Some((self.column, 1)), constant: -round.columns[self.column as usize].root.0 };
        if self.is_negated { is_high.complement() } else { is_high }
    }

    pub(super) fn value(self, round: &Round<'_>) -> f64 {
        self.affine(round).value(round.point)
    }
}

/// The weights of the true literals add up to at most the capacity. All weights are positive.
pub(super) struct Knapsack {
    pub(super) items: Vec<(Literal, i128)>,
    pub(super) capacity: i128,
}

impl Knapsack {
    /// One for each side of `row`, with every column that is not binary at its least.
    pub(super) fn of<'a>(round: &'a Round<'_>, row: &'a Row) -> impl Iterator<Item = Self> {
        row.inequalities().filter_map(|(sign, limit)| {
            let mut knapsack = Self { items: Vec::new(), capacity: limit.into() };
            for &(column, weight) in &row.terms {
                let (of, weight) = (&round.columns[column as usize], i128::from(sign * weight));
                let least = Some(if weight > 0 { of.root.0 } else { of.root.1 }).filter(|&bound| is_finite(bound))?;
                knapsack.capacity = knapsack.capacity.checked_sub(weight * i128::from(least))?;
                knapsack
                    .items
                    .extend(of.is_binary().then_some((Literal { column, is_negated: weight < 0 }, weight.abs())));
            }
            (knapsack.capacity >= 0 && knapsack.items.len() > 1).then_some(knapsack)
        })
    }
}
