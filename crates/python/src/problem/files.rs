//! Saving and loading.

use std::path::PathBuf;
use std::sync::Arc;

use conche::Model;
use pyo3::prelude::*;

use super::Problem;
use crate::errors::{exception, file_exception};
use crate::solution::Solution;
use crate::solving::State;

impl Problem {
    pub(crate) fn snapshot(&self, py: Python<'_>) -> PyResult<Model> {
        self.state(py)?.snapshot().map_err(exception)
    }
}

#[pymethods]
impl Problem {
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let model = self.snapshot(py)?;
        py.detach(|| model.save(&path)).map_err(|error| file_exception(&path, error))
    }

    /// Gives it, and the text of its objective.
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<(Self, String)> {
        let model = py.detach(|| Model::load(&path)).map_err(|error| file_exception(&path, error))?;
        let mut text = model.to_string();
        let last_line = text.trim_end().rfind('\n').map_or(0, |end| end + 1);
        let goal = if model.objective().is_some() { text.split_off(last_line) } else { String::new() };
        Ok((Self::of(State::of(model), Arc::new(text)), goal))
    }

    fn load_solution(&self, py: Python<'_>, path: PathBuf) -> PyResult<Solution> {
        let model = self.snapshot(py)?;
        py.detach(|| conche::Solution::load(&path, &model)).map(Solution).map_err(|error| file_exception(&path, error))
    }
}
