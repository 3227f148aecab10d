//! Data from Python, read where it lies.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyBufferError;
use pyo3::prelude::*;
use scalefit::results::tables::{Column, Frame};
use scalefit::results::{Data, Input, Scans, words};

use crate::error::exception;
use crate::results::Results;
use crate::{options, work};

/// The tuples of `_native.pyi`. The first of their strings is the name that messages give to the input.
#[derive(FromPyObject)]
pub(crate) enum Source {
    Path(PathBuf),
    Json(String, String),
    /// The size, if these are the samples of one; the numbers, row after row; and the length of a row.
    Rows(String, Option<f64>, PyBuffer<f64>, usize),
    /// The size likewise; the columns; and their names.
    Columns(String, Option<f64>, Vec<Cells>, Option<Vec<String>>),
}

#[derive(FromPyObject)]
pub(crate) enum Cells {
    Numbers(PyBuffer<f64>),
    Text(Vec<String>),
}

/// Reads and fits the sources, with keywords as a JSON object.
#[pyfunction]
pub(crate) fn analyze(py: Python<'_>, sources: Vec<Source>, keywords: &str) -> PyResult<Results> {
    let options = options::read(keywords)?;
    work::interruptible(py, move || {
        let inputs = sources.iter().map(Source::input).collect::<PyResult<Vec<_>>>()?;
        Data::load(inputs, &options).and_then(Data::analyze).map(Results::from).map_err(exception)
    })
}

/// Reads and fits scans. `listener` hears of the progress of a long fit.
#[pyfunction]
pub(crate) fn critical(
    py: Python<'_>,
    sources: Vec<Source>,
    keywords: &str,
    listener: Py<PyAny>,
) -> PyResult<Results> {
    let options = options::read(keywords)?;
    let (start, done) = (Instant::now(), Arc::new(AtomicU64::new(0)));
    let (seen, mut is_shown) = (done.clone(), false);
    let show = |py: Python<'_>| {
        if start.elapsed() >= words::PATIENCE {
            let share = f64::from_bits(seen.load(Ordering::Relaxed));
            let method = if std::mem::replace(&mut is_shown, true) { "advance" } else { "start" };
            listener.call_method1(py, method, (words::fitting(share), share))?;
        }
        Ok(())
    };
    let results = work::watched(py, show, move || {
        let inputs = sources.iter().map(Source::input).collect::<PyResult<Vec<_>>>()?;
        let scans = Scans::load(inputs, &options).map_err(exception)?;
        Ok(scans.locate(|share| done.store(share.to_bits(), Ordering::Relaxed)).into())
    })?;
    if is_shown {
        listener.call_method1(py, "end", (words::fitting(1.0), 1.0))?;
    }
    Ok(results)
}

impl Source {
    fn input(&self) -> PyResult<Input<'_>> {
        let (name, size, frame) = match self {
            Self::Path(path) => return Ok(Input::path(path)),
            Self::Json(name, text) => return Ok(Input::stream(name, text.as_bytes())),
            Self::Rows(name, size, values, width) => (name, size, Frame::from_rows(numbers(values)?, *width)),
            Self::Columns(name, size, columns, names) => {
                let columns = columns.iter().map(Cells::column).collect::<PyResult<Vec<_>>>()?;
                let frame = match names {
                    Some(names) => Frame::from_columns(names.iter().zip(columns)),
                    None => Frame::from_unnamed_columns(columns),
                };
                (name, size, frame)
            }
        };
        Ok(Input::memory(name, size.iter().copied().fold(frame, Frame::with_size)))
    }
}

impl Cells {
    fn column(&self) -> PyResult<Column<'_>> {
        match self {
            Self::Numbers(values) => numbers(values).map(Column::numbers),
            Self::Text(cells) => Ok(Column::text(cells)),
        }
    }
}

fn numbers(buffer: &PyBuffer<f64>) -> PyResult<&[f64]> {
    if buffer.item_count() == 0 {
        return Ok(&[]);
    }
    let values =
        buffer.as_slice_ptr().ok_or_else(|| PyBufferError::new_err("the array is not contiguous"))?;
    // SAFETY: `PyBuffer` has checked the type and the alignment, and keeps the memory in place while it lives.
    // As with NumPy's own functions that release the GIL, the caller must not write to the array meanwhile.
    Ok(unsafe { values.as_ref() })
}
