//! Listing the boxes of reals that propagation cannot refute, whether or not they hold a solution.

use conche_search::Goal;

use super::objectives::Progress;
use crate::{Error, Expr, IntSet, RealInterval, RealVar, SetVar, Solution, Solver};

/// A value for each integer and set, and a narrow interval for each real, that propagation cannot refute. It need not
/// hold a solution. See [`Solver::boxes`].
#[derive(Clone, Debug)]
pub struct RealBox {
    values: Solution,
    has_checked_point: bool,
}

impl RealBox {
    /// The interval of a real variable, if it is recorded.
    pub fn interval(&self, var: RealVar) -> Option<RealInterval> {
        self.values.interval(var)
    }

    /// The value of an integer variable or expression, as [`Solution::get`] gives it.
    pub fn get(&self, expr: impl Into<Expr>) -> Option<i64> {
        self.values.get(expr)
    }

    /// The value of a set variable, if it is recorded.
    pub fn set(&self, var: SetVar) -> Option<IntSet> {
        self.values.set(var)
    }

    /// A solution in it, if the one point that was tried has passed the check.
    pub fn solution(&self) -> Option<&Solution> {
        self.has_checked_point.then_some(&self.values)
    }
}

impl Solver {
    /// Every box that propagation cannot refute, with its outputs no wider than their precision. The objective plays no
    /// part. If the [`status`](Self::status) is then a proof, every solution lies in one of them.
    ///
    /// A listing that a limit stops cannot be resumed.
    ///
    /// ```
    /// let mut model = conche::Model::new();
    /// let x = model.real("x", -9.0..=9.0);
    /// model.post((x * x).eq(2.0));
    /// let boxes: Vec<_> = model.solver()?.boxes()?.collect();
    /// assert!(boxes.iter().any(|found| found.interval(x).unwrap().contains(-std::f64::consts::SQRT_2)));
    /// # Ok::<(), conche::Error>(())
    /// ```
    pub fn boxes(&mut self) -> Result<impl Iterator<Item = RealBox>, Error> {
        let mover = self.move_for(None)?;
        let goal = self.projected_on_outputs(Goal::satisfy());
        self.begin_several(&[], mover, Progress::Boxes);
        self.begin_within_limits(None, self.described(goal, None, Vec::new()));
        Ok(std::iter::from_fn(|| {
            let values = self.advance_goal(true)?;
            Some(RealBox { values, has_checked_point: self.verifier.is_checked })
        }))
    }
}
