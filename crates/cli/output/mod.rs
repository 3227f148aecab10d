//! Analyses series and shows the results: on stdout as text or JSON, with warnings on stderr.

mod data;
mod exponents;
mod grid;
mod json;
mod text;
mod windows;

use std::io::{self, Write};

use anyhow::Result;
use scalefit_analysis::{Analysis, AnalysisError, Dataset, Options, Status};
use scalefit_report::rounding as numbers;
use scalefit_tables::{Chain, Table};
use serde::Serialize;

use crate::options::AnalysisArgs;

/// Data to analyse, and what is known about where it came from.
pub(crate) struct Series {
    pub dataset: Dataset,
    /// How a table's columns were understood: labels, each with its text.
    pub reading: Vec<(&'static str, String)>,
    /// The autocorrelation of raw samples.
    pub chains: Vec<Chain>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Warning {
    pub code: &'static str,
    pub message: String,
}

/// A series with its exponents, or with the reason why it has none.
pub(crate) struct Analysed {
    pub dataset: Dataset,
    pub options: Options,
    pub analysis: Result<Analysis, AnalysisError>,
    pub reading: Vec<(&'static str, String)>,
    pub chains: Vec<Chain>,
    /// Those of the source, then those of the analysis.
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    /// Text with every window, and the means.
    Details,
    Json,
}

impl From<Dataset> for Series {
    fn from(dataset: Dataset) -> Self {
        Self { dataset, reading: Vec::new(), chains: Vec::new(), warnings: Vec::new() }
    }
}

impl From<Table> for Series {
    fn from(table: Table) -> Self {
        let mut series = Self { reading: table.reading, chains: table.chains, ..table.dataset.into() };
        for caution in table.cautions {
            series.warn(caution.code, caution.message);
        }
        series
    }
}

impl Series {
    pub fn warn(&mut self, code: &'static str, message: impl Into<String>) {
        self.warnings.push(Warning { code, message: message.into() });
    }

    /// Data that cannot be analysed gets a warning, as its means are still worth showing.
    pub fn analyse(mut self, args: &AnalysisArgs) -> Analysed {
        let options = args.to_options();
        let analysis = scalefit_analysis::analyze(&self.dataset, &options);
        match &analysis {
            Ok(analysis) => {
                self.warnings.extend(small_sizes(self.dataset.name(), analysis));
                for warning in &analysis.warnings {
                    self.warn(warning.code.as_str(), &warning.message);
                }
            }
            Err(error) => {
                let too_few = matches!(error, AnalysisError::TooFewSizes { .. });
                self.warn(
                    if too_few { "too_few_sizes" } else { "not_analysed" },
                    format!("No exponents: {error}."),
                );
            }
        }
        let Self { dataset, reading, chains, warnings } = self;
        Analysed { dataset, options, analysis, reading, chains, warnings }
    }
}

/// The analysis cannot always see this from the data, as the blend may pass every test.
fn small_sizes(series: &str, analysis: &Analysis) -> Option<Warning> {
    let hurst: f64 = series.strip_prefix("coastline H=")?.parse().ok()?;
    let is_parted = matches!(&analysis.exponents[..], [first, second, ..]
        if second.status != Status::Unbounded && first.value - second.value < 0.7);
    let message = "Near H = 0, small sizes or few samples show the first two exponents as one, so α1 may be far too \
                   low whatever its status. Use sizes up to at least 2048, and a million samples at each.";
    (hurst < 0.25 && (*analysis.fitted_sizes.last()? < 2048.0 || !is_parted))
        .then(|| Warning { code: "small_sizes", message: message.into() })
}

/// Analyses and prints every series. Only printing can fail, and the results outlive that.
pub(crate) fn present(
    series: Vec<Series>,
    options: &AnalysisArgs,
    json: bool,
) -> (Vec<Analysed>, Result<()>) {
    let results: Vec<_> = series.into_iter().map(|series| series.analyse(options)).collect();
    let printed = print(&results, if json { Format::Json } else { Format::Text });
    (results, printed)
}

pub(crate) fn print(results: &[Analysed], format: Format) -> Result<()> {
    let page = if format == Format::Json {
        print_reading(results.iter().map(|result| &result.reading[..]));
        json::render(results)?
    } else {
        text::render(results, format == Format::Details)
    };
    let written = io::stdout().write_all(page.as_bytes());
    // Warnings come last, where a reader at a terminal ends up, and even if stdout was closed early.
    print_warnings(results.iter().map(|result| (result.dataset.name(), &result.warnings[..])).collect());
    Ok(written?)
}

/// Tells on stderr how the columns were understood, where stdout is taken by something else.
pub(crate) fn print_reading<'a>(readings: impl Iterator<Item = &'a [(&'static str, String)]>) {
    let mut readings: Vec<_> = readings.collect();
    readings.dedup();
    for reading in readings {
        let _ = io::stderr().write_all(text::reading(reading).as_bytes());
    }
}

/// A warning that every series has is printed once; any other names its series.
pub(crate) fn print_warnings(series: Vec<(&str, &[Warning])>) {
    for (index, (name, warnings)) in series.iter().enumerate() {
        for warning in *warnings {
            let is_shared = series.iter().all(|(_, others)| others.contains(warning));
            let _ = match (is_shared, index) {
                (false, _) => writeln!(io::stderr(), "warning: {name}: {}", warning.message),
                (true, 0) => writeln!(io::stderr(), "warning: {}", warning.message),
                (true, _) => Ok(()),
            };
        }
    }
}
