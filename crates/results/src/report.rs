//! What goes into the report.

use scalefit_engine::Run;
use scalefit_report::{Report, ScanSeries, Series};

use crate::listing::Listing;
use crate::series::notes;
use crate::{PROGRAM, ScanResult, SeriesResult};

pub(crate) fn compose(results: &[SeriesResult]) -> Report {
    Report::new(&results.iter().map(series).collect::<Vec<_>>())
}

pub(crate) fn compose_scans(results: &[ScanResult]) -> Report {
    Report::of_scans(&results.iter().map(scan).collect::<Vec<_>>())
}

pub(crate) fn with_listing(report: Report, Listing { title, head, rows, note }: Listing) -> Report {
    report.table(title, head, &rows, note.as_deref())
}

/// Adds what it takes to repeat the work.
pub(crate) fn with_facts(
    report: Report,
    run: Option<&Run>,
    command: &str,
    facts: &[(&str, String)],
) -> Report {
    let mut report =
        facts.iter().fold(report.fact("Command", command), |report, (label, text)| report.fact(label, text));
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
    let series = result.size_name.iter().fold(series, |series, name| series.size_name(name));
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
