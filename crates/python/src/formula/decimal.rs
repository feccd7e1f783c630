//! Formulas that are only decimal multiples of integers, such as prices in euros and cents.
//!
//! Such a one is a sum of integers over one denominator. In that form it is exact, and every technique can work on it.

use std::num::NonZeroU64;

use conche::domain::{Exact, Number as Meant};
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{CheckedDiv, CheckedMul};
use pyo3::PyResult;

use super::{Binary, Number, Real, Step, Sum, Unary, text};

/// With a greater denominator, the numerator of an ordinary cost might not fit the integers.
const GREATEST_DENOMINATOR: i64 = 1_000_000;

type Fraction = Ratio<i64>;

/// What a float means, unless that is a rounded number or a very fine one.
fn fraction(value: f64) -> Option<Fraction> {
    let meant = Meant::new(value);
    match meant.exact() {
        _ if meant.is_rounded() => None,
        Exact::Fraction { numerator, denominator } => Some(Ratio::new(numerator, denominator)),
        Exact::Decimal { digits, exponent } => {
            let unit = 10_i64.checked_pow(exponent.unsigned_abs())?;
            Some(if exponent < 0 { Ratio::new(digits, unit) } else { digits.checked_mul(unit)?.into() })
        }
        Exact::Float(float) => {
            const UNIT: i64 = 1 << 20;
            let units = float * UNIT as f64;
            (units.fract() == 0.0 && units.abs() < conche::MAX_VALUE as f64).then(|| Ratio::new(units as i64, UNIT))
        }
    }
}

impl Real {
    pub(super) fn as_fraction(&self) -> Option<Fraction> {
        match self.parts().0 {
            Step::Constant(value) => fraction(*value),
            Step::Int(sum) => sum.as_constant().map(Fraction::from),
            _ => None,
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.as_fraction() == Some(Fraction::ZERO)
    }

    /// Its absolute value, which stays decimal if it is.
    pub(crate) fn absolute(&self) -> PyResult<Self> {
        let text = text!("abs({self})");
        let Some((sum, denominator)) = self.as_decimal() else { return self.applied(Unary::ABS) };
        let numerator = Self::integer(Sum::operand(sum.expr().abs(), text.clone(), true));
        Ok(numerator.joined(Binary::OVER, &Self::integer(Sum::constant(denominator.get() as i64)))?.printed_as(text))
    }

    /// Each integer in it with its factor, if it is a sum of those.
    fn terms(&self) -> Option<Vec<(Fraction, Sum)>> {
        let (mut terms, mut waiting) = (Vec::new(), vec![(Fraction::ONE, self)]);
        let negated = |factor: Fraction| factor.checked_mul(&(-1).into());
        while let Some((factor, formula)) = waiting.pop() {
            match formula.parts() {
                (Step::Constant(value), _) => terms.push((factor.checked_mul(&fraction(*value)?)?, Sum::constant(1))),
                (Step::Int(sum), _) => terms.push((factor, sum.clone())),
                (Step::Unary(function), [x]) if function.0 == "neg" => waiting.push((negated(factor)?, x)),
                (Step::Binary(operator), [x, y]) => match operator.0 {
                    "+" => waiting.extend([(factor, y), (factor, x)]),
                    "-" => waiting.extend([(negated(factor)?, y), (factor, x)]),
                    "/" => waiting.push((factor.checked_div(&y.as_fraction()?)?, x)),
                    "*" => {
                        let (constant, rest) =
                            x.as_fraction().map(|it| (it, y)).or(y.as_fraction().map(|it| (it, x)))?;
                        waiting.push((factor.checked_mul(&constant)?, rest));
                    }
                    _ => return None,
                },
                _ => return None,
            }
        }
        Some(terms)
    }

    /// The sum of integers and the denominator that it equals, if there are such.
    pub(crate) fn as_decimal(&self) -> Option<(Sum, NonZeroU64)> {
        let (mut numerators, denominator) = Self::over_one_denominator(&[self.clone().into()])?;
        Some((numerators.pop()?, NonZeroU64::new(denominator as u64)?))
    }

    /// The same for several, which get one denominator.
    pub(crate) fn over_one_denominator(xs: &[Number]) -> Option<(Vec<Sum>, i64)> {
        let all: Vec<_> = xs.iter().map(|x| x.clone().into_real().terms()).collect::<Option<_>>()?;
        let mut denominator: i64 = 1;
        for (factor, _) in all.iter().flatten() {
            let missing = factor.denom() / factor.denom().gcd(&denominator);
            denominator = denominator.checked_mul(missing).filter(|&it| it <= GREATEST_DENOMINATOR)?;
        }
        let numerator = |terms: &Vec<(Fraction, Sum)>| {
            terms.iter().try_fold(Sum::constant(0), |total, (factor, x)| {
                let weight = factor.numer().checked_mul(&(denominator / factor.denom()))?;
                total.plus(&x.scaled(weight).ok()?).ok()
            })
        };
        Some((all.iter().map(numerator).collect::<Option<_>>()?, denominator))
    }
}
