//! Reading a solution.

use pyo3::prelude::*;
use pyo3::types::PyBool;

use crate::errors::mistake;
use crate::formula::text;
use crate::objects::{Any, Constraint, from_var, sum};
use crate::plant::{Calendar, Machine};
use crate::routes::{Routes, TripFields, VisitFields, timetable_fields};

pub(crate) const UNKNOWN: &str = "a variable belongs to another model, was made after the solve, or is no output";

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Solution(pub(crate) conche::Solution);

#[pymethods]
impl Solution {
    /// A `bool` for a constraint, and otherwise an `int`.
    fn value<'py>(&self, expr: &Any<'py>) -> PyResult<Any<'py>> {
        let formula = sum(expr)?;
        let Some(value) = self.0.get(formula.expr()) else {
            let is_known = formula.expr().vars().all(|var| self.0.get(var).is_some());
            let other = if is_known { "a divisor is 0, an index is out of range, a value overflows, or " } else { "" };
            return Err(mistake(format!("the solution has no value for {}: {other}{UNKNOWN}", text!("{formula}"))));
        };
        if expr.is_instance_of::<Constraint>() {
            return Ok(PyBool::new(expr.py(), value == 1).to_owned().into_any());
        }
        Ok(value.into_pyobject(expr.py())?.into_any())
    }

    /// Each variable with its value.
    fn pairs<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Any<'py>, i64)>> {
        self.0.iter().map(|(var, value)| Ok((from_var(py, var, "", i64::MIN)?, value))).collect()
    }

    fn tours(&self, routes: &Routes) -> PyResult<Vec<Vec<usize>>> {
        if routes.routes.successors().iter().any(|next| self.0.get(next).is_none()) {
            return Err(mistake(format!("the solution has no value for the routes {}: {UNKNOWN}", routes.name)));
        }
        Ok(self.0.tours(&routes.routes))
    }

    fn timetable(&self, routes: &Routes) -> PyResult<(Vec<TripFields>, Vec<VisitFields>, String)> {
        self.0.timetable(&routes.routes).map(timetable_fields).map_err(|error| mistake(format!("{error}: {UNKNOWN}")))
    }

    fn map(&self, routes: &Routes, positions: Vec<(f64, f64)>) -> PyResult<String> {
        let (given, places) = (positions.len(), routes.routes.place_count());
        if given != places {
            return Err(mistake(format!("the map has {given} positions for {places} places")));
        }
        self.0.map(&routes.routes, |place| positions[place]).map_err(|error| mistake(error.to_string()))
    }

    fn gantt(&self, rows: Vec<(String, PyRef<'_, Machine>, Vec<PyRef<'_, Calendar>>)>) -> PyResult<String> {
        let rows = rows.iter().map(|(name, machine, closed)| {
            closed.iter().fold(conche::ChartRow::of_machine(name, &machine.0), |row, calendar| row.closed(&calendar.0))
        });
        self.0.chart(rows).map_err(|error| mistake(format!("{error}: {UNKNOWN}")))
    }

    fn objective(&self) -> Option<i64> {
        self.0.objective()
    }

    fn bound(&self) -> Option<i64> {
        self.0.bound()
    }

    fn time(&self) -> f64 {
        self.0.time().as_secs_f64()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
