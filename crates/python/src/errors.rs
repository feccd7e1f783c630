//! The exceptions that the solver's errors become.

use std::path::Path;

use conche::saved::{FileError, Refusal};
use conche::{Error, Fault, Mistake};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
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

pub(crate) fn refused(refusal: Refusal) -> PyErr {
    mistake(refusal.to_string())
}

/// The error of saving or loading the file at `path`.
pub(crate) fn file_exception(path: &Path, error: FileError) -> PyErr {
    match error {
        // Python makes this a `FileNotFoundError` or the like, by the number.
        FileError::Io(_, cause) => {
            PyOSError::new_err((cause.raw_os_error(), cause.to_string(), path.as_os_str().to_owned()))
        }
        FileError::Unsavable(_) => mistake(error.to_string()),
        _ => mistake(format!("{}: {error}", path.display())),
    }
}
