//! The planner's words: handles to a calendar and to a machine.

use pyo3::prelude::*;

use crate::errors::mistake;
use crate::formula::{Condition, Sum, text};
use crate::handles::Interval;
use crate::objects::{Any, each, fields, from_condition, from_sum, integer};

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Calendar(pub(crate) conche::Calendar);

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Machine(pub(crate) conche::Machine);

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

pub(crate) fn total<'py>(py: Python<'py>, total: conche::Expr, text: &str) -> PyResult<Any<'py>> {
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
