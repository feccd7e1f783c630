//! Comparisons of reals at a point.
//!
//! A value means the decimal that it prints as. Each side is enclosed by interval arithmetic, so a rounding error can
//! never pass for a strict inequality. The tolerance of a sum grows with its terms only up to a cap, so search cannot
//! stretch it by going far out, where large terms swallow small ones. Only a comparison that has no sum, and whose
//! sides were rounded, has no such cap.

use conche_constraints::real::{Comparison, Operation};
use conche_domain::RealInterval;

use super::Assignment;
use crate::{Part, RealConstraint};

const ABSOLUTE_TOLERANCE: f64 = 1e-6;
/// A part of the largest term or side.
const RELATIVE_TOLERANCE: f64 = 1e-12;
/// The most tolerance that a sum gets from its variables. Its constant terms have no such cap, since search cannot
/// change them.
const LARGEST_TOLERANCE_OF_SUM: f64 = 1e-3;

/// An enclosure of the left side less the right, which is empty if a side is undefined, and how far it may be off.
struct Excess {
    value: RealInterval,
    tolerance: f64,
}

/// What the numbers of a comparison are taken for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Decimals,
    /// The floats that are nearest to those.
    Floats,
}

/// The largest magnitudes among the terms of a value. What lies inside a term, as under a logarithm, does not count.
#[derive(Clone, Copy)]
struct Scale {
    of_values: f64,
    /// Of the constants that are a term of a sum, or a whole side.
    of_constant_terms: f64,
}

impl Scale {
    fn of_term(part: &Part, value: RealInterval) -> Self {
        let of_values = value.abs().lower();
        Self { of_values, of_constant_terms: if matches!(part, Part::Constant(_)) { of_values } else { 0.0 } }
    }

    fn max(self, other: Self) -> Self {
        Self {
            of_values: self.of_values.max(other.of_values),
            of_constant_terms: self.of_constant_terms.max(other.of_constant_terms),
        }
    }

    fn tolerance(self, constraint: &RealConstraint, excess: RealInterval) -> f64 {
        let is_sum = |part: &Part| matches!(part, Part::Apply(Operation::Add | Operation::Sub));
        // Sides that are exact, such as two variables or an absolute value, are compared as their difference is.
        let has_sum = excess.lower() == excess.upper() || constraint.sides.iter().any(is_sum);
        let cap = if has_sum { LARGEST_TOLERANCE_OF_SUM } else { f64::MAX };
        let relative = (RELATIVE_TOLERANCE * self.of_values).min(cap);
        ABSOLUTE_TOLERANCE.max(relative).max(RELATIVE_TOLERANCE * self.of_constant_terms)
    }
}

impl Assignment {
    fn excess(&self, constraint: &RealConstraint, reading: Reading) -> Option<Excess> {
        let mut stack = Vec::<(RealInterval, Scale)>::new();
        for part in constraint.sides.iter().chain([&Part::Apply(Operation::Sub)]) {
            let of_terms = match (part, &stack[..]) {
                (Part::Apply(Operation::Add | Operation::Sub), [.., (_, left), (_, right)]) => Some(left.max(*right)),
                _ => None,
            };
            let value = match part {
                Part::Real(var) if !self.real(*var).is_finite() => return None,
                Part::Real(var) if reading == Reading::Floats => RealInterval::point(self.real(*var)),
                Part::Real(var) => as_printed(self.real(*var)),
                Part::Int(expr) => self.int(expr)?.into(),
                Part::Constant(number) if reading == Reading::Floats => RealInterval::point(number.nearest()),
                Part::Constant(number) => number.interval(),
                Part::Apply(operation) => apply(*operation, || Some(stack.pop()?.0))?,
            };
            if value.is_empty() {
                return Some(Excess { value, tolerance: 0.0 });
            }
            let own = Scale::of_term(part, value);
            stack.push((value, of_terms.map_or(own, |terms| terms.max(own))));
        }
        let (value, scale) = stack.pop()?;
        Some(Excess { value, tolerance: scale.tolerance(constraint, value) })
    }

    pub(super) fn truth_on_reals(&self, constraint: &RealConstraint) -> Option<bool> {
        let Excess { value: excess, tolerance } = self.excess(constraint, Reading::Decimals)?;
        if excess.is_empty() {
            return Some(false);
        }
        let (is_less, is_greater) = (excess.upper() < 0.0, excess.lower() > 0.0);
        if !is_less && !is_greater && excess.abs().upper() > tolerance {
            return None;
        }
        match constraint.comparison {
            Comparison::Equal => Some(!is_less && !is_greater),
            Comparison::Differs => Some(is_less || is_greater),
            Comparison::AtMost => Some(!is_greater),
            Comparison::Less => Some(is_less),
        }
    }

    /// Whether the comparison has this truth value, within the tolerance if that makes it an equation or a weak
    /// inequality.
    pub(super) fn nearly_makes(&self, constraint: &RealConstraint, is_true: bool) -> bool {
        // Whether a side is defined may hang on a tie, but the tolerance must not be spent on enclosing decimals.
        let is_defined = self.excess(constraint, Reading::Decimals).is_some_and(|excess| !excess.value.is_empty());
        let floats = self.excess(constraint, Reading::Floats).filter(|excess| is_defined && !excess.value.is_empty());
        let is_near = floats.and_then(|Excess { value, tolerance }| match (constraint.comparison, is_true) {
            (Comparison::Equal, true) | (Comparison::Differs, false) => Some(value.abs().upper() <= tolerance),
            (Comparison::AtMost, true) => Some(value.upper() <= tolerance),
            (Comparison::Less, false) => Some(-value.lower() <= tolerance),
            _ => None,
        });
        is_near == Some(true) || self.truth_on_reals(constraint) == Some(is_true)
    }
}

/// An enclosure of the shortest decimal that rounds to `value`, which is finite.
fn as_printed(value: f64) -> RealInterval {
    /// A multiple of 2^-10 below this has at most 15 digits, and so prints exactly.
    const SHORT: f64 = 1e5;

    let is_whole = value.fract() == 0.0 && value.abs() <= 2f64.powi(53);
    if is_whole || (value.abs() < SHORT && (value * 1024.0).fract() == 0.0) {
        return RealInterval::point(value);
    }
    RealInterval::new(value.next_down(), value.next_up())
}

/// Nothing, if `x` is 0 but for rounding. Dividing by that is undefined, as is its logarithm.
fn unless_zero(x: RealInterval) -> RealInterval {
    if x.contains(0.0) { RealInterval::EMPTY } else { x }
}

/// The result of `operation` on the arguments that `pop` gives, the last one first.
fn apply(operation: Operation, mut pop: impl FnMut() -> Option<RealInterval>) -> Option<RealInterval> {
    let last = pop()?;
    Some(match operation {
        Operation::Add => pop()? + last,
        Operation::Sub => pop()? - last,
        Operation::Mul => pop()? * last,
        Operation::Div => pop()? / unless_zero(last),
        Operation::Min => pop()?.min(last),
        Operation::Max => pop()?.max(last),
        Operation::Pow => pop()?.pow(last),
        Operation::Neg => -last,
        Operation::Abs => last.abs(),
        Operation::Sqrt => last.sqrt(),
        Operation::Exp => last.exp(),
        Operation::Ln => unless_zero(last).ln(),
        Operation::Log2 => unless_zero(last).log2(),
        Operation::Log10 => unless_zero(last).log10(),
        Operation::Sin => last.sin(),
        Operation::Cos => last.cos(),
        Operation::Tan => last.tan(),
        Operation::Asin => last.asin(),
        Operation::Acos => last.acos(),
        Operation::Atan => last.atan(),
        Operation::Sinh => last.sinh(),
        Operation::Cosh => last.cosh(),
        Operation::Tanh => last.tanh(),
        Operation::Asinh => last.asinh(),
        Operation::Acosh => last.acosh(),
        Operation::Atanh => last.atanh(),
        _ => return None,
    })
}
