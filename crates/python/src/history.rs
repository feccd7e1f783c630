//! What each technique did in a search.

use pyo3::prelude::*;

#[pyclass(module = "conche._native", frozen)]
pub(crate) struct History(pub(crate) conche::History);

#[pymethods]
impl History {
    /// That of no search.
    #[new]
    fn new() -> Self {
        Self(conche::History::default())
    }

    fn table(&self) -> String {
        self.0.to_string()
    }

    fn plot(&self) -> String {
        self.0.to_svg()
    }
}
