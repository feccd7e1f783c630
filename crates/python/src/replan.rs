//! An earlier plan, as the start for another.

use std::collections::HashSet;

use pyo3::prelude::*;

use crate::errors::mistake;
use crate::formula::Condition;
use crate::handles::Interval;
use crate::objects::{Any, Declared, each, fields, from_condition, integer, sum};
use crate::plant::{intervals, total};
use crate::solution::{Solution, UNKNOWN};

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Replan(pub(crate) conche::Replan);

#[pymethods]
impl Replan {
    /// Each task is an interval with its choice, or with `None`.
    #[new]
    fn new(solution: &Solution, now: &Any<'_>, tasks: &Any<'_>, restarted: &Any<'_>) -> PyResult<Self> {
        let tasks = each(tasks, |pair| {
            let [interval, choice] = fields(pair, "an interval and its choice")?;
            let choice = if choice.is_none() { None } else { sum(&choice)?.expr().sole_var() };
            Ok(conche::Planned { interval: interval.cast::<Interval>()?.get().0.clone(), choice })
        })?;
        let (restarted, starts): (_, HashSet<_>) =
            (intervals(restarted)?, tasks.iter().map(|it| it.interval.start()).collect());
        if let Some(place) = restarted.iter().position(|interval| !starts.contains(&interval.start())) {
            return Err(mistake(format!("task {place} of `restart` is not among the tasks of the plan")));
        }
        let replan = solution.0.replan(integer(now)?, tasks).map_err(|error| mistake(format!("{error}: {UNKNOWN}")))?;
        Ok(Self(replan.restart(&restarted)))
    }

    fn keeps_past<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        from_condition(py, Condition::new(self.0.keeps_past(), "the past stays".to_owned()))
    }

    fn moved<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        total(py, self.0.moved(), "moved()")
    }

    fn reassigned<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        total(py, self.0.reassigned(), "reassigned()")
    }

    fn shift<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        total(py, self.0.shift(), "shift()")
    }

    fn hints<'py>(&self, py: Python<'py>, solution: &Solution) -> PyResult<Vec<(Any<'py>, i64)>> {
        let hint = |(var, value)| Ok((Declared::of(solution.0.variables(), var).into_int(py)?, value));
        self.0.hints().into_iter().map(hint).collect()
    }
}
