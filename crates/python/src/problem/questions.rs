//! What a solver can tell without a search.

use std::time::Duration;

use conche::{Error, Limits, Solver};
use pyo3::prelude::*;

use super::Problem;
use crate::errors::mistake;
use crate::objects::{Any, Declared, condition, each, integer, sum, wrong_type};

/// A subproblem, as each of its variables with its least and its greatest value.
type Ranges<'py> = Vec<(Any<'py>, i64, i64)>;

/// The first and the last value of each range.
type Domain = Vec<(i64, i64)>;

fn variable(object: &Any<'_>) -> PyResult<conche::IntVar> {
    let expr = sum(object)?.expr();
    match (expr.terms(), expr.constant()) {
        (&[(1, var)], Some(0)) => Ok(var),
        _ => Err(wrong_type("an integer or a Boolean variable", object)),
    }
}

impl Problem {
    fn ask_solver<T: Send>(
        &self,
        assumptions: &Any<'_>,
        ask: impl FnOnce(&mut Solver) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let assumed = each(assumptions, |assumption| Ok(condition(assumption)?.constraint()))?;
        self.change(assumptions.py(), |state| {
            let solver = state.solver()?;
            solver.set_limits(Limits::new());
            solver.assume(assumed).and_then(|()| ask(solver))
        })
    }
}

#[pymethods]
impl Problem {
    /// The ranges of each variable, unless propagation fails.
    fn propagate(&self, vars: &Any<'_>, assumptions: &Any<'_>) -> PyResult<Option<Vec<Domain>>> {
        let vars = each(vars, variable)?;
        let domains = self.ask_solver(assumptions, |solver| solver.propagate(vars))?;
        Ok(domains.map(|domains| domains.iter().map(|values| values.ranges().to_vec()).collect()))
    }

    fn holds(&self, constraint: &Any<'_>, assumptions: &Any<'_>) -> PyResult<Option<bool>> {
        let constraint = condition(constraint)?.constraint();
        self.ask_solver(assumptions, |solver| solver.holds(constraint))
    }

    /// The names of the constraints to blame, and the places of the assumptions.
    fn why_not(
        &self,
        var: &Any<'_>,
        value: &Any<'_>,
        assumptions: &Any<'_>,
    ) -> PyResult<Option<(Vec<String>, Vec<usize>)>> {
        let (var, value) = (variable(var)?, integer(value)?);
        self.ask_solver(assumptions, |solver| {
            let explanation = solver.why_not(var, value)?;
            Ok(explanation.map(|it| (crate::solving::names(solver.model(), &it.constraints), it.assumptions)))
        })
    }

    fn split<'py>(&self, count: &Any<'py>, seconds: f64) -> PyResult<Vec<Ranges<'py>>> {
        let (py, count) = (count.py(), crate::routes::number(count, "the count")?);
        let time = Duration::try_from_secs_f64(seconds)
            .map_err(|_| mistake("the time limit must be finite, and at least 0"))?;
        let (model, subproblems) = self.change(py, |state| {
            let model = state.snapshot()?;
            model.split(count, state.options(Limits::new().time(time), None)).map(|parts| (model, parts))
        })?;
        let range = |(var, range): (_, std::ops::RangeInclusive<i64>)| {
            Ok((Declared::of(&model, var).into_int(py)?, *range.start(), *range.end()))
        };
        subproblems.into_iter().map(|subproblem| subproblem.ranges.into_iter().map(range).collect()).collect()
    }
}
