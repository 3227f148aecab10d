//! The report on scans across a critical point.

mod collapse;
mod curves;
mod location;
mod reach;
mod symbols;

use scalefit_analysis::Status;
use scalefit_analysis::critical::{Estimate, Scan, Transition};

use self::symbols::Symbols;
use crate::markup::{self, Markup, literal};
use crate::number::typeset;
use crate::page::Section;
use crate::summary::{Card, Summary, sentence};
use crate::tables::{MOST_CELLS, MOST_OPEN_ROWS, Table};
use crate::wording::critical::{self as wording, Evidence, Quantity};
use crate::{Figure, Report};

/// The figures of further observables would bury the page.
const MOST_OBSERVABLES: usize = 8;

/// One scan, with what was found in it.
#[derive(Clone, Debug)]
pub struct ScanSeries<'a> {
    scan: &'a Scan,
    found: Option<&'a Transition>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

impl<'a> ScanSeries<'a> {
    /// A scan with its fit, unless it could not be fitted.
    pub fn new(scan: &'a Scan, found: Option<&'a Transition>) -> Self {
        let warnings = found.iter().flat_map(|found| &found.warnings).map(|warning| warning.message.clone());
        Self { scan, found, warnings: warnings.collect(), notes: Vec::new() }
    }

    /// Adds warnings, which stand beside the estimates. Each is shown once.
    #[must_use]
    pub fn warnings(mut self, warnings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        crate::series::add_distinct(&mut self.warnings, warnings);
        self
    }

    /// Adds notes on how the data was read, which stand beside the data.
    #[must_use]
    pub fn notes(mut self, notes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.notes.extend(notes.into_iter().map(Into::into));
        self
    }

    fn summary(&self, symbols: &Symbols) -> Summary {
        let estimates = self.found.into_iter().flat_map(wording::estimates);
        let cards: Vec<_> =
            estimates.map(|(quantity, estimate)| card(symbols, quantity, &estimate)).collect();
        let method = self.found.map(|found| Markup::text(&wording::paragraph(found)));
        let advice = self.found.iter().flat_map(|found| &found.advice).enumerate();
        let lead = |rank| Markup::new(if rank == 0 { "Next" } else { "Or" });
        Summary {
            method: method.filter(|_| !cards.is_empty()),
            assumptions: self.found.and_then(wording::assumptions).map(|text| Markup::text(&text)),
            verdict: cards.is_empty().then_some("No critical point was found."),
            cards,
            remarks: Vec::new(),
            warnings: self.warnings.iter().map(|warning| sentence(warning)).collect(),
            advice: advice.map(|(rank, advice)| (lead(rank), sentence(&advice.message))).collect(),
        }
    }

    /// Those of the first observable have plain names, and those of the others end in theirs.
    fn figures(&self, symbols: &Symbols) -> Vec<Figure> {
        let (scan, found) = (self.scan, self.found);
        let fitted = found.map_or(scan.observables(), |found| &found.fitted_observables);
        let (mut figures, mut suffixes) = (Vec::new(), Vec::new());
        for (rank, name) in fitted.iter().take(MOST_OBSERVABLES).enumerate() {
            let mut suffix = if rank == 0 { String::new() } else { format!("-{}", markup::slug(name)) };
            // Names may differ only in what a file's name cannot hold, or be that of a figure.
            while suffixes.contains(&suffix)
                || suffix.starts_with("-corrected")
                || suffix.starts_with("-residuals")
            {
                suffix = format!("-{}{suffix}", rank + 1);
            }
            figures.extend(curves::figure(scan, found, name, symbols, &suffix));
            let mut collapses = found.iter().flat_map(|found| &found.collapses);
            if let Some(collapse) = collapses.find(|collapse| collapse.observable == *name) {
                figures.extend(collapse::figures(scan, collapse, symbols, &suffix));
            }
            if let Some(found) = found.filter(|_| rank == 0) {
                figures.extend(location::crossings(found, symbols));
                figures.extend(location::posterior(found, symbols));
            }
            suffixes.push(suffix);
        }
        figures.extend(reach::figure(symbols));
        figures
    }

    fn tables(&self) -> Vec<Table> {
        let evidence = self.found.into_iter().flat_map(|found| wording::evidence(self.scan, found));
        let all = self.scan.rows().len();
        let shown = all.min(MOST_CELLS / (self.scan.observables().len() + 2));
        let mut data = Table { open: shown <= MOST_OPEN_ROWS, ..table(wording::data(self.scan, shown)) };
        data.notes.extend(
            (shown < all).then(|| Markup::new(format!("These are the first {shown} of {all} rows."))),
        );
        data.notes.extend(self.notes.iter().map(|note| Markup::text(note)));
        evidence.map(table).chain([data]).collect()
    }
}

impl Report {
    /// Makes the figures and tables of every scan.
    pub fn of_scans(series: &[ScanSeries]) -> Self {
        let section = |one: &ScanSeries| {
            let symbols = Symbols::of(one.scan);
            Section::new(one.scan.name(), one.summary(&symbols), one.figures(&symbols), one.tables())
        };
        let subject = if series.len() == 1 { "Critical point" } else { "Critical points" };
        Self::of_sections(subject, series.iter().map(section).collect())
    }
}

fn card(symbols: &Symbols, quantity: Quantity, estimate: &Estimate) -> Card {
    let meaning = match quantity {
        Quantity::Power(name) => Some(format!(
            "At the critical point, {} goes as {}^{{*a*}}.",
            symbols::observable(name),
            symbols.size
        )),
        Quantity::CriticalValue(_) => Some("At the critical point and infinite size.".into()),
        _ => None,
    };
    let interval = match wording::interval(estimate) {
        Some([low, high]) => format!("95% interval {} to {}", typeset(&low), typeset(&high)),
        None if estimate.status == Status::Unbounded => "The data does not bound it".into(),
        None => "Not fitted".into(),
    };
    Card {
        headline: Markup::new(format!("{} {}", symbols.of_quantity(quantity), symbols::equals(estimate))),
        status: Some((estimate.status.is_trusted(), estimate.status.describe())),
        details: [interval].into_iter().chain(meaning).map(Markup::new).collect(),
    }
}

fn table(Evidence { title, errors, head, word_columns, rows }: Evidence) -> Table {
    let cell =
        |(column, text): (usize, &String)| if column < word_columns { literal(text) } else { typeset(text) };
    let head: Vec<_> = head.iter().map(|heading| literal(heading)).collect();
    let rows = rows.iter().map(|row| row.iter().enumerate().map(cell).collect());
    Table { word_columns, ..Table::new(title, &format!("{title} ({errors})."), &head, rows) }
}
