//! The model's handles to intervals and routes, for the classes of the same names in Python.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::errors::mistake;
use crate::formula::{Sum, text};
use crate::objects::{Any, condition, each, from_sum, integer};

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Interval(pub(crate) conche::Interval);

#[pymethods]
impl Interval {
    fn only_if(&self, is_present: &Any<'_>) -> PyResult<Self> {
        let is_present = condition(is_present)?;
        let Some(is_present) = is_present.as_bool() else {
            let advice = "make one, and post that it equals the constraint";
            return Err(PyTypeError::new_err(format!("only_if takes a Boolean variable, not {is_present}; {advice}")));
        };
        Ok(Self(self.0.clone().only_if(is_present)))
    }
}

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Routes {
    pub(crate) routes: conche::Routes,
    pub(crate) name: String,
    pub(crate) places: usize,
}

#[pymethods]
impl Routes {
    fn cost<'py>(&self, costs: &Any<'py>) -> PyResult<Any<'py>> {
        let matrix = square(costs, self.places, "costs")?;
        let cost = self.routes.cost(|from, to| matrix[from][to]);
        from_sum(costs.py(), Sum::operand(cost, text!("{}.cost(...)", self.name), false))
    }

    fn vehicles_used<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        from_sum(py, Sum::operand(self.routes.vehicles_used(), text!("{}.vehicles_used()", self.name), true))
    }
}

/// Reads a matrix of `size` rows and columns, which an error calls `what`.
pub(crate) fn square(rows: &Any<'_>, size: usize, what: &str) -> PyResult<Vec<Vec<i64>>> {
    let matrix = each(rows, |row| each(row, integer))?;
    if matrix.len() != size || matrix.iter().any(|row| row.len() != size) {
        return Err(mistake(format!("the {what} must be a matrix of {size} rows and {size} columns")));
    }
    Ok(matrix)
}
