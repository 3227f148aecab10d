//! The results for people, the most important first.

mod data;
mod exponents;
mod grid;
mod windows;

use scalefit_analysis::names::printable_lines;

use self::grid::wrapped;
use crate::SeriesResult;

pub(crate) fn render(results: &[SeriesResult], details: bool) -> String {
    let mut sections = Vec::new();
    if results.len() > 1 {
        sections.push(exponents::overview(results));
    }
    for (index, result) in results.iter().enumerate() {
        let name = result.dataset.name();
        let title = format!("{}{}\n", wrapped("", name), "=".repeat(name.chars().count().min(100)));
        let is_as_before = index > 0 && results[index - 1].reading == result.reading;
        sections.push(if is_as_before { title } else { title + &reading(&result.reading) });
        sections.extend(series(result, details));
    }
    // The tables and paragraphs have done this, before they measured their text. This is for any other line.
    printable_lines(&sections.join("\n"))
}

/// How the columns were understood.
pub(crate) fn reading(lines: &[(&str, String)]) -> String {
    lines.iter().map(|(label, text)| wrapped(&format!("  {label:<13}"), text)).collect()
}

/// The same for several series, of which neighbours that were read alike stand once.
pub(crate) fn readings<'a>(series: impl Iterator<Item = &'a [(&'static str, String)]>) -> String {
    let mut readings: Vec<_> = series.collect();
    readings.dedup();
    readings.into_iter().map(reading).collect()
}

fn series(result: &SeriesResult, details: bool) -> Vec<String> {
    let mut sections = Vec::new();
    let survival = result.dataset.survival();
    if let Ok(analysis) = &result.analysis {
        sections.push(exponents::table(analysis));
        sections
            .extend(analysis.sample_need.as_ref().map(|need| wrapped("Precision of α1: ", &need.message)));
        sections.extend(windows::table(analysis, details));
        sections.extend(exponents::other_minima(analysis));
        sections.extend(exponents::comparisons(analysis));
        sections.extend(exponents::amplitudes(analysis));
    }
    if details || result.analysis.is_err() {
        sections.push(data::means(&result.dataset));
    }
    sections.extend(survival.map(|survival| data::survival(&result.dataset, &survival)));
    sections.extend(data::autocorrelation(result.dataset.observables(), &result.chains));
    sections
}
