//! Products, quotients, remainders and powers. The model's division rounds towards zero, and Python's rounds down.

use conche::{Constraint, Expr};
use pyo3::PyResult;
use pyo3::exceptions::{PyValueError, PyZeroDivisionError};

use super::{Sum, text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounding {
    Down,
    TowardsZero,
}

impl Sum {
    pub(crate) fn times(&self, other: &Self) -> PyResult<Self> {
        match (self.as_constant(), other.as_constant()) {
            (Some(factor), _) => other.scaled(factor),
            (_, Some(factor)) => self.scaled(factor),
            _ => {
                let text = text!("{}*{}", self.tight(), other.tight());
                Ok(Self::infix(self.expr() * other.expr(), text, self.is_nonnegative() && other.is_nonnegative()))
            }
        }
    }

    pub(crate) fn quotient(&self, divisor: &Self, rounding: Rounding) -> PyResult<Self> {
        let (x, y, is_nonnegative) = self.division(divisor)?;
        if rounding == Rounding::TowardsZero {
            return Ok(Self::operand(x / y, text!("quotient({self}, {divisor})"), is_nonnegative));
        }
        let mut quotient = x.clone() / &y;
        if !is_nonnegative {
            quotient -= is_rounded_up(x % y, divisor);
        }
        Ok(Self::infix(quotient, text!("{} // {}", self.tight(), divisor.tight()), is_nonnegative))
    }

    pub(crate) fn remainder(&self, divisor: &Self, rounding: Rounding) -> PyResult<Self> {
        let (x, y, is_nonnegative) = self.division(divisor)?;
        let mut remainder = x % &y;
        if rounding == Rounding::TowardsZero {
            return Ok(Self::operand(remainder, text!("remainder({self}, {divisor})"), self.is_nonnegative()));
        }
        if !is_nonnegative {
            remainder += is_rounded_up(remainder.clone(), divisor) * y;
        }
        Ok(Self::infix(remainder, text!("{} % {}", self.tight(), divisor.tight()), divisor.is_nonnegative()))
    }

    /// The two sides, and whether neither can be negative, so that both ways of rounding agree.
    fn division(&self, divisor: &Self) -> PyResult<(Expr, Expr, bool)> {
        if divisor.as_constant() == Some(0) {
            return Err(PyZeroDivisionError::new_err(text!("{self} is divided by 0")));
        }
        Ok((self.expr(), divisor.expr(), self.is_nonnegative() && divisor.is_nonnegative()))
    }

    pub(crate) fn power(&self, exponent: &Self) -> PyResult<Self> {
        let Some(exponent @ 0..) = exponent.as_constant() else {
            let advice = "for any other, post conche.power(base, exponent, result)";
            return Err(PyValueError::new_err(format!(
                "the exponent of ** must be a constant of at least 0; {advice}"
            )));
        };
        // Any power of an undefined value is undefined.
        let (mut power, mut square) = ((exponent == 0).then(|| Expr::weighted([(0, self.expr())]) + 1), self.expr());
        for bit in 0..i64::BITS - exponent.leading_zeros() {
            if bit > 0 {
                square = square.clone() * square;
            }
            if exponent >> bit & 1 == 1 {
                power = Some(power.map_or_else(|| square.clone(), |power| power * square.clone()));
            }
        }
        let is_nonnegative = exponent % 2 == 0 || self.is_nonnegative();
        Ok(Self::infix(power.unwrap_or(square), text!("{}**{exponent}", self.tight()), is_nonnegative))
    }
}

/// Rounding towards zero has rounded up if it leaves a remainder whose sign is not the divisor's.
fn is_rounded_up(remainder: Expr, divisor: &Sum) -> Constraint {
    match divisor.as_constant() {
        Some(..0) => remainder.gt(0),
        _ if divisor.is_nonnegative() => remainder.lt(0),
        _ => remainder.clone().lt(0).and(divisor.expr().gt(0)).or(remainder.gt(0).and(divisor.expr().lt(0))),
    }
}
