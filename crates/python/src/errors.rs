//! The exceptions that the solver's errors become.

use conche::{Error, Fault, Mistake};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(conche, ModelError, PyValueError, "A mistake in a model, such as a variable of another model.");

pub(crate) fn mistake(cause: impl Into<String>) -> PyErr {
    ModelError::new_err(cause.into())
}

pub(crate) fn exception(error: Error) -> PyErr {
    match error {
        Error::Worker(cause) => PyRuntimeError::new_err(format!("Conche has met a fault of its own: {cause}")),
        Error::Constraint { cause: Fault::Broken(_), .. }
        | Error::Model(Mistake { fault: Fault::Broken(_) | Fault::WrongValue(_), .. }) => {
            PyRuntimeError::new_err(error.to_string())
        }
        other => mistake(other.to_string().replace("`Model::define`", "`Model.define`")),
    }
}
