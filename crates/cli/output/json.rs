//! The results for scripts.

use std::collections::BTreeMap;

use anyhow::Result;
use scalefit_analysis::Survival;
use scalefit_tables::Chain;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Analysed, Warning};

#[derive(Serialize)]
struct Document<'a> {
    series: Vec<Series<'a>>,
    program: &'static str,
}

#[derive(Serialize)]
struct Series<'a> {
    name: &'a str,
    observables: &'a [String],
    sizes: Vec<Value>,
    samples: Option<&'a [u64]>,
    means: &'a [Vec<f64>],
    errors: Option<Vec<Vec<f64>>>,
    exponents: Value,
    warnings: &'a [Warning],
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

pub(super) fn render(results: &[Analysed]) -> Result<String> {
    let series = results.iter().map(series).collect::<Result<_>>()?;
    let document = Document { series, program: concat!("scalefit ", env!("CARGO_PKG_VERSION")) };
    Ok(serde_json::to_string_pretty(&document)? + "\n")
}

fn series(result: &Analysed) -> Result<Series<'_>> {
    let mut analysis: BTreeMap<String, Value> = match &result.analysis {
        Ok(analysis) => serde_json::from_value(serde_json::to_value(analysis)?)?,
        Err(_) => BTreeMap::new(),
    };
    analysis.remove("warnings");
    let data = &result.dataset;
    // Whole sizes are integers, so that a script can use them in file names and as keys.
    let size = |&size: &f64| if size == (size as u64) as f64 { json!(size as u64) } else { json!(size) };
    Ok(Series {
        name: data.name(),
        observables: data.observables(),
        sizes: data.sizes().iter().map(size).collect(),
        samples: data.samples(),
        means: data.means(),
        errors: data.errors(),
        exponents: analysis.remove("exponents").unwrap_or(json!([])),
        warnings: &result.warnings,
        analysis,
        samples_started: data.started(),
        survival: data.survival(),
        autocorrelation: &result.chains,
        reading: result.reading.iter().map(|(label, text)| format!("{label}: {text}")).collect(),
    })
}
