//! Results, in the plain forms from which the package builds its typed ones.

use std::ffi::OsString;
use std::sync::OnceLock;

use pyo3::prelude::*;
use scalefit::analysis::{Analysis, Dataset, Exponent, Uncertainty};
use scalefit::results::reports::{Figure, FigureAxis, FigureCurve, Report, wording};
use scalefit::results::{self as layer, printable, with_keywords};

use crate::error::{WarningArguments, exception, warning_arguments};
use crate::work::guarded;

/// What an analysis found.
#[pyclass(frozen, module = "scalefit._native")]
pub(crate) struct Results {
    found: Found,
    /// Made when first asked for.
    report: OnceLock<Report>,
}

enum Found {
    Exponents(layer::Results),
    CriticalPoints(layer::CriticalResults),
}

/// Evaluates the same expression for either kind of results.
macro_rules! either {
    ($found:expr, $results:ident => $expression:expr) => {
        match &$found {
            Found::Exponents($results) => $expression,
            Found::CriticalPoints($results) => $expression,
        }
    };
}

/// What was fitted; the cells of a row for each estimate; and the sentences under that table.
type Words = (String, Vec<Vec<String>>, Vec<String>);

type Axis = (String, (f64, f64), bool);

/// The name, title, caption, SVG and CSV; the axes; and each curve's name with its x, y, low and high.
type Drawn = ([String; 5], [Axis; 2], Vec<(String, [Vec<f64>; 4])>);

impl From<layer::Results> for Results {
    fn from(results: layer::Results) -> Self {
        Self { found: Found::Exponents(results), report: OnceLock::new() }
    }
}

impl From<layer::CriticalResults> for Results {
    fn from(results: layer::CriticalResults) -> Self {
        Self { found: Found::CriticalPoints(results), report: OnceLock::new() }
    }
}

#[pymethods]
impl Results {
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || either!(self.found, own => own.json()))
    }

    fn text(&self, py: Python<'_>, details: bool) -> PyResult<String> {
        detached(py, || {
            with_keywords(&either!(self.found, own => if details { own.details() } else { own.text() }))
        })
    }

    fn warnings(&self) -> Vec<WarningArguments> {
        either!(self.found, own => own.warnings()).iter().map(warning_arguments).collect()
    }

    /// If nothing could be fitted: the error, how the columns were understood, and the warnings from that.
    fn refusal(&self) -> Option<(PyErr, String, Vec<WarningArguments>)> {
        let refusal = either!(self.found, own => own.refusal())?;
        let warnings = refusal.warnings.iter().map(warning_arguments).collect();
        Some((exception(refusal.error.clone()), with_keywords(&refusal.reading), warnings))
    }

    /// For each series, in the terminal's words and rounding.
    fn words(&self, py: Python<'_>) -> PyResult<Vec<Option<Words>>> {
        detached(py, || match &self.found {
            Found::Exponents(own) => {
                own.series().iter().map(|one| one.analysis.as_ref().ok().map(words)).collect()
            }
            Found::CriticalPoints(own) => own.series().iter().map(words_of_scan).collect(),
        })
    }

    /// For each series, the blocks on the diagonal of its covariance matrix, as native `f64`, with their order.
    fn covariances(&self, py: Python<'_>) -> PyResult<Vec<(Vec<u8>, usize)>> {
        let Found::Exponents(results) = &self.found else { return Ok(Vec::new()) };
        detached(py, || results.series().iter().map(|one| blocks(&one.dataset)).collect())
    }

    fn figures(&self, py: Python<'_>) -> PyResult<Vec<Drawn>> {
        detached(py, || self.report().figures().map(drawn).collect())
    }

    fn draws(&self, py: Python<'_>) -> PyResult<Vec<(String, Vec<u8>)>> {
        let bytes = |(path, draws): (String, Vec<f64>)| {
            (path, draws.into_iter().flat_map(f64::to_ne_bytes).collect())
        };
        detached(py, || either!(self.found, own => own.draws()).into_iter().map(bytes).collect())
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || self.report().html())
    }

    fn latex(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || either!(self.found, own => own.latex()))
    }

    /// The files that no output may replace.
    fn inputs(&self) -> Vec<OsString> {
        either!(self.found, own => own.outputs()).inputs().iter().map(OsString::from).collect()
    }
}

impl Results {
    fn report(&self) -> &Report {
        self.report.get_or_init(|| either!(self.found, own => own.report(None)))
    }
}

fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| guarded(|| Ok(work())))
}

fn words(analysis: &Analysis) -> Words {
    let row = |exponent: &Exponent| {
        let interval = if wording::has_interval(exponent) { wording::interval(exponent) } else { "-".into() };
        vec![wording::estimate(exponent), exponent.status.describe().into(), interval]
    };
    let extras = wording::extras(analysis).into_iter().map(|(name, value)| format!("The {name} is {value}."));
    let sentences = [
        Some(wording::meaning(analysis).into()),
        wording::joint_fit(analysis),
        wording::assumptions(analysis),
    ];
    let if_fast = wording::if_fast_corrections(analysis).map(|line| format!("α1 is {line}."));
    let notes = if_fast.into_iter().chain(extras).chain(sentences.into_iter().flatten());
    let notes = notes.map(|note| with_keywords(&printable(&note))).collect();
    (printable(&wording::fitted(analysis)), analysis.exponents.iter().map(row).collect(), notes)
}

fn words_of_scan(result: &layer::ScanResult) -> Option<Words> {
    let found = result.transition.as_ref().ok()?;
    let rows = wording::critical::rows(&result.scan, found);
    let rows = rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect());
    let advice = found.advice.iter().take(1).map(|advice| format!("Next: {}", advice.message));
    let notes = wording::critical::notes(found)
        .into_iter()
        .chain(advice)
        .map(|note| with_keywords(&printable(&note)));
    Some((printable(&wording::critical::title(found)), rows.collect(), notes.collect()))
}

fn blocks(data: &Dataset) -> (Vec<u8>, usize) {
    let m = data.observables().len();
    let means = m * data.sizes().len();
    let order = if matches!(data.uncertainty(), Uncertainty::Full(_)) { means } else { m };
    let row = |a: usize| {
        let start = a - a % order;
        (start..start + order).map(move |b| data.covariance((a / m, a % m), (b / m, b % m)))
    };
    ((0..means).flat_map(row).flat_map(f64::to_ne_bytes).collect(), order)
}

fn drawn(figure: &Figure) -> Drawn {
    let axis = |FigureAxis { name, range, logarithmic, .. }| (name, range.into(), logarithmic);
    let curve = |FigureCurve { name, x, y, low, high, .. }| (name, [x, y, low, high]);
    (
        [figure.name().into(), figure.title(), with_keywords(&figure.caption()), figure.svg(), figure.csv()],
        figure.axes().map(axis),
        figure.curves().into_iter().map(curve).collect(),
    )
}
