//! The model's handles to an interval and to a set, for the classes that Python has for them.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::objects::{Any, Declared, condition};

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

/// A set variable, with its name and its possible elements.
#[derive(Clone, derive_more::Display, serde::Serialize, serde::Deserialize)]
#[display("{name}")]
#[pyclass(module = "conche._native", frozen)]
pub(crate) struct Set {
    pub(crate) var: conche::SetVar,
    #[pyo3(get)]
    name: String,
    elements: Vec<(i64, i64)>,
}

impl Set {
    pub(crate) fn new(var: conche::SetVar, name: &str, envelope: &conche::IntSet) -> Self {
        Self { var, name: crate::objects::shown(var.size(), name), elements: envelope.ranges().to_vec() }
    }
}

#[pymethods]
impl Set {
    fn size<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let bounds = (0, self.var.members().count() as i64);
        Declared { var: self.var.size(), name: format!("{self}.size"), bounds }.into_int(py)
    }

    /// Each possible element, with the variable that is 1 if it is in the set.
    fn members<'py>(&self, py: Python<'py>) -> PyResult<Vec<(i64, Any<'py>)>> {
        let elements = self.elements.iter().flat_map(|&(first, last)| first..=last);
        let member = |(element, var)| {
            Ok((element, Declared { var, name: format!("({element} in {self})"), bounds: (0, 1) }.into_int(py)?))
        };
        elements.zip(self.var.members()).map(member).collect()
    }
}
