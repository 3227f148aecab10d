//! What goes into the report.

use scalefit_engine::Run;
use scalefit_report::{Report, ScanSeries, Series};

use crate::series::notes;
use crate::{PROGRAM, ScanResult, SeriesResult};

pub(crate) fn compose(results: &[SeriesResult]) -> Report {
    Report::new(&results.iter().map(series).collect::<Vec<_>>())
}

pub(crate) fn compose_scans(results: &[ScanResult]) -> Report {
    Report::of_scans(&results.iter().map(scan).collect::<Vec<_>>())
}

/// Adds what it takes to repeat the work.
pub(crate) fn with_facts(report: Report, run: Option<&Run>, command: &str) -> Report {
    let mut report = report.fact("Command", command).fact("Version", PROGRAM);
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
    let series = Series::new(&result.dataset).warnings(warnings).notes(notes(&result.reading));
    match &result.analysis {
        Ok(analysis) => series.analysed(analysis, &result.options),
        Err(_) => series,
    }
}

fn scan(result: &ScanResult) -> ScanSeries<'_> {
    let warnings = result.warnings.iter().map(|warning| &warning.message);
    ScanSeries::new(&result.scan, result.transition.as_ref().ok())
        .warnings(warnings)
        .notes(notes(&result.reading))
}
