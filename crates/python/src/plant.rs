//! The planner's words: handles to a calendar, a machine and an earlier plan.

use std::collections::HashSet;

use pyo3::prelude::*;

use crate::errors::mistake;
use crate::formula::{Condition, Sum, text};
use crate::handles::Interval;
use crate::objects::{Any, each, fields, from_condition, from_sum, from_var, integer, sum};
use crate::solution::{Solution, UNKNOWN};

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Calendar(pub(crate) conche::Calendar);

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Machine(pub(crate) conche::Machine);

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Replan(conche::Replan);

/// A period is a pair. One that ends before it starts is more likely a start and a length than meant to be empty.
pub(crate) fn period(start: &Any<'_>, end: &Any<'_>) -> PyResult<std::ops::Range<i64>> {
    let time = |time: &Any<'_>, open: i64| if time.is_none() { Ok(open) } else { integer(time) };
    let (start, end) = (time(start, i64::MIN)?, time(end, i64::MAX)?);
    if end < start {
        return Err(mistake(format!("the period ({start}, {end}) ends before it starts")));
    }
    Ok(start..end)
}

/// A family, which counts from 0.
pub(crate) fn family(value: &Any<'_>) -> PyResult<usize> {
    let family = integer(value)?;
    family.try_into().map_err(|_| mistake(format!("families count from 0, but one is {family}")))
}

pub(crate) fn intervals(all: &Any<'_>) -> PyResult<Vec<conche::Interval>> {
    each(all, |interval| Ok(interval.cast::<Interval>()?.get().0.clone()))
}

fn matrix(rows: &Any<'_>) -> PyResult<Vec<Vec<i64>>> {
    each(rows, |row| each(row, integer))
}

fn total<'py>(py: Python<'py>, total: conche::Expr, text: &str) -> PyResult<Any<'py>> {
    match total.refusal() {
        Some(fault) => Err(mistake(format!("{text}: {fault}"))),
        None => from_sum(py, Sum::operand(total, text.to_owned(), true)),
    }
}

#[pymethods]
impl Calendar {
    #[new]
    fn new(periods: &Any<'_>) -> PyResult<Self> {
        let read = |pair: &Any<'_>| fields(pair, "a period (start, end)").and_then(|[start, end]| period(&start, &end));
        Ok(Self(conche::Calendar::new(each(periods, read)?)))
    }

    fn periods(&self) -> Vec<(Option<i64>, Option<i64>)> {
        let finite = |time: i64| (time != i64::MIN && time != i64::MAX).then_some(time);
        self.0.periods().iter().map(|period| (finite(period.start), finite(period.end))).collect()
    }
}

#[pymethods]
impl Machine {
    #[new]
    fn new(all: &Any<'_>, setups: Option<(Any<'_>, Any<'_>)>, is_between_all_pairs: bool) -> PyResult<Self> {
        let mut machine = conche::Machine::new(&intervals(all)?);
        if let Some((families, times)) = setups {
            machine = machine.setups(each(&families, family)?, matrix(&times)?);
            total(all.py(), machine.total_setup_time(), "Machine")?;
        }
        Ok(Self(if is_between_all_pairs { machine.between_all_pairs() } else { machine }))
    }

    fn constraint<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Any<'py>> {
        from_condition(py, Condition::new(&self.0, text!("{name} runs one interval at a time")))
    }

    fn total_setup_time<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Any<'py>> {
        total(py, self.0.total_setup_time(), &text!("{name}.total_setup_time()"))
    }

    fn total_setup_cost<'py>(&self, name: &str, costs: &Any<'py>) -> PyResult<Any<'py>> {
        total(costs.py(), self.0.total_setup_cost(matrix(costs)?), &text!("{name}.total_setup_cost(...)"))
    }
}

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

    fn hints<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Any<'py>, i64)>> {
        self.0.hints().into_iter().map(|(var, value)| Ok((from_var(py, var, "", i64::MIN)?, value))).collect()
    }
}
