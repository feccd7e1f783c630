//! Comparisons of reals at a point.
//!
//! Each side is enclosed by interval arithmetic, so a rounding error can never pass for a strict inequality. The
//! tolerance of a sum grows with its terms only up to a cap, so search cannot stretch it by going far out, where large
//! terms swallow small ones. A comparison without a sum swallows nothing, and its tolerance follows its sides.

use conche_constraints::real::{Comparison, Operation};
use conche_domain::RealInterval;

use super::Assignment;
use crate::{Part, RealConstraint};

const ABSOLUTE_TOLERANCE: f64 = 1e-6;
/// A part of the largest term or side.
const RELATIVE_TOLERANCE: f64 = 1e-12;
/// The most tolerance that a sum gets from its variables. One that is a constant term was chosen by the user.
const LARGEST_TOLERANCE_OF_SUM: f64 = 1e-3;

/// An enclosure of the left side less the right, which is empty if a side is undefined, and how far it may be off.
struct Excess {
    value: RealInterval,
    tolerance: f64,
}

/// The largest magnitudes in an evaluation.
#[derive(Default)]
struct Scale {
    of_values: f64,
    /// Of the constants that are a term of a sum, or a whole side.
    of_constant_terms: f64,
}

impl Scale {
    fn tolerance(&self, constraint: &RealConstraint) -> f64 {
        let is_sum = |part: &Part| matches!(part, Part::Apply(Operation::Add | Operation::Sub));
        // Two variables are compared as their difference is.
        let has_sum = constraint.sides.len() == 2 || constraint.sides.iter().any(is_sum);
        let cap = if has_sum { LARGEST_TOLERANCE_OF_SUM } else { f64::MAX };
        let relative = (RELATIVE_TOLERANCE * self.of_values).min(cap);
        ABSOLUTE_TOLERANCE.max(relative).max(RELATIVE_TOLERANCE * self.of_constant_terms)
    }
}

impl Assignment {
    fn excess(&self, constraint: &RealConstraint) -> Option<Excess> {
        // Each value, with its magnitude if it is a constant.
        let (mut stack, mut scale) = (Vec::<(RealInterval, f64)>::new(), Scale::default());
        for part in constraint.sides.iter().chain([&Part::Apply(Operation::Sub)]) {
            if let (Part::Apply(Operation::Add | Operation::Sub), [.., left, right]) = (part, &stack[..]) {
                scale.of_constant_terms = scale.of_constant_terms.max(left.1).max(right.1);
                scale.of_values = [left.0, right.0].iter().map(|it| it.abs().lower()).fold(scale.of_values, f64::max);
            }
            let value = match part {
                Part::Real(var) => RealInterval::point(Some(self.real(*var)).filter(|value| value.is_finite())?),
                Part::Int(expr) => self.int(expr)?.into(),
                Part::Constant(value) => RealInterval::point(*value),
                Part::Apply(operation) => apply(*operation, || Some(stack.pop()?.0))?,
            };
            if value.is_empty() {
                return Some(Excess { value, tolerance: 0.0 });
            }
            stack.push((value, if let Part::Constant(constant) = part { constant.abs() } else { 0.0 }));
        }
        Some(Excess { value: stack.pop()?.0, tolerance: scale.tolerance(constraint) })
    }

    pub(super) fn truth_on_reals(&self, constraint: &RealConstraint) -> Option<bool> {
        let Excess { value: excess, tolerance } = self.excess(constraint)?;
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
            _ => None,
        }
    }

    /// Whether the comparison has this truth value, within the tolerance if that makes it an equation or a weak
    /// inequality.
    pub(super) fn nearly_makes(&self, constraint: &RealConstraint, is_true: bool) -> bool {
        let excess = self.excess(constraint).filter(|excess| !excess.value.is_empty());
        let is_near = excess.and_then(|Excess { value, tolerance }| match (constraint.comparison, is_true) {
            (Comparison::Equal, true) | (Comparison::Differs, false) => Some(value.abs().upper() <= tolerance),
            (Comparison::AtMost, true) => Some(value.upper() <= tolerance),
            (Comparison::Less, false) => Some(-value.lower() <= tolerance),
            _ => None,
        });
        is_near.unwrap_or_else(|| self.truth_on_reals(constraint) == Some(is_true))
    }
}

/// The result of `operation` on the arguments that `pop` gives, the last one first.
fn apply(operation: Operation, mut pop: impl FnMut() -> Option<RealInterval>) -> Option<RealInterval> {
    let last = pop()?;
    Some(match operation {
        Operation::Add => pop()? + last,
        Operation::Sub => pop()? - last,
        Operation::Mul => pop()? * last,
        Operation::Div => pop()? / last,
        Operation::Min => pop()?.min(last),
        Operation::Max => pop()?.max(last),
        Operation::Pow => pop()?.pow(last),
        Operation::Neg => -last,
        Operation::Abs => last.abs(),
        Operation::Sqrt => last.sqrt(),
        Operation::Exp => last.exp(),
        Operation::Ln => last.ln(),
        Operation::Log2 => last.log2(),
        Operation::Log10 => last.log10(),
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
