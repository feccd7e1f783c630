//! The functions of one real, with enclosures of their derivatives.

use conche_constraints::real::Operation;
use conche_domain::RealInterval;

const ONE: RealInterval = RealInterval::point(1.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    /// An operation with one argument.
    Named(Operation),
    /// The power with an exponent in this interval.
    Power(RealInterval),
    /// The power of a base in this interval, which is positive.
    Exponential(RealInterval),
}

impl Curve {
    pub(crate) const ABS: Self = Self::Named(Operation::Abs);

    fn as_operation(self, x: RealInterval) -> (Operation, RealInterval, RealInterval) {
        match self {
            Self::Named(operation) => (operation, x, x),
            Self::Power(exponent) => (Operation::Pow, x, exponent),
            Self::Exponential(base) => (Operation::Pow, base, x),
        }
    }

    pub(super) fn value(self, x: RealInterval) -> RealInterval {
        let (operation, first, second) = self.as_operation(x);
        operation.image(first, second)
    }

    /// Whether it is defined all over `x`. It is then continuous there.
    pub(super) fn is_total(self, x: RealInterval) -> bool {
        let (operation, first, second) = self.as_operation(x);
        operation.is_total(first, second, self.value(x))
    }

    /// An enclosure of its first derivative, wherever it has one in `x`.
    pub(super) fn slope(self, x: RealInterval) -> RealInterval {
        let operation = match self {
            Self::Named(operation) => operation,
            Self::Power(exponent) => return exponent * x.pow(exponent - ONE),
            Self::Exponential(base) => return base.ln() * base.pow(x),
        };
        match operation {
            Operation::Abs if x.lower() >= 0.0 => ONE,
            Operation::Abs if x.upper() <= 0.0 => -ONE,
            Operation::Abs => ONE.hull(-ONE),
            Operation::Sqrt => RealInterval::point(0.5) / x.sqrt(),
            Operation::Exp => x.exp(),
            Operation::Ln => ONE / x,
            Operation::Log2 => ONE / (x * RealInterval::point(2.0).ln()),
            Operation::Log10 => ONE / (x * RealInterval::point(10.0).ln()),
            Operation::Sin => x.cos(),
            Operation::Cos => -x.sin(),
            Operation::Tan => ONE + x.tan().square(),
            Operation::Asin => ONE / (ONE - x.square()).sqrt(),
            Operation::Acos => -ONE / (ONE - x.square()).sqrt(),
            Operation::Atan => ONE / (ONE + x.square()),
            Operation::Sinh => x.cosh(),
            Operation::Cosh => x.sinh(),
            Operation::Tanh => ONE - x.tanh().square(),
            Operation::Asinh => ONE / (x.square() + ONE).sqrt(),
            Operation::Acosh => ONE / (x.square() - ONE).sqrt(),
            Operation::Atanh => ONE / (ONE - x.square()),
            _ => RealInterval::ENTIRE,
        }
    }

    /// An interval with the signs of its second derivative in `x`, where it is total.
    pub(super) fn bend(self, x: RealInterval) -> RealInterval {
        let bend = match self {
            Self::Power(exponent) => exponent * (exponent - ONE) * x.pow(exponent - RealInterval::point(2.0)),
            Self::Exponential(_) | Self::Named(Operation::Abs | Operation::Exp | Operation::Cosh) => ONE,
            Self::Named(Operation::Sqrt | Operation::Ln | Operation::Log2 | Operation::Log10 | Operation::Acosh) => {
                -ONE
            }
            Self::Named(Operation::Sin) => -x.sin(),
            Self::Named(Operation::Cos) => -x.cos(),
            Self::Named(Operation::Tan) => x.tan(),
            Self::Named(Operation::Asin | Operation::Sinh | Operation::Atanh) => x,
            Self::Named(Operation::Acos | Operation::Atan | Operation::Tanh | Operation::Asinh) => -x,
            Self::Named(_) => RealInterval::ENTIRE,
        };
        if bend.is_empty() { RealInterval::ENTIRE } else { bend }
    }
}
