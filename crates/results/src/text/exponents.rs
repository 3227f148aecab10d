//! The exponents, and what stands beside them.

use scalefit_analysis::{Analysis, Comparison, Exponent, Status, SurvivalExponent};
use scalefit_report::rounding::{bracketed, misfit, size};
use scalefit_report::wording::{self, estimate};

use super::grid::{Column, grid, section, wrapped};
use crate::SeriesResult;

pub(super) fn symbol(index: usize) -> String {
    format!("α{}", index + 1)
}

fn if_bounded(exponent: &Exponent, text: String) -> String {
    if wording::has_interval(exponent) { text } else { "-".into() }
}

/// The leading exponent of each of several series.
pub(super) fn overview(results: &[SeriesResult]) -> String {
    let leading = || results.iter().map(|result| result.exponents().first());
    let names = Column::text("series", results.iter().map(|result| result.dataset.name().to_owned()));
    let columns = vec![
        Column::text("α1 (95%)", leading().map(|exponent| exponent.map_or("-".into(), estimate))),
        Column::text("status", leading().map(|e| e.map_or("no exponent", |e| e.status.describe()).into())),
    ];
    section("Leading exponents", &grid(names, [columns]))
}

/// The exponents, and what a reader must know to quote them.
pub(super) fn answer(analysis: &Analysis, gamma: Option<&SurvivalExponent>, details: bool) -> String {
    let data = wording::fitted(analysis);
    let Some(leading) = analysis.exponents.first() else {
        return section(&format!("No exponent was found in {data}."), "");
    };
    let extras = wording::extras(analysis).into_iter().map(|(name, value)| format!("The {name} is {value}."));
    let scan = || {
        let (misfit, from) = (misfit(leading.s, leading.dof), size(leading.min_size));
        format!("At α1, S/dof = {misfit} from N = {from}.")
    };
    let notes = [
        gamma.map(|gamma| format!("The share that reaches N falls as N^-γ: γ = {}.", wording::gamma(gamma))),
        // The table's headings say as much of the usual intervals.
        (details || !wording::has_parts(analysis)).then(|| wording::meaning(analysis).into()),
        Some(wording::joint_fit(analysis).unwrap_or_else(scan)),
        wording::assumptions(analysis),
        analysis.sample_need.as_ref().map(|need| format!("Precision of α1: {}", need.message)),
    ];
    let lines: String = extras.chain(notes.into_iter().flatten()).map(|line| wrapped("  ", &line)).collect();
    section(&format!("Exponents from {data}"), &(table(analysis, details) + &lines))
}

/// Unless `all`, one row stands for the corrections that end the list unbounded.
fn table(analysis: &Analysis, all: bool) -> String {
    let unbounded = analysis.exponents.iter().rev().take_while(|own| own.status == Status::Unbounded).count();
    let hidden = if all { 0 } else { unbounded.saturating_sub(1) };
    let shown = &analysis.exponents[..analysis.exponents.len() - hidden];
    let each = |cell: fn(&Exponent) -> String| shown.iter().map(cell);
    let mut groups = vec![vec![
        Column::text("value", each(estimate)),
        Column::text("status", each(|exponent| exponent.status.describe().into())),
        Column::text("95% interval", each(|exponent| if_bounded(exponent, wording::interval(exponent)))),
    ]];
    if wording::has_parts(analysis) {
        let part = |(index, name): (usize, &str)| {
            let cell = |exponent| if_bounded(exponent, wording::parts(exponent)[index].clone());
            Column::numbers(name, shown.iter().map(cell))
        };
        groups.push(wording::PARTS.into_iter().enumerate().map(part).collect());
    }
    let table = grid(Column::text("", (0..shown.len()).map(symbol)), groups);
    let mut lines: Vec<String> = table.split_inclusive('\n').map(String::from).collect();
    // After the headings and α1.
    lines.splice(2..2, wording::if_fast_corrections(analysis).map(|line| wrapped("      ", &line)));
    lines.concat()
}

pub(super) fn remarks(analysis: &Analysis) -> Option<String> {
    let lines: String = wording::remarks(analysis).iter().map(|remark| wrapped("  - ", remark)).collect();
    (!lines.is_empty()).then(|| section("Notes", &lines))
}

pub(super) fn other_minima(analysis: &Analysis) -> Option<String> {
    let minima = analysis.other_minima.iter();
    let minima: Vec<_> = minima
        .map(|other| {
            format!("{} (S/dof = {})", wording::other_minimum(other.value), misfit(other.s, other.dof))
        })
        .collect();
    let from = size(analysis.other_minima.first()?.min_size);
    Some(section(&format!("Minima of S(d) from N = {from} that are no exponents: {}", minima.join(", ")), ""))
}

/// Exact data has no errors to explain.
fn heading(subject: &str, errors: &str, analysis: &Analysis) -> String {
    if analysis.exact { subject.into() } else { format!("{subject} ({errors})") }
}

pub(super) fn comparisons(analysis: &Analysis) -> Option<String> {
    let all = &analysis.comparisons;
    all.first()?;
    let mut fits: Vec<&Comparison> = all.iter().collect();
    fits.sort_by_key(|fit| all.iter().position(|other| other.kind == fit.kind));
    let each = |cell: fn(&Comparison) -> String| fits.iter().map(move |fit| cell(fit));
    let method = |(index, fit): (usize, &&Comparison)| {
        let repeats = index > 0 && fits[index - 1].kind == fit.kind;
        if repeats { String::new() } else { fit.kind.describe().into() }
    };
    let mut columns = vec![
        Column::text("of", each(|fit| fit.observable.clone())),
        Column::text("α1", each(|fit| wording::usual_estimate(&fit.exponent))),
        Column::numbers("from N", each(|fit| size(fit.min_size))),
    ];
    if !analysis.exact {
        let test =
            |fit: &Comparison| fit.chi_square.map_or(String::new(), |chi_square| misfit(chi_square, fit.dof));
        columns.push(Column::numbers("χ²/dof", each(test)));
    }
    let heading = heading("What the usual methods give", wording::USUAL_ERRORS, analysis);
    let methods = Column::text("method", fits.iter().enumerate().map(method));
    Some(section(&heading, &grid(methods, [columns])))
}

pub(super) fn amplitudes(analysis: &Analysis) -> Option<String> {
    let amplitudes = analysis.amplitudes.as_ref()?;
    let terms = Column::text("term", (0..amplitudes.len()).map(|index| format!("N^{}", symbol(index))));
    let observable = |(k, name): (usize, &String)| {
        vec![Column::numbers(name, amplitudes.iter().map(|term| bracketed(term[k].value, term[k].error)))]
    };
    let heading = heading("Amplitudes", wording::AMPLITUDE_ERRORS, analysis);
    Some(section(&heading, &grid(terms, analysis.fitted_observables.iter().enumerate().map(observable))))
}
