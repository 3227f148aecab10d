//! The fit of a scan: the answer, how far to trust it, and what to do next.

use scalefit_analysis::critical::Estimate;
use scalefit_report::wording::critical::{self as wording, Evidence};

use super::data::autocorrelation;
use super::grid::{Column, grid, section, wrapped};
use crate::ScanResult;

/// The critical point and ν of each of several series.
pub(super) fn overview(results: &[ScanResult]) -> String {
    let found = || results.iter().map(|result| result.transition.as_ref().ok());
    let columns = |name: &str, estimates: Vec<Option<Estimate>>| {
        let each = |cell: fn(&Estimate) -> String| {
            estimates.iter().map(move |own| own.as_ref().map_or("-".into(), cell))
        };
        vec![
            Column::text(name, each(wording::estimate)),
            Column::text("status", each(|own| own.status.describe().into())),
        ]
    };
    let groups = [
        columns("critical point (95%)", found().map(|found| found?.critical_point).collect()),
        columns("ν (95%)", found().map(|found| found?.nu).collect()),
    ];
    let names = Column::text("series", results.iter().map(|result| result.scan.name().to_owned()));
    section("Critical points", &grid(names, groups))
}

pub(super) fn series(result: &ScanResult, details: bool) -> Vec<String> {
    let (scan, mut sections) = (&result.scan, Vec::new());
    if let Ok(found) = &result.transition {
        let rows = wording::rows(scan, found);
        let [names, columns @ ..] = [(0, ""), (1, "value"), (2, "status"), (3, "95% interval")]
            .map(|(at, heading)| Column::text(heading, rows.iter().map(|row| row[at].clone())));
        let table = if rows.is_empty() { String::new() } else { grid(names, [columns.into()]) };
        let notes: String = wording::notes(found).iter().map(|note| wrapped("  ", note)).collect();
        sections.push(section(&wording::title(found), &(table + &notes)));
        if !found.advice.is_empty() {
            let lines: String = found.advice.iter().map(|advice| wrapped("  - ", &advice.message)).collect();
            sections.push(section("What to simulate next", &lines));
        }
        // Without a critical point, the crossings are all that there is to go by.
        if details || rows.is_empty() && !found.crossings.is_empty() {
            sections.extend(wording::evidence(scan, found).into_iter().map(evidence));
        }
    }
    if details {
        sections.push(evidence(wording::data(scan, usize::MAX)));
        sections.extend(autocorrelation(scan.observables(), &result.chains));
    }
    sections
}

fn evidence(Evidence { title, errors, head, word_columns, rows }: Evidence) -> String {
    let column = |at: usize| {
        let cells = rows.iter().map(|row| row[at].clone());
        if at < word_columns { Column::text(&head[at], cells) } else { Column::numbers(&head[at], cells) }
    };
    section(&format!("{title} ({errors})"), &grid(column(0), (1..head.len()).map(|at| vec![column(at)])))
}
