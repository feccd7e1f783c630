//! What a float in a model means.
//!
//! `1.1` means eleven tenths, and not the float next to that. `3.0 * 1.1` arrives as 3.3000000000000003, from Rust or
//! from the MiniZinc compiler, and means 3.3. So a float with many digits is taken for the short decimal or the small
//! fraction beside it, if chance would hardly put one so near. Any other is known only to within its last digits.

use super::RealInterval;

/// A decimal with at most so many digits was typed. No float holds more than the second count for sure.
const TYPED_DIGITS: usize = 12;
const SURE_DIGITS: usize = 15;
/// A float with at most so many significant bits, such as 2^-30, means itself.
const EXACT_BITS: u32 = 24;
/// How likely it may be that a simple number lies so near by chance.
const CHANCE: f64 = 1e-5;
/// The relative error of a few operations and of printing 16 digits, and that of a mild cancellation.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
const MILD_CANCELLATION: f64 = 1e-12;
/// No error beyond these is taken for one of arithmetic.
const LARGEST_ERROR: f64 = 1e-9;
const LARGEST_RELATIVE_ERROR: f64 = 1e-8;
/// What is left of a zero has few bits, and is of this size.
const RESIDUE_BITS: u32 = 10;
const RESIDUES: std::ops::Range<f64> = 1e-19..1e-10;

/// A finite number, as its author meant it.
///
/// ```
/// use conche_domain::{Exact, Number};
///
/// assert_eq!(Number::new(1.1).exact(), Exact::Decimal { digits: 11, exponent: -1 });
/// assert_eq!(Number::new(1.1 + 2.2).exact(), Number::new(3.3).exact());
/// assert_eq!(Number::new(2.0 / 3.0).exact(), Exact::Fraction { numerator: 2, denominator: 3 });
/// assert!(Number::new(std::f64::consts::PI).is_rounded());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    written: f64,
    nearest: f64,
    reading: Reading,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Reading {
    Float,
    Decimal,
    Fraction {
        denominator: u32,
    },
    /// It is off by at most so many times the machine epsilon, relative to its size.
    Rounded(u8),
}

/// The value of a [`Number`], or the middle of one that is [rounded](Number::is_rounded).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exact {
    /// This very float.
    Float(f64),
    /// `digits * 10^exponent`
    Decimal {
        /// They have the sign.
        digits: i64,
        /// The power of ten.
        exponent: i32,
    },
    /// `numerator / denominator`
    Fraction {
        /// It has the sign.
        numerator: i64,
        /// It is positive.
        denominator: i64,
    },
}

impl Number {
    /// What `value` means. One that is infinite or NaN stays as it is.
    pub fn new(value: f64) -> Self {
        // A cancellation leaves a multiple of its operands' last bit, which is about the size of its error.
        Self::read(value, SURE_DIGITS, |error| {
            error <= MILD_CANCELLATION * value.abs() || is_multiple(value, error / 8.0)
        })
    }

    /// Likewise, for a value that others are only compared with, and that may be what is left of much larger ones.
    /// Such is a bound that the MiniZinc compiler has moved across a comparison.
    pub fn threshold(value: f64) -> Self {
        let size = value.abs();
        let is_residue = RESIDUES.contains(&size)
            && is_multiple(value, size / f64::from(1 << RESIDUE_BITS))
            && digit_count(value) > TYPED_DIGITS;
        // The compiler prints 16 digits, of which the last two may well be 0. So a later digit shows no intent.
        if is_residue {
            Self { written: value, ..Self::new(0.0) }
        } else {
            Self::read(value, TYPED_DIGITS + 1, |_| true)
        }
    }

    /// `may_cancel` tells whether a cancellation could have left an error of some size. A nudge may be in any of the
    /// first `meant_digits`.
    fn read(value: f64, meant_digits: usize, may_cancel: impl Fn(f64) -> bool) -> Self {
        let has_few_bits = value.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - EXACT_BITS;
        let is_whole = value.fract() == 0.0 && value.abs() <= 2f64.powi(53);
        if !value.is_finite() || is_whole {
            return Self { written: value, nearest: value, reading: Reading::Float };
        }
        let digits = digit_count(value);
        if digits <= TYPED_DIGITS {
            return Self::decimal(value);
        }
        if has_few_bits {
            return Self { written: value, nearest: value, reading: Reading::Float };
        }
        let Some(simple) = Self::simplest_near(value, may_cancel) else {
            return Self {
                written: value,
                nearest: value,
                reading: Reading::Rounded(if digits > SURE_DIGITS { 64 } else { 4 }),
            };
        };
        // A short decimal that is off by one last digit, as `1.0 - 1e-13` is, was meant to be. But not if the float's
        // own low bits are 0 up to there, which is the mark of a cancellation.
        let error = (simple.nearest - value).abs();
        let last_bit = (value.abs().next_up() - value.abs()) * f64::from(value.to_bits().trailing_zeros()).exp2();
        let is_nudged = digits <= meant_digits
            && !matches!(simple.reading, Reading::Fraction { .. })
            && error > (ROUNDING * value.abs()).max(2.0 * last_bit)
            && error < 9.5 * 10f64.powi(shortest(value).1);
        if is_nudged { Self::decimal(value) } else { Self { written: value, ..simple } }
    }

    /// The shortest decimal that rounds to `value`.
    fn decimal(value: f64) -> Self {
        let (digits, exponent) = shortest(value);
        // It is a float if the fives of its denominator cancel.
        let fives = 5i64.checked_pow(exponent.unsigned_abs());
        let is_float = match fives {
            Some(fives) if exponent < 0 => digits % fives == 0,
            Some(fives) => digits.checked_mul(fives).is_some_and(|odd| odd.abs() <= 1 << 53),
            None => false,
        };
        Self { written: value, nearest: value, reading: if is_float { Reading::Float } else { Reading::Decimal } }
    }

    /// The decimal or the fraction that is least likely to be so near `value` by chance, if that is unlikely enough.
    fn simplest_near(value: f64, may_cancel: impl Fn(f64) -> bool) -> Option<Self> {
        let size = value.abs();
        let (mut simplest, mut least_chance) = (None, CHANCE);
        // About `count` numbers of this size are as simple as the candidate.
        let mut consider = |candidate: f64, count: f64, make: &dyn Fn() -> Self| {
            let error = (candidate - value).abs();
            let chance = count * (error / size).max(f64::EPSILON);
            let is_small = error <= LARGEST_ERROR.min(LARGEST_RELATIVE_ERROR * size);
            if chance < least_chance && (error <= ROUNDING * size || (is_small && may_cancel(error))) {
                (simplest, least_chance) = (Some(make()), chance);
            }
        };
        for decimals in 0..TYPED_DIGITS - 1 {
            let rounded: f64 = format!("{value:.decimals$e}").parse().ok().filter(|it: &f64| it.is_finite())?;
            consider(rounded, shortest(rounded).0.abs() as f64, &|| Self::decimal(rounded));
        }
        for (numerator, denominator) in convergents(size) {
            let nearest = (numerator / denominator).copysign(value);
            let reading = Reading::Fraction { denominator: denominator as u32 };
            if digit_count(nearest) > TYPED_DIGITS {
                consider(nearest, numerator * denominator, &|| Self { written: value, nearest, reading });
            }
        }
        simplest
    }

    /// The float that is nearest to it.
    pub fn nearest(self) -> f64 {
        self.nearest
    }

    /// The float that it was read from.
    pub fn written(self) -> f64 {
        self.written
    }

    /// By how much it may be off if it is the difference of two much larger numbers, as its last bits being 0 suggest.
    pub fn cancellation_error(self) -> f64 {
        const LARGEST: f64 = 1e-7;
        const LARGEST_RELATIVE: f64 = 1e-6;

        let (value, size) = (self.nearest, self.nearest.abs());
        if !value.is_finite() || value.fract() == 0.0 || digit_count(value) <= TYPED_DIGITS {
            return 0.0;
        }
        let largest = LARGEST.min(LARGEST_RELATIVE * size).log2().floor().exp2();
        let units = std::iter::successors(Some(largest), |unit| Some(unit / 2.0));
        let mut telling = units.take_while(|&unit| unit > MILD_CANCELLATION * size);
        telling.find(|&unit| is_multiple(value, unit)).unwrap_or(0.0)
    }

    /// Whether it is sure to mean its [`exact`](Self::exact) value: it is not rounded, and no rounding was undone.
    pub fn is_as_written(self) -> bool {
        !self.is_rounded() && self.written == self.nearest
    }

    /// Whether it is known only to lie in its [`interval`](Self::interval), as the result of a square root is.
    pub fn is_rounded(self) -> bool {
        matches!(self.reading, Reading::Rounded(_))
    }

    /// A narrow interval that holds it, and the float that was written. That is a point if the two are the same.
    ///
    /// # Panics
    /// If it is NaN.
    #[inline]
    pub fn interval(self) -> RealInterval {
        let (least, greatest) = (self.nearest.min(self.written), self.nearest.max(self.written));
        let reach = match self.reading {
            Reading::Float => return RealInterval::new(least, greatest),
            Reading::Decimal | Reading::Fraction { .. } => 0.0,
            Reading::Rounded(epsilons) => f64::from(epsilons) * f64::EPSILON * self.nearest.abs(),
        };
        RealInterval::new((least - reach).next_down(), (greatest + reach).next_up())
    }

    /// Its value.
    pub fn exact(self) -> Exact {
        match self.reading {
            Reading::Float | Reading::Rounded(_) => Exact::Float(self.nearest),
            Reading::Decimal => {
                let (digits, exponent) = shortest(self.nearest);
                Exact::Decimal { digits, exponent }
            }
            Reading::Fraction { denominator } => {
                let numerator = (self.nearest * f64::from(denominator)).round() as i64;
                Exact::Fraction { numerator, denominator: denominator.into() }
            }
        }
    }
}

/// The digits and the power of ten of the shortest decimal that rounds to a finite `value`.
fn shortest(value: f64) -> (i64, i32) {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').expect("it is finite");
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}").parse().expect("there are at most 17");
    (digits, exponent.parse::<i32>().expect("it is an integer") - fraction.len() as i32)
}

fn digit_count(value: f64) -> usize {
    shortest(value).0.unsigned_abs().checked_ilog10().map_or(0, |log| log as usize + 1)
}

/// Whether `value` is a multiple of the power of two next below `unit`, but for the error of printing 16 digits.
fn is_multiple(value: f64, unit: f64) -> bool {
    let unit = unit.log2().floor().exp2();
    ((value / unit).round() * unit - value).abs() <= 4.0 * f64::EPSILON * value.abs()
}

/// The ever better fractions of a positive `value`'s continued fraction, while they are small enough to tell anything.
fn convergents(value: f64) -> impl Iterator<Item = (f64, f64)> {
    let (mut rest, mut earlier, mut last) = (value, (0.0, 1.0), (1.0, 0.0));
    let all = std::iter::repeat_with(move || {
        let whole = rest.floor();
        let next = (whole * last.0 + earlier.0, whole * last.1 + earlier.1);
        rest = 1.0 / (rest - whole);
        earlier = std::mem::replace(&mut last, next);
        next
    });
    let small = all.take_while(|&(top, bottom)| top * bottom * f64::EPSILON < CHANCE && bottom < f64::from(u32::MAX));
    small.filter(|&(top, _)| top > 0.0)
}
