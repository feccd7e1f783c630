//! Comparisons of reals at a point.
//!
//! Each side is enclosed by interval arithmetic, so a rounding error can never pass for a strict inequality. The
//! tolerance follows the constants of the constraint and not the point, so search cannot stretch it by going far out.

use conche_constraints::real::{Comparison, Operation};
use conche_domain::RealInterval;

use super::Assignment;
use crate::{Part, RealConstraint};

const ABSOLUTE_TOLERANCE: f64 = 1e-6;
const RELATIVE_TOLERANCE: f64 = 1e-12;

fn tolerance(constraint: &RealConstraint) -> f64 {
    let size = |part: &Part| if let Part::Constant(value) = part { value.abs() } else { 0.0 };
    ABSOLUTE_TOLERANCE.max(RELATIVE_TOLERANCE * constraint.sides.iter().map(size).fold(0.0, f64::max))
}

impl Assignment {
    /// An enclosure of the left side less the right. It is empty if a side is undefined.
    fn excess(&self, constraint: &RealConstraint) -> Option<RealInterval> {
        let mut stack = Vec::new();
        for part in &constraint.sides {
            let value = match part {
                Part::Real(var) => RealInterval::point(Some(self.real(*var)).filter(|value| value.is_finite())?),
                Part::Int(expr) => self.int(expr)?.into(),
                Part::Constant(value) => RealInterval::point(*value),
                Part::Apply(operation) => apply(*operation, &mut stack)?,
            };
            if value.is_empty() {
                return Some(value);
            }
            stack.push(value);
        }
        apply(Operation::Sub, &mut stack)
    }

    pub(super) fn truth_on_reals(&self, constraint: &RealConstraint) -> Option<bool> {
        let excess = self.excess(constraint)?;
        if excess.is_empty() {
            return Some(false);
        }
        let (is_less, is_greater) = (excess.upper() < 0.0, excess.lower() > 0.0);
        if !is_less && !is_greater && excess.abs().upper() > tolerance(constraint) {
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
        let excess = self.excess(constraint).filter(|excess| !excess.is_empty());
        let error = excess.and_then(|excess| match (constraint.comparison, is_true) {
            (Comparison::Equal, true) | (Comparison::Differs, false) => Some(excess.abs().upper()),
            (Comparison::AtMost, true) => Some(excess.upper()),
            (Comparison::Less, false) => Some(-excess.lower()),
            _ => None,
        });
        error.map_or_else(|| self.truth_on_reals(constraint) == Some(is_true), |error| error <= tolerance(constraint))
    }
}

/// The result of `operation` on the arguments that it takes off the stack.
fn apply(operation: Operation, stack: &mut Vec<RealInterval>) -> Option<RealInterval> {
    let last = stack.pop()?;
    Some(match operation {
        Operation::Add => stack.pop()? + last,
        Operation::Sub => stack.pop()? - last,
        Operation::Mul => stack.pop()? * last,
        Operation::Div => stack.pop()? / last,
        Operation::Min => stack.pop()?.min(last),
        Operation::Max => stack.pop()?.max(last),
        Operation::Pow => stack.pop()?.pow(last),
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
