//! What goes into the report.

use scalefit_engine::Run;
use scalefit_report::{Report, Series};

use crate::{PROGRAM, SeriesResult};

pub(crate) fn compose(results: &[SeriesResult], run: Option<&Run>, command: &str) -> Report {
    let mut report = Report::new(&results.iter().map(series).collect::<Vec<_>>());
    report = report.fact("Command", command).fact("Version", PROGRAM);
    for source in run.into_iter().flat_map(Run::sources) {
        report = report.fact("Seed", &source.seed.to_string());
        if source.command != command || source.program != PROGRAM {
            report = report.fact(&format!("Simulated by {}", source.program), &source.command);
        }
        report = report.fact("Config", source.config.as_deref().unwrap_or_default());
    }
    report
}

fn series(result: &SeriesResult) -> Series<'_> {
    let warnings = result.warnings.iter().map(|warning| &warning.message);
    let series = Series::new(&result.dataset).warnings(warnings).notes(result.notes());
    match &result.analysis {
        Ok(analysis) => series.analysed(analysis, &result.options),
        Err(_) => series,
    }
}
