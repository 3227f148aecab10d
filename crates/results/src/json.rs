//! The results for scripts.

use std::collections::BTreeMap;

use scalefit_analysis::critical::{Reweighting, Row, Transition};
use scalefit_analysis::names::printable_json;
use scalefit_analysis::{Analysis, Exponent, Parameter, Survival};
use scalefit_tables::Chain;
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::series::notes;
use crate::{PROGRAM, ScanResult, SeriesResult, Warning};

#[derive(Serialize)]
struct Document<E> {
    series: Vec<E>,
    program: &'static str,
    #[serde(flatten)]
    top_level: Map<String, Value>,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    parameters: &'a [Parameter],
    observables: &'a [String],
    sizes: Vec<Value>,
    samples: Option<&'a [u64]>,
    means: &'a [Vec<f64>],
    errors: Option<Vec<Vec<f64>>>,
    exponents: Value,
    warnings: Vec<Warning>,
    /// The rest of the analysis, if there is one.
    #[serde(flatten)]
    analysis: BTreeMap<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    alone: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    samples_started: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    survival: Option<Survival>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    autocorrelation: &'a [Chain],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    reading: Vec<String>,
}

#[derive(Serialize)]
struct ScanEntry<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    parameters: &'a [Parameter],
    size_name: &'a str,
    control: &'a str,
    observables: &'a [String],
    sizes: Vec<Value>,
    #[serde(flatten)]
    transition: BTreeMap<String, Value>,
    warnings: &'a [Warning],
    #[serde(skip_serializing_if = "Option::is_none")]
    alone: Option<Value>,
    points: Vec<Value>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    reweighting: &'a [Reweighting],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    autocorrelation: &'a [Chain],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    reading: Vec<String>,
}

pub(crate) fn render(results: &[SeriesResult], top_level: Map<String, Value>) -> String {
    document(results.iter().map(entry).collect(), top_level)
}

pub(crate) fn render_scans(results: &[ScanResult], top_level: Map<String, Value>) -> String {
    document(results.iter().map(scan_entry).collect(), top_level)
}

fn document(series: Vec<impl Serialize>, top_level: Map<String, Value>) -> String {
    let document = Document { series, program: PROGRAM, top_level };
    printable_json(&serde_json::to_string_pretty(&document).expect("every key is a string")) + "\n"
}

fn entry(result: &SeriesResult) -> Entry<'_> {
    let mut analysis = fields(result.analysis.as_ref().ok());
    let data = &result.dataset;
    Entry {
        name: data.name(),
        parameters: data.parameters(),
        observables: data.observables(),
        sizes: data.sizes().iter().copied().map(size).collect(),
        samples: data.samples(),
        means: data.means(),
        errors: data.errors(),
        exponents: analysis.remove("exponents").unwrap_or(json!([])),
        warnings: result.all_warnings(),
        analysis,
        alone: result.alone.as_ref().map(alone),
        samples_started: data.started(),
        survival: data.survival(),
        autocorrelation: &result.chains,
        reading: notes(&result.reading),
    }
}

/// Only the estimates: the evidence is that of the fit without `--share`.
fn alone(analysis: &Analysis) -> Value {
    let estimate =
        |own: &Exponent| json!({"value": own.value, "interval": own.interval, "status": own.status});
    json!({
        "exponents": Vec::from_iter(analysis.exponents.iter().map(estimate)),
        "first_gap": analysis.joint_fit.as_ref().map(|fit| fit.first_gap),
        "constants": analysis.constants,
    })
}

/// A scan that could not be fitted has the same keys, with nothing in them.
fn scan_entry(result: &ScanResult) -> ScanEntry<'_> {
    let scan = &result.scan;
    let point = |(i, row): (usize, &Row)| {
        let errors: Option<Vec<f64>> = (0..row.means.len()).map(|k| scan.error(i, k)).collect();
        json!({"size": size(row.size), "control": row.control, "means": row.means, "errors": errors})
    };
    ScanEntry {
        name: scan.name(),
        parameters: scan.parameters(),
        size_name: scan.size_name(),
        control: scan.control_name(),
        observables: scan.observables(),
        sizes: scan.sizes().iter().copied().map(size).collect(),
        transition: fields(result.transition.as_ref().unwrap_or(&Transition::default())),
        warnings: &result.warnings,
        alone: result.alone.as_ref().map(scan_alone),
        points: scan.rows().iter().enumerate().map(point).collect(),
        reweighting: scan.reweighting(),
        autocorrelation: &result.chains,
        reading: notes(&result.reading),
    }
}

fn scan_alone(found: &Transition) -> Value {
    let Transition { critical_point, inverse_nu, nu, powers, critical_values, .. } = found;
    json!({"critical_point": critical_point, "inverse_nu": inverse_nu, "nu": nu, "powers": powers, "critical_values": critical_values})
}

/// The keys of a fit, less its warnings, which the series has among its own.
fn fields(fit: impl Serialize) -> BTreeMap<String, Value> {
    let Value::Object(fields) = json!(fit) else { return BTreeMap::new() };
    fields.into_iter().filter(|(key, _)| key != "warnings").collect()
}

/// Whole sizes are integers, so that a script can use them in file names and as keys.
fn size(size: f64) -> Value {
    if size == (size as u64) as f64 { json!(size as u64) } else { json!(size) }
}
