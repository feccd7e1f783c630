//! The exceptions that the solver's errors become.

use conche::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(conche, ModelError, PyValueError, "A mistake in a model, such as a variable of another model.");

pub(crate) fn mistake(cause: impl Into<String>) -> PyErr {
    ModelError::new_err(cause.into())
}

pub(crate) fn exception(error: Error) -> PyErr {
    match error {
        Error::Worker(cause) => PyRuntimeError::new_err(cause),
        other => mistake(other.to_string().replace("`Model::define`", "`Model.define`")),
    }
}
