//! The results for people, the most important first.

mod critical;
mod data;
mod exponents;
mod grid;
mod windows;

use scalefit_analysis::names::printable_lines;

use self::grid::{Column, first_line, grid, section, wrapped};
use crate::listing::Listing;
use crate::{ScanResult, SeriesResult};

pub(crate) fn render(results: &[SeriesResult], details: bool) -> String {
    let parts = results.iter().map(|one| (one.dataset.name(), &one.reading[..], series(one, details)));
    // A shared fit has a fuller table of its own.
    page(
        (results.len() > 1 && results[0].alone.is_none()).then(|| exponents::overview(results)),
        parts,
        details,
    )
}

pub(crate) fn render_scans(results: &[ScanResult], details: bool) -> String {
    let parts = results.iter().map(|one| (one.scan.name(), &one.reading[..], critical::series(one, details)));
    page(
        (results.len() > 1 && results[0].alone.is_none()).then(|| critical::overview(results)),
        parts,
        details,
    )
}

/// `series` has the name, the reading and the sections of each.
fn page<'a>(
    overview: Option<String>,
    series: impl Iterator<Item = (&'a str, &'a [(&'static str, String)], Vec<String>)>,
    details: bool,
) -> String {
    let (mut sections, mut before) = (Vec::from_iter(overview), None);
    for (name, lines, own) in series {
        let title = format!("{}{}\n", wrapped("", name), "=".repeat(name.chars().count().min(100)));
        sections.push(if before.replace(lines) == Some(lines) {
            title
        } else {
            title + &reading_in(lines, details)
        });
        sections.extend(own);
    }
    // The tables and paragraphs have done this, before they measured their text. This is for any other line.
    printable_lines(&sections.join("\n"))
}

/// The `page` of the series, with a table before it and one after it.
pub(crate) fn between(listings: [Option<Listing>; 2], page: String) -> String {
    let [before, after] = listings.map(|listing| {
        let Listing { title, head, rows, note } = listing?;
        let column = |at: usize| Column::text(head[at], rows.iter().map(|row| row[at].clone()));
        let table = grid(column(0), [(1..head.len()).map(column).collect()]);
        Some(section(title, &(table + &note.map_or(String::new(), |note| wrapped("  ", &note)))))
    });
    Vec::from_iter(before.into_iter().chain([page]).chain(after)).join("\n")
}

/// How the columns were understood.
pub(crate) fn reading(lines: &[(&str, String)]) -> String {
    lines.iter().map(|(label, text)| wrapped(&format!("  {label:<13}"), text)).collect()
}

/// Without `details`, what the user typed gets one line: the files, their sizes and the formulas. What was made of the
/// columns is always shown whole.
fn reading_in(lines: &[(&str, String)], details: bool) -> String {
    let lines_of_label = |lines: &[(&str, String)]| match lines[0].0 {
        label @ ("files" | "size" | "derived") if !details => {
            let texts: Vec<&str> = lines.iter().map(|(_, text)| text.as_str()).collect();
            first_line(&reading(&[(label, texts.join("; "))]))
        }
        _ => reading(lines),
    };
    lines.chunk_by(|a, b| a.0 == b.0).map(lines_of_label).collect()
}

/// The reading of several series, of which neighbours that were read alike stand once.
pub(crate) fn readings<'a>(series: impl Iterator<Item = &'a [(&'static str, String)]>) -> String {
    let mut readings: Vec<_> = series.collect();
    readings.dedup();
    readings.into_iter().map(reading).collect()
}

/// The answer; and with `details`, the evidence after it.
fn series(result: &SeriesResult, details: bool) -> Vec<String> {
    let (analysis, survival) = (result.analysis.as_ref().ok(), result.dataset.survival());
    let gamma = survival.as_ref().and_then(|survival| survival.gamma.as_ref());
    let mut sections = Vec::from_iter(analysis.map(|analysis| exponents::answer(analysis, gamma, details)));
    if let Some(analysis) = analysis.filter(|analysis| details || analysis.exponents.is_empty()) {
        sections.extend(exponents::remarks(analysis));
        sections.extend(windows::table(analysis));
        sections.extend(exponents::other_minima(analysis));
        sections.extend(exponents::comparisons(analysis));
        sections.extend(exponents::amplitudes(analysis));
    }
    // Without a fit, the data is all that there is to show.
    if details || analysis.is_none() {
        sections.push(data::means(&result.dataset));
        sections.extend(survival.map(|survival| data::survival(&result.dataset, &survival)));
        sections.extend(data::autocorrelation(result.dataset.observables(), &result.chains));
    }
    sections
}
