//! The exponents, and what stands beside them.

use scalefit_analysis::{Analysis, Comparison, Exponent, Method, Status, WindowRule};

use super::grid::{Column, grid, section, wrapped};
use crate::SeriesResult;
use scalefit_report::rounding::{bracketed, decimals, fixed, misfit, plus_minus, significant, size};

/// Standard errors in the half-width of a 95% interval.
const SIGMAS: f64 = 1.96;

pub(super) fn symbol(index: usize) -> String {
    format!("α{}", index + 1)
}

/// An unbounded exponent's interval ends where the search did, so its width means nothing.
fn if_bounded(exponent: &Exponent, text: String) -> String {
    if exponent.status == Status::Unbounded { "-".into() } else { text }
}

fn estimate(exponent: &Exponent) -> String {
    match exponent.status {
        Status::Unbounded => fixed(exponent.value, 2),
        _ => plus_minus(exponent.value, exponent.half_width()),
    }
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

pub(super) fn table(analysis: &Analysis) -> String {
    let sizes = &analysis.fitted_sizes;
    let range =
        sizes.first().zip(sizes.last()).map(|(&low, &high)| format!("{} to {}", size(low), size(high)));
    let data = format!(
        "{} at {} sizes, {}",
        analysis.fitted_observables.join(", "),
        sizes.len(),
        range.unwrap_or_default()
    );
    if analysis.exponents.is_empty() {
        return section(&format!("No exponent was found in {data}."), "");
    }
    let each = |cell: fn(&Exponent) -> String| analysis.exponents.iter().map(cell);
    let interval =
        |e: &Exponent| if_bounded(e, e.interval.map(|end| fixed(end, decimals(e.half_width()))).join(" to "));
    fn part(exponent: &Exponent, part: f64) -> String {
        if_bounded(exponent, format!("{part:.*}", decimals(exponent.half_width())))
    }
    let mut groups = vec![vec![
        Column::text("value", each(estimate)),
        Column::text("status", each(|exponent| exponent.status.describe().into())),
        Column::text("95% interval", each(interval)),
    ]];
    if !analysis.exact && analysis.method == Method::Default && analysis.window == WindowRule::Average {
        groups.push(vec![
            Column::numbers("statistical", each(|exponent| part(exponent, exponent.statistical))),
            Column::numbers("systematic", each(|exponent| part(exponent, exponent.systematic))),
        ]);
    }
    let symbols = Column::text("", (0..analysis.exponents.len()).map(symbol));
    section(&format!("Exponents from {data}"), &(grid(symbols, groups) + &wrapped("  ", meaning(analysis))))
}

fn meaning(analysis: &Analysis) -> &'static str {
    match (analysis.method, analysis.window) {
        _ if analysis.exact => {
            "The data is exact: there is no χ² test, and ± comes from the drift between windows."
        }
        (Method::Paper, _) => {
            "By the paper's method: the interval is where S stays under the critical χ² at 95%."
        }
        (_, WindowRule::Fixed) => {
            "± is 95% in one fixed window. It covers noise, but no bias from omitted terms."
        }
        _ => "± is 95%: noise (statistical) and omitted terms (systematic), added in quadrature.",
    }
}

pub(super) fn other_minima(analysis: &Analysis) -> Option<String> {
    let minima = analysis.other_minima.iter();
    let minima: Vec<_> =
        minima.map(|other| format!("{:.3} (S/dof = {})", other.value, misfit(other.s, other.dof))).collect();
    let from = size(analysis.other_minima.first()?.min_size);
    Some(section(&format!("Minima of S(d) from N = {from} that are no exponents: {}", minima.join(", ")), ""))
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
    let exponent = |fit: &Comparison| match fit.exponent.error {
        Some(error) => plus_minus(fit.exponent.value, SIGMAS * error),
        None => significant(fit.exponent.value, 6),
    };
    let mut columns = vec![
        Column::text("of", each(|fit| fit.observable.clone())),
        Column::text("α1", each(exponent)),
        Column::numbers("from N", each(|fit| size(fit.min_size))),
    ];
    if !analysis.exact {
        let test =
            |fit: &Comparison| fit.chi_square.map_or(String::new(), |chi_square| misfit(chi_square, fit.dof));
        columns.push(Column::numbers("χ²/dof", each(test)));
    }
    let heading = if analysis.exact { "" } else { " (± is 95%, from noise alone)" };
    let methods = Column::text("method", fits.iter().enumerate().map(method));
    Some(section(&format!("What the usual methods give{heading}"), &grid(methods, [columns])))
}

pub(super) fn amplitudes(analysis: &Analysis) -> Option<String> {
    let amplitudes = analysis.amplitudes.as_ref()?;
    let terms = Column::text("term", (0..amplitudes.len()).map(|index| format!("N^{}", symbol(index))));
    let observable = |(k, name): (usize, &String)| {
        vec![Column::numbers(name, amplitudes.iter().map(|term| bracketed(term[k].value, term[k].error)))]
    };
    let heading = if analysis.exact { "Amplitudes" } else { "Amplitudes (1σ of noise in brackets)" };
    Some(section(heading, &grid(terms, analysis.fitted_observables.iter().enumerate().map(observable))))
}
