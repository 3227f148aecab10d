//! Writes outputs that are already rendered, as those of a pickled result are.

use std::path::PathBuf;

use pyo3::prelude::*;
use scalefit::results::Outputs;

use crate::error::exception;

/// Spares the `inputs`, and replaces a file that is no earlier output only by `force`.
#[pyclass(frozen, module = "scalefit._native")]
pub(crate) struct Files(Outputs);

#[pymethods]
impl Files {
    #[new]
    fn new(inputs: Vec<PathBuf>, force: bool) -> Self {
        Self(inputs.into_iter().fold(Outputs::default(), Outputs::sparing).force(force))
    }

    fn write_report(&self, py: Python<'_>, path: PathBuf, html: &str) -> PyResult<()> {
        py.detach(|| self.0.write_page(&path, html)).map_err(exception)
    }

    fn write_figures(&self, py: Python<'_>, path: PathBuf, figures: Vec<[String; 3]>) -> PyResult<()> {
        py.detach(|| self.0.write_drawn(&path, figures)).map_err(exception)
    }

    fn write_latex(&self, py: Python<'_>, path: PathBuf, table: &str) -> PyResult<()> {
        py.detach(|| self.0.write_latex(&path, table)).map_err(exception)
    }
}
