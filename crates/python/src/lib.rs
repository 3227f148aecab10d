//! `scalefit._native`: the results layer, for the Python package in `python/scalefit`.
//!
//! That package turns Python's many kinds of data into the few taken here, and gives the results their types.
//! `_native.pyi` there describes this module.

mod campaign;
mod error;
mod files;
mod input;
mod options;
mod results;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        campaign::run, files::Files, input::analyze, input::critical, options::declared_options,
        results::Results,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Respells the flags in a message as keywords.
    #[pyfunction]
    fn with_keywords(message: &str) -> String {
        scalefit::results::with_keywords(message)
    }

    /// Runs the `scalefit` command, and gives its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
        py.detach(|| crate::work::guarded(|| Ok(scalefit::hosted::main(arguments))))
    }
}
