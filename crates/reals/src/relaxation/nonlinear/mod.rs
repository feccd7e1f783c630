//! The nonlinear terms: rows that estimate them, a local method for points, and branching on their arguments.

mod curve;
mod estimators;
mod newton;
mod splitting;
#[cfg(test)]
mod tests;

use conche_domain::RealInterval;
use conche_engine::Atom;

pub(crate) use self::curve::Curve;
use super::row::middle;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    Product,
    Curve(Curve),
}

impl Function {
    /// Whether it is one function. If its constant is only enclosed, an equal enclosure may be of another.
    pub(crate) fn is_exact(self) -> bool {
        match self {
            Self::Curve(Curve::Power(constant) | Curve::Exponential(constant)) => constant.lower() == constant.upper(),
            _ => true,
        }
    }
}

/// While the guard holds, the column `result` is the function of the columns `arguments`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nonlinear {
    pub(super) function: Function,
    /// A curve has its argument twice.
    pub(super) arguments: [usize; 2],
    pub(super) result: usize,
    pub(super) guard: Atom,
}

impl Nonlinear {
    pub(super) fn is_piecewise_linear(&self) -> bool {
        self.function == Function::Curve(Curve::ABS)
    }

    /// About its value at `point`, which is NaN where it has none.
    fn value(&self, point: &[f64]) -> f64 {
        let [x, y] = self.arguments.map(|column| point[column]);
        match self.function {
            Function::Product => x * y,
            Function::Curve(curve) => middle(curve.value(RealInterval::point(x))),
        }
    }

    /// By how much its value at `point` is above its result's.
    fn shortfall(&self, point: &[f64]) -> f64 {
        self.value(point) - point[self.result]
    }
}
