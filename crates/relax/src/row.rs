//! Rows with integer data, which are true of every solution.

use num_integer::gcd;

use crate::column::{Affine, Column, is_finite};

/// A row with a larger coefficient or side is left out, since floats could make nothing of it.
const LARGEST_COEFFICIENT: i128 = 1 << 40;
const LARGEST_SIDE: i128 = 1 << 60;

/// `lower <= terms <= upper`, where a side may be missing. The terms ascend by column, and none is 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub(crate) terms: Vec<(u32, i64)>,
    pub(crate) lower: Option<i64>,
    pub(crate) upper: Option<i64>,
    /// The greatest magnitude of a coefficient.
    pub(crate) largest: i64,
}

/// A row in the making. Its arithmetic cannot wrap: an overflow spoils it, and it then gives no row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub(crate) terms: Vec<(u32, i128)>,
    pub(crate) constant: i128,
    is_spoilt: bool,
}

/// The least and the greatest value of `terms` at the root, where they are finite.
pub(crate) fn activity(terms: impl Iterator<Item = (u32, i128)>, columns: &[Column]) -> [Option<i128>; 2] {
    let mut ends = [Some(0_i128); 2];
    for (column, weight) in terms {
        let (min, max) = columns[column as usize].root;
        for (end, bound) in ends.iter_mut().zip(if weight > 0 { [min, max] } else { [max, min] }) {
            *end = end.filter(|_| is_finite(bound)).and_then(|sum| sum.checked_add(weight.checked_mul(bound.into())?));
        }
    }
    ends
}

impl Draft {
    fn product(&mut self, a: i128, b: i128) -> i128 {
        // This leaves room to add up more products than memory can hold.
        let product = a.checked_mul(b).filter(|product| product.unsigned_abs() < 1 << 94);
        self.is_spoilt |= product.is_none();
        product.unwrap_or(0)
    }

    pub(crate) fn add_constant(&mut self, weight: i128, value: i128) {
        self.constant += self.product(weight, value);
    }

    pub(crate) fn add_term(&mut self, column: u32, weight: i128, factor: i128) {
        let weight = self.product(weight, factor);
        self.terms.push((column, weight));
    }

    pub(crate) fn add(&mut self, weight: i128, x: Affine) {
        self.add_constant(weight, x.constant.into());
        x.term.into_iter().for_each(|(column, factor)| self.add_term(column, weight, factor.into()));
    }

    pub(crate) fn add_row(&mut self, weight: i128, row: &Row) {
        row.terms.iter().for_each(|&(column, factor)| self.add_term(column, weight, factor.into()));
    }

    /// Sorts the terms and adds up those of one column. Tells whether it is sound.
    pub(crate) fn merge(&mut self) -> bool {
        self.terms.sort_unstable_by_key(|term| term.0);
        self.terms.dedup_by(|later, earlier| {
            earlier.1 += if later.0 == earlier.0 { later.1 } else { 0 };
            later.0 == earlier.0
        });
        self.terms.retain(|term| term.1 != 0);
        !self.is_spoilt
    }

    /// The row that it is at most 0.
    pub(crate) fn at_most_zero(self, columns: &[Column]) -> Option<Row> {
        self.between(None, Some(0), columns)
    }

    /// The row that it lies between the sides, tightened by the root's bounds. There is none if it always holds or if
    /// its numbers are too large.
    pub(crate) fn between(mut self, lower: Option<i128>, upper: Option<i128>, columns: &[Column]) -> Option<Row> {
        self.merge().then_some(())?;
        let [least, greatest] = activity(self.terms.iter().copied(), columns);
        let [mut lower, mut upper] = [lower, upper].map(|side| side.map(|side| side - self.constant));
        if lower != upper || (lower == least && upper == greatest) {
            lower = lower.filter(|&lower| least.is_none_or(|least| least < lower));
            upper = upper.filter(|&upper| greatest.is_none_or(|greatest| greatest > upper));
        }
        match (lower, upper) {
            (None, None) => return None,
            (None, Some(limit)) => upper = Some(self.strengthen(limit, greatest, columns)),
            (Some(limit), None) => {
                self.terms.iter_mut().for_each(|term| term.1 = -term.1);
                (lower, upper) = (None, Some(self.strengthen(-limit, least.map(|least| -least), columns)));
            }
            _ => {}
        }
        let divisor =
            self.terms.iter().fold(0, |divisor, term| if divisor == 1 { 1 } else { gcd(divisor, term.1) }).max(1);
        let largest = self.terms.iter().map(|term| term.1.abs()).max().unwrap_or(0) / divisor;
        let [lower, upper] =
            [lower.map(|side| -(-side).div_euclid(divisor)), upper.map(|side| side.div_euclid(divisor))];
        if lower.zip(upper).is_some_and(|(lower, upper)| lower > upper) {
            return Some(Row { terms: Vec::new(), lower: None, upper: Some(-1), largest: 0 });
        }
        let fits =
            largest <= LARGEST_COEFFICIENT && [lower, upper].iter().flatten().all(|side| side.abs() <= LARGEST_SIDE);
        fits.then(|| Row {
            terms: self.terms.iter().map(|&(column, weight)| (column, (weight / divisor) as i64)).collect(),
            lower: lower.map(|side| side as i64),
            upper: upper.map(|side| side as i64),
            largest: largest as i64,
        })
    }

    /// Coefficient strengthening of `terms <= limit`, whose terms are at most `greatest`. Returns the new limit.
    ///
    /// Where one step of a column from its worst bound is enough to satisfy the row, a larger coefficient adds nothing.
    fn strengthen(&mut self, mut limit: i128, greatest: Option<i128>, columns: &[Column]) -> i128 {
        let Some(excess) = greatest.and_then(|greatest| greatest.checked_sub(limit)) else { return limit };
        for (column, weight) in self.terms.iter_mut().filter(|term| term.1.abs() > excess) {
            let ((min, max), reduced) = (columns[*column as usize].root, excess * weight.signum());
            limit -= (*weight - reduced) * i128::from(if *weight > 0 { max } else { min });
            *weight = reduced;
        }
        limit
    }
}

impl Row {
    pub(crate) fn is_equation(&self) -> bool {
        self.lower == self.upper
    }

    #[inline]
    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, weight)| weight as f64 * point[column as usize]).sum()
    }

    pub(crate) fn sides(&self) -> (f64, f64) {
        (self.lower.map_or(f64::NEG_INFINITY, |side| side as f64), self.upper.map_or(f64::INFINITY, |side| side as f64))
    }

    /// By how much `point` breaks it. That is negative if it has slack.
    pub(crate) fn violation(&self, point: &[f64]) -> f64 {
        let (value, (lower, upper)) = (self.value(point), self.sides());
        (lower - value).max(value - upper)
    }

    pub(crate) fn norm(&self) -> f64 {
        self.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt().max(1.0)
    }

    /// The distance from `point` to the row, which is the usual measure of a cut.
    pub(crate) fn efficacy(&self, point: &[f64]) -> f64 {
        self.violation(point) / self.norm()
    }

    /// Each side as `sign * terms <= limit`, by its sign and its limit.
    pub(crate) fn inequalities(&self) -> impl Iterator<Item = (i64, i64)> + use<> {
        self.upper.map(|upper| (1, upper)).into_iter().chain(self.lower.map(|lower| (-1, -lower)))
    }

    /// The same row after the columns have been [renumbered](crate::column::retain), unless it now always holds.
    pub(crate) fn renumbered(&self, places: &[Affine], columns: &[Column]) -> Option<Self> {
        let mut draft = Draft::default();
        self.terms.iter().for_each(|&(column, weight)| draft.add(weight.into(), places[column as usize]));
        draft.between(self.lower.map(Into::into), self.upper.map(Into::into), columns)
    }
}
