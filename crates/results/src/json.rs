//! The results for scripts.

use std::collections::BTreeMap;

use scalefit_analysis::names::printable_json;
use scalefit_analysis::{Parameter, Survival};
use scalefit_tables::Chain;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{PROGRAM, SeriesResult, Warning};

#[derive(Serialize)]
struct Document<'a> {
    series: Vec<Entry<'a>>,
    program: &'static str,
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
    samples_started: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    survival: Option<Survival>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    autocorrelation: &'a [Chain],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    reading: Vec<String>,
}

pub(crate) fn render(results: &[SeriesResult]) -> String {
    let document = Document { series: results.iter().map(entry).collect(), program: PROGRAM };
    printable_json(&serde_json::to_string_pretty(&document).expect("every key is a string")) + "\n"
}

fn entry(result: &SeriesResult) -> Entry<'_> {
    let mut analysis = match json!(result.analysis.as_ref().ok()) {
        Value::Object(fields) => fields.into_iter().collect(),
        _ => BTreeMap::new(),
    };
    analysis.remove("warnings");
    let data = &result.dataset;
    // Whole sizes are integers, so that a script can use them in file names and as keys.
    let size = |&size: &f64| if size == (size as u64) as f64 { json!(size as u64) } else { json!(size) };
    Entry {
        name: data.name(),
        parameters: data.parameters(),
        observables: data.observables(),
        sizes: data.sizes().iter().map(size).collect(),
        samples: data.samples(),
        means: data.means(),
        errors: data.errors(),
        exponents: analysis.remove("exponents").unwrap_or(json!([])),
        warnings: result.all_warnings(),
        analysis,
        samples_started: data.started(),
        survival: data.survival(),
        autocorrelation: &result.chains,
        reading: result.notes().collect(),
    }
}
