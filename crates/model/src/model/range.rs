//! The values that an expression may take, by interval arithmetic on the declared bounds.

use conche_domain::MAX_VALUE;

use super::Model;
use crate::{Expr, Extreme, Fault};

/// The magnitude of an end that is no bound. No product of two values reaches it.
const OPEN: i128 = i128::MAX;

/// A least and a greatest value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub(super) min: i128,
    pub(super) max: i128,
}

fn is_open(end: i128) -> bool {
    end.abs() == OPEN
}

fn product(x: i128, y: i128) -> i128 {
    if is_open(x) || is_open(y) { x.signum() * y.signum() * OPEN } else { x * y }
}

fn sum(x: i128, y: i128) -> Result<i128, Fault> {
    let open = [x, y].into_iter().find(|&end| is_open(end));
    open.or_else(|| x.checked_add(y).filter(|end| end.unsigned_abs() < OPEN as u128)).ok_or(Fault::TooLarge)
}

impl Range {
    fn around(values: impl IntoIterator<Item = i128>) -> Self {
        let point = values.into_iter().map(|value| Self { min: value, max: value });
        point.reduce(Self::hull).unwrap_or(Self { min: 0, max: 0 })
    }

    pub(super) fn hull(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub(super) fn contains(self, value: i128) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub(super) fn is_bounded(self) -> bool {
        !is_open(self.min) && !is_open(self.max)
    }

    /// The bounds of a variable that takes these values.
    pub(super) fn bounds(self) -> Result<(i64, i64), Fault> {
        let end = |end: i128, open: i64| match is_open(end) {
            true => Ok(open),
            false => (end.abs() <= MAX_VALUE.into()).then_some(end as i64).ok_or(Fault::TooLarge),
        };
        Ok((end(self.min, i64::MIN)?, end(self.max, i64::MAX)?))
    }

    pub(super) fn abs(self) -> Self {
        Self { min: self.min.max(-self.max).max(0), max: self.max.max(-self.min) }
    }

    pub(super) fn times(self, other: Self) -> Self {
        Self::around([self.min, self.max].into_iter().flat_map(|x| [product(x, other.min), product(x, other.max)]))
    }

    /// The quotients by the divisors other than 0.
    pub(super) fn over(self, divisor: Self) -> Self {
        let corners = [divisor.min, -1, 1, divisor.max].into_iter().filter(|&y| y != 0 && divisor.contains(y));
        let quotient = |x: i128, y: i128| {
            if is_open(x) && !is_open(y) {
                x * y.signum()
            } else if is_open(y) {
                0
            } else {
                x / y
            }
        };
        Self::around(corners.flat_map(|y| [quotient(self.min, y), quotient(self.max, y)]))
    }

    pub(super) fn remainder(self, divisor: Self) -> Self {
        let greatest = if divisor.is_bounded() { (divisor.abs().max - 1).max(0) } else { OPEN };
        Self { min: self.min.clamp(-greatest, 0), max: self.max.clamp(0, greatest) }
    }

    pub(super) fn extremum(self, extreme: Extreme, other: Self) -> Self {
        let pick = if extreme == Extreme::Min { i128::min } else { i128::max };
        Self { min: pick(self.min, other.min), max: pick(self.max, other.max) }
    }
}

impl Model {
    /// The range of a sound linear expression, whose ends are open or fit a variable.
    pub(super) fn range(&self, expr: &Expr) -> Result<Range, Fault> {
        let mut range = Range::around([expr.constant().ok_or(Fault::Overflow)?.into()]);
        for &(weight, var) in expr.terms() {
            let widen = |end: i64| {
                if matches!(end, i64::MIN | i64::MAX) { OPEN * i128::from(end.signum()) } else { end.into() }
            };
            let (min, max) = self.variables()[var.index()].bounds;
            let term = Range::around([min, max].map(|end| product(weight.into(), widen(end))));
            range = Range { min: sum(range.min, term.min)?, max: sum(range.max, term.max)? };
        }
        range.bounds().map(|_| range)
    }
}
