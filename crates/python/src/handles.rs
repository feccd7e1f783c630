//! The model's handle to an interval, for the class of the same name in Python.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::objects::{Any, condition};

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
