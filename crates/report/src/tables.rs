//! The numbers behind the figures of one series.

use scalefit_analysis::{Analysis, Estimate, WindowFit};

use crate::markup::{Markup, literal};
use crate::number::{self, MISSING, fixed, misfit, typeset, with_error};
use crate::summary::symbol;
use crate::{Series, wording};

/// A browser takes seconds to lay out a larger table.
pub const MOST_CELLS: usize = 20_000;
/// A longer table starts folded.
pub const MOST_OPEN_ROWS: usize = 20;

pub struct Table {
    pub title: &'static str,
    pub notes: Vec<Markup>,
    pub head: Vec<Markup>,
    pub rows: Vec<Vec<Markup>>,
    /// How many of the first columns hold words, and so are set flush left.
    pub word_columns: usize,
    pub open: bool,
}

impl Table {
    pub fn new(
        title: &'static str,
        note: &str,
        head: &[impl AsRef<str>],
        rows: impl Iterator<Item = Vec<String>>,
    ) -> Self {
        Self {
            title,
            notes: vec![Markup::new(note)],
            head: head.iter().map(|heading| Markup::new(heading.as_ref())).collect(),
            rows: rows.map(|row| row.into_iter().map(Markup::new).collect()).collect(),
            word_columns: 0,
            open: false,
        }
    }
}

pub fn of_series(series: &Series) -> Vec<Table> {
    let analysis = series.fit.map(|fit| fit.analysis);
    let mut tables = analysis.map_or(Vec::new(), |a| {
        [comparisons, windows, other_minima, amplitudes].map(|table| table(a, &series.size)).into()
    });
    tables.push(data(series));
    tables.retain(|table| !table.rows.is_empty());
    tables
}

fn estimate(estimate: &Estimate) -> String {
    with_error(estimate.value, estimate.error)
}

/// Exact data has no errors to explain.
fn note(subject: &str, errors: &str, exact: bool) -> String {
    if exact { format!("{subject}.") } else { format!("{subject} ({errors}).") }
}

fn probability(p: f64) -> String {
    if p < 0.001 { "< 0.001".to_owned() } else { fixed(p, 3) }
}

fn comparisons(analysis: &Analysis, size: &str) -> Table {
    let rows = analysis.comparisons.iter().map(|comparison| {
        vec![
            comparison.kind.describe().to_owned(),
            literal(&comparison.observable),
            typeset(&wording::usual_estimate(&comparison.exponent)),
            number::size(comparison.min_size),
            comparison.chi_square.map_or(MISSING.to_owned(), |chi| misfit(chi, comparison.dof)),
        ]
    });
    let note =
        note("The leading exponent from one observable at a time", wording::USUAL_ERRORS, analysis.exact);
    let head = ["Method", "Observable", "Exponent", &format!("{size}_{{min}}"), "*χ*^{2}/dof"];
    Table { word_columns: 2, ..Table::new("The usual methods", &note, &head, rows) }
}

fn windows(analysis: &Analysis, size: &str) -> Table {
    let row = |rank: usize, window: &WindowFit| {
        vec![
            symbol(rank),
            number::size(window.min_size),
            with_error(window.value, window.sigma),
            misfit(window.s, window.dof),
            window.p_value.map_or(MISSING.to_owned(), probability),
            wording::main_window(window).to_owned(),
        ]
    };
    let ranked = analysis.exponents.iter().enumerate();
    let rows =
        ranked.flat_map(|(rank, exponent)| exponent.windows.iter().map(move |window| row(rank, window)));
    let test = if analysis.exact { "" } else { " A window passes the *χ*^{2} test at *p* ≥ 0.05." };
    let errors = wording::window_errors(analysis);
    let note = format!("Each minimum in each window ({errors}).{test}");
    let head = ["*α*", &format!("{size}_{{min}}"), "Minimum", "*S*/dof", "*p*", "Window"];
    Table { word_columns: 1, ..Table::new("Fit windows", &note, &head, rows) }
}

fn other_minima(analysis: &Analysis, size: &str) -> Table {
    let rows = analysis.other_minima.iter().map(|minimum| {
        vec![
            typeset(&wording::other_minimum(minimum.value)),
            number::size(minimum.min_size),
            misfit(minimum.s, minimum.dof),
        ]
    });
    let note = "Local minima of *S*(*d*) that are not counted as exponents.";
    Table::new("Other minima", note, &["*d*", &format!("{size}_{{min}}"), "*S*/dof"], rows)
}

fn amplitudes(analysis: &Analysis, size: &str) -> Table {
    let names = analysis.fitted_observables.iter().map(|name| literal(name));
    let head: Vec<String> = std::iter::once("Exponent".to_owned()).chain(names).collect();
    let ranked = analysis.amplitudes.iter().flatten().enumerate();
    let rows =
        ranked.map(|(rank, row)| std::iter::once(symbol(rank)).chain(row.iter().map(estimate)).collect());
    let note = note(
        &format!("The factor of each power of {size} in each observable"),
        wording::AMPLITUDE_ERRORS,
        analysis.exact,
    );
    Table { word_columns: 1, ..Table::new("Amplitudes", &note, &head, rows) }
}

fn data(series: &Series) -> Table {
    let data = series.data;
    let (errors, survival) = (data.errors(), data.survival());
    let mut head = vec![series.size.clone()];
    head.extend(data.observables().iter().map(|name| literal(name)));
    head.extend(data.samples().map(|_| "Samples".to_owned()));
    head.extend(survival.as_ref().map(|_| "Share".to_owned()));

    let shown = data.sizes().len().min(MOST_CELLS / head.len());
    let rows = (0..shown).map(|i| {
        let error = |k: usize| errors.as_ref().map(|errors| errors[i][k]);
        let mut row = vec![number::size(data.sizes()[i])];
        row.extend(data.means()[i].iter().enumerate().map(|(k, &mean)| with_error(mean, error(k))));
        row.extend(data.samples().map(|samples| samples[i].to_string()));
        row.extend(survival.as_ref().map(|survival| typeset(&wording::share(survival.shares[i]))));
        row
    });
    let mut note = match errors {
        Some(_) => format!("Means ({}).", wording::MEAN_ERRORS),
        None => "Values without errors.".to_owned(),
    };
    if shown < data.sizes().len() {
        note += &format!(" These are the first {shown} of {} sizes.", data.sizes().len());
    }
    let mut table = Table::new("Data", &note, &head, rows);
    table.notes.extend(series.notes.iter().map(|note| Markup::text(note)));
    Table { open: shown <= MOST_OPEN_ROWS, ..table }
}
